/** What is drawn over the network on one map: symbols, marks and rings. */
import { ACCENT } from "@/lib/colour";

import { isLink, lookUp, type MapLink, pointsOf } from "./geometry";
import type { Overlay } from "./overlay";
import type { Point } from "./plane";
import { assetMarkers, deviceMarkers, loggerMarkers, type Mark, type Marker, type Subject } from "./scene";
import { SYMBOLS } from "./symbols";
import { trunkOf } from "./trunk";

export interface Content {
  assets: Marker[];
  devices: Marker[];
  /** Of the chosen district. */
  loggers: Marker[];
  trunk: MapLink[];
  marks: Mark[];
  rings: Point[];
  /** The devices that the design on the other map lacks. */
  differing: Point[];
}

export function contentOf(
  subject: Subject,
  overlays: readonly Overlay[],
  differing: readonly string[] = [],
  district?: number,
): Content {
  const { geometry } = subject;
  const only = overlays.findLast(({ devicesOn }) => devicesOn)?.devicesOn;
  const kept = only && new Set(only);
  const devices = deviceMarkers(subject).filter(({ element }) => !kept || !isLink(element) || kept.has(element.id));
  const replaced = devices.filter(({ symbol }) => symbol === "resized").map(({ element }) => element.id);
  const marks = [
    { label: SYMBOLS.resized.label, colour: ACCENT, pixels: 5, links: replaced },
    ...overlays.flatMap(({ marks = [] }) => marks),
  ];
  return {
    assets: assetMarkers(geometry),
    // A new pipe is lit along its length, which a symbol would hide.
    devices: devices.filter(({ symbol }) => symbol !== "resized"),
    loggers: loggerMarkers(subject, district),
    trunk: trunkOf(subject),
    marks: marks
      .map(({ label, colour, pixels = 6, ...ids }) => ({ label, colour, pixels, ...lookUp(geometry, ids) }))
      .filter(({ nodes, links }) => nodes.length + links.length > 0),
    rings: overlays.flatMap(({ rings = {} }) => [
      ...pointsOf(geometry, rings),
      ...(rings.points ?? []).map(geometry.locate),
    ]),
    differing: pointsOf(geometry, { links: differing }),
  };
}
