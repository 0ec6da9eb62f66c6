import { X } from "lucide-react";
import { lazy } from "react";

import { districtName } from "@/features/districts/palette";
import { adjust, useRoute } from "@/lib/route";
import { Boundary } from "@/ui/Boundary";
import { Badge } from "@/ui/Notice";
import { Segmented } from "@/ui/Segmented";
import { Loaded, type Pending } from "@/ui/State";
import { Swatch } from "@/ui/Swatch";

import styles from "./MapPanel.module.css";
import type { MapViewProps } from "./MapView";
import type { Subject } from "./scene";

const MapView = lazy(() => import("./MapView"));

const COLOURINGS = [
  { value: "district", label: "District" },
  { value: "pressure", label: "Pressure" },
  { value: "change", label: "Pressure change" },
] as const;

interface Props extends Omit<MapViewProps, "subject" | "colouring"> {
  query: Pending<Subject>;
  schematic: boolean;
}

export function MapPanel({ query, schematic, ...view }: Props) {
  const { colour } = useRoute();
  const designed = query.data?.design !== undefined;
  const colouring = designed ? (COLOURINGS.find(({ value }) => value === colour)?.value ?? "district") : "pressure";
  return (
    <section className={styles.panel} aria-label="Map">
      <div className={styles.tools}>
        {designed && (
          <Segmented
            label="Colour by"
            options={COLOURINGS}
            value={colouring}
            onChange={(colour) => adjust({ colour })}
          />
        )}
        {query.data && view.district !== undefined && (
          <button className={styles.chosen} title="Show all districts" onClick={() => view.onDistrict(undefined)}>
            <Swatch colour={query.data.districtColours(view.district)}>{districtName(view.district)}</Swatch>
            <X />
          </button>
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
            <MapView subject={subject} colouring={colouring} {...view} />
          </Boundary>
        )}
      </Loaded>
    </section>
  );
}
