import { X } from "lucide-react";
import { lazy, type ReactNode, useState } from "react";

import { districtName } from "@/features/districts/palette";
import { adjust, useRoute } from "@/lib/route";
import { Boundary } from "@/ui/Boundary";
import { IconButton } from "@/ui/Button";
import { Badge } from "@/ui/Notice";
import { Segmented } from "@/ui/Segmented";
import { Failed, Loaded, type Pending } from "@/ui/State";
import { Swatch } from "@/ui/Swatch";

import styles from "./MapPanel.module.css";
import type { MapViewProps } from "./MapView";
import type { Subject } from "./scene";

const MapView = lazy(() => import("./MapView"));

function hasWebGL(): boolean {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

const NO_WEBGL = "It needs WebGL 2: switch on graphics acceleration in its settings. All else works without the map.";

const COLOURINGS = [
  { value: "district", label: "District" },
  { value: "pressure", label: "Pressure" },
  { value: "change", label: "Pressure change" },
] as const;

interface Props extends Omit<MapViewProps, "subject" | "colouring"> {
  query: Pending<Subject>;
  schematic: boolean;
  /** What can be done with the chosen district. */
  actions: ReactNode;
}

export function MapPanel({ query, schematic, actions, ...view }: Props) {
  const { colour } = useRoute();
  const [drawable] = useState(hasWebGL);
  const designed = query.data?.design !== undefined;
  const chosen = COLOURINGS.find(({ value }) => designed && value === colour)?.value ?? "district";
  const colouring = query.data?.districts ? chosen : view.picking || view.marks.length > 0 ? "plain" : "pressure";
  return (
    <section className={styles.panel} aria-label="Map">
      <div className={styles.tools} hidden={!!view.picking}>
        {designed && (
          <Segmented label="Colour by" options={COLOURINGS} value={chosen} onChange={(colour) => adjust({ colour })} />
        )}
        {query.data && view.district !== undefined && (
          <div className={styles.chosen}>
            <Swatch colour={query.data.districtColours(view.district)}>{districtName(view.district)}</Swatch>
            {actions}
            <IconButton icon={X} label="Show all districts" onClick={() => view.onDistrict(undefined)} />
          </div>
        )}
        {schematic && (
          <Badge tone="warning" title="The file lacks some or all coordinates, so Sectora laid the map out.">
            Schematic, not to scale
          </Badge>
        )}
      </div>
      <Loaded query={query} what="the map">
        {(subject) => (
          <Boundary what="the map">
            {drawable ? (
              <MapView subject={subject} colouring={colouring} {...view} />
            ) : (
              <Failed title="This browser cannot draw the map" reason={NO_WEBGL} />
            )}
          </Boundary>
        )}
      </Loaded>
    </section>
  );
}
