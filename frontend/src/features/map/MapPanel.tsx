import { useQuery } from "@tanstack/react-query";
import { lazy, type ReactNode, useEffect, useMemo, useState } from "react";

import { basemapQuery } from "@/api/designs";
import type { Inspection, NetworkSummary } from "@/api/types";
import { t } from "@/lib/i18n";
import { adjust, useRoute } from "@/lib/route";
import { Boundary } from "@/ui/Boundary";
import { Select } from "@/ui/Form";
import { Badge } from "@/ui/Notice";
import { Failed } from "@/ui/State";

import { contentOf } from "./content";
import { describe, type Hovered } from "./describe";
import { ElementCard, type Trace } from "./ElementCard";
import { Finder } from "./Finder";
import { isLink, type MapElement, placeOf } from "./geometry";
import { Legend } from "./Legend";
import styles from "./MapPanel.module.css";
import tools from "./MapTools.module.css";
import { type Overlay, useOverlays } from "./overlay";
import { DIFFERING, OUTSIDE, TRUNK } from "./paint";
import { combine } from "./picking";
import { unreadableOf } from "./scene";
import { type Colouring, COLOURINGS, shadeOverlay } from "./shading";
import { StreetsButton } from "./StreetsButton";
import { TimeSlider } from "./TimeSlider";
import { type Side, useShading } from "./useShading";
import { Viewpoint } from "./viewpoint";

const MapView = lazy(() => import("./MapView"));

function hasWebGL(): boolean {
  const context = document.createElement("canvas").getContext("webgl2");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  return context !== null;
}

/** How far apart nodes lie, in pixels, when one has been found. */
const CLOSE_UP = 28;

interface Props {
  network: NetworkSummary;
  inspection: Inspection | undefined;
  first: Side;
  /** The map to compare with, and the headers of both. `side` is absent while it loads. */
  second?: { side: Side | undefined; headers: readonly ReactNode[]; fallback: ReactNode };
  usual: Colouring;
  /** How many hourly instants there are. */
  hours: number;
  /** Why they span a day, if the model's own period is shorter. */
  assumed: string | undefined;
  /** The workspace's own, on both maps. */
  overlay: Overlay;
  district: number | undefined;
  element: MapElement | undefined;
  /** Without any, the chosen element gets no card. */
  traces: readonly Trace[];
  onPick: (picked: Hovered | undefined, how: "device" | "click" | "found") => void;
  /** Set in the map's corner. */
  children?: ReactNode;
}

export function MapPanel(props: Props) {
  const { network, inspection, first, second, overlay, district, element, traces, onPick } = props;
  const route = useRoute();
  const [drawable] = useState(hasWebGL);
  const [viewpoint] = useState(() => new Viewpoint(route.at));
  useEffect(() => viewpoint.note(), [viewpoint, route.study, route.setup]);
  const basemap = useQuery(basemapQuery).data ?? undefined;
  const overlays = useOverlays();
  const other = second?.side;
  const { subject } = first;
  const { geometry } = subject;

  const picking = [overlay, ...overlays].findLast(({ picking }) => picking)?.picking;
  const values = overlays.findLast(({ values }) => values)?.values;
  const marked = !subject.districts && (!!picking || [overlay, ...overlays].some(({ marks }) => marks?.length));
  const usual = marked ? "plain" : props.usual;
  const { offered, colouring, shadings, time, loading, error } = useShading(first, other, usual, props.hours);
  const overlaid = useMemo(() => values && shadeOverlay(geometry, values), [geometry, values]);
  const own = useMemo(
    () => contentOf(subject, [overlay, ...overlays], first.differing, district),
    [subject, overlay, overlays, first.differing, district],
  );
  const others = useMemo(() => other && contentOf(other.subject, [overlay], other.differing), [other, overlay]);
  const maps = [
    { side: first, content: own, shading: overlaid ?? shadings?.[0] },
    ...(second ? [{ side: other, content: others, shading: shadings?.[1] }] : []),
  ];
  const options = offered.map(
    (one) => [one, overlaid && one === colouring ? t("The open tab") : COLOURINGS[one]] as const,
  );
  const contents = others ? [own, others] : [own];
  const unassigned = colouring === "district" && !overlaid && subject.districts?.includes(0);
  const symbols = contents.flatMap(({ assets, devices, loggers }) =>
    [...assets, ...devices, ...loggers].map(({ symbol }) => symbol),
  );
  if (maps.some(({ side }) => unreadableOf(side?.subject.design).size > 0)) symbols.push("unreadable");

  const found = (element: MapElement) => {
    const zoom = Math.log2(CLOSE_UP / geometry.spacing);
    // A small network is clear enough as it is.
    if (zoom > 0.5) viewpoint.move({ target: placeOf(element), zoom: Math.max(zoom, viewpoint.view?.zoom ?? 0) });
    if (!picking) onPick(element, "found");
    else if (isLink(element) === (picking.elements === "links")) {
      picking.onChange(combine(picking.ids, [element.id], picking.ids.includes(element.id)));
    }
  };

  return (
    <section className={styles.panel} aria-label={t("Map")}>
      <div className={tools.tools}>
        <label>
          {t("Colour by")}
          <Select options={options} value={colouring} disabled={!!overlaid} onChange={(colour) => adjust({ colour })} />
        </label>
        {first.run && !overlaid && time.hours > 1 && <TimeSlider {...time} assumed={props.assumed} />}
        <Finder geometry={geometry} onFind={found} />
        <StreetsButton network={network} />
      </div>
      <div className={styles.maps}>
        {maps.map(({ side, content, shading }, at) => (
          <div key={at} className={styles.side}>
            {second && <header>{second.headers[at]}</header>}
            <div className={styles.surface}>
              {at === 0 && !picking && (
                <div className={styles.notes}>
                  {props.children}
                  {network.schematic && (
                    <Badge
                      tone="warning"
                      title={t("The file lacks some or all coordinates, so Sectora laid the map out.")}
                    >
                      {t("Schematic, not to scale")}
                    </Badge>
                  )}
                  {loading && <Badge>{t("Running EPANET…")}</Badge>}
                  {error && <Badge tone="danger">{error.message}</Badge>}
                </div>
              )}
              <Boundary what={t("the map")}>
                {!side || !content ? (
                  second?.fallback
                ) : drawable ? (
                  <MapView
                    {...{ content, viewpoint, basemap }}
                    subject={side.subject}
                    by={shading ?? (colouring === "district" ? colouring : "plain")}
                    inspection={side.subject.geometry === geometry ? inspection : undefined}
                    district={at === 0 ? district : undefined}
                    picking={at === 0 ? picking : undefined}
                    onPick={(picked, isDevice) => onPick(picked, at > 0 ? "found" : isDevice ? "device" : "click")}
                  />
                ) : (
                  <Failed
                    title={t("This browser cannot draw the map")}
                    reason={t(
                      "It needs WebGL 2: switch on graphics acceleration in its settings. All else works without the map.",
                    )}
                  />
                )}
              </Boundary>
            </div>
          </div>
        ))}
        <Legend
          shading={maps[0]?.shading}
          symbols={symbols}
          swatches={[
            ...new Map(contents.flatMap(({ marks }) => marks).map((mark) => [mark.label, mark])).values(),
            ...(contents.some(({ differing }) => differing.length > 0)
              ? [{ label: t("Differs"), colour: DIFFERING }]
              : []),
            ...(unassigned && own.trunk.length > 0 ? [{ label: t("Trunk mains"), colour: TRUNK }] : []),
            ...(unassigned ? [{ label: t("No district"), colour: OUTSIDE }] : []),
          ]}
          ringed={[overlay, ...overlays].findLast(({ rings }) => rings?.label)?.rings?.label}
        />
        {element && traces.length > 0 && !picking && (
          <ElementCard
            element={element}
            ends={isLink(element) ? [element.from, element.to].map((node) => geometry.nodes[node]?.id ?? "") : []}
            facts={describe(element, subject, inspection).facts}
            traces={traces}
            atLeft={!second && placeOf(element)[0] > (viewpoint.view?.target[0] ?? 0)}
            onClose={() => adjust({ node: undefined, link: undefined })}
          />
        )}
      </div>
    </section>
  );
}
