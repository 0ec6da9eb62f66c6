/** What stands on the map for a network and a design, worked out apart from how it is drawn. */
import type { DesignReport, Original } from "@/api/types";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import type { Rgb } from "@/lib/colour";

import type { Geometry, MapElement, MapLink, MapNode } from "./geometry";
import { distance, halfway, heartOf, type Point } from "./plane";
import type { SymbolName } from "./symbols";

/** By node or by link. */
export type Values = readonly (number | null)[];

export interface Subject {
  geometry: Geometry;
  /** Each node's lowest pressure and mean leakage in the original, and the minimum that it is judged against. */
  original?: { lowest: Values; leakage?: Values; minimum: number };
  design?: DesignReport;
  /** Each node's district: the design's, or else a partition's that has no devices yet. */
  districts?: readonly number[];
  districtColours: DistrictColours;
}

/** Links or nodes that are singled out. */
export interface Mark {
  label: string;
  colour: Rgb;
  pixels: number;
  nodes: MapNode[];
  links: MapLink[];
}

export interface Marker {
  symbol: SymbolName;
  position: Point;
  angle: number;
  element: MapElement;
  /** How many other devices share its link, and lie under it. */
  stacked?: number;
}

export interface Label {
  district: number;
  position: Point;
  colour: Rgb;
}

export const baselineOf = ({ pressures, leakage_lps }: Original, minimum: number): Subject["original"] => ({
  lowest: pressures.lowest_m,
  leakage: leakage_lps,
  minimum,
});

/** A design's districts, unless it has none. */
export const districtsOf = (design: DesignReport | undefined) =>
  design?.districts.some(Boolean) ? design.districts : undefined;

/** The district that holds the whole link; 0 for a link on a boundary. */
export function districtOfLink({ from, to }: MapLink, districts: readonly number[]): number {
  return districts[from] === districts[to] ? (districts[from] ?? 0) : 0;
}

/** The model's own equipment. */
export function assetMarkers({ nodes, links }: Geometry): Marker[] {
  const onLinks = links.flatMap((element): Marker[] =>
    element.symbol ? [{ symbol: element.symbol, position: halfway(element.path).position, angle: 0, element }] : [],
  );
  const onNodes = nodes.flatMap((element): Marker[] =>
    element.symbol ? [{ symbol: element.symbol, position: element.position, angle: 0, element }] : [],
  );
  return [...onLinks, ...onNodes];
}

export interface Device {
  symbol: SymbolName;
  link: MapLink;
}

/** What a design does to which link. */
export function devicesOf({ linkById }: Geometry, design: DesignReport): Device[] {
  const on = (symbol: SymbolName, ids: readonly string[] = []) =>
    ids.flatMap((id) => linkById.get(id) ?? []).map((link) => ({ symbol, link }));
  const pipes = (changes: readonly { pipe: string }[] = []) => changes.map(({ pipe }) => pipe);
  return [
    ...on("prv", pipes(design.prvs)),
    ...on("meter", design.meters),
    ...on("valve", design.closed),
    ...on("resized", pipes(design.resized)),
    ...on("shut", design.already_closed),
  ];
}

const UPRIGHT: SymbolName[] = ["meter", "prv"];

/** The devices of a design, or the links that a partition cuts. A valve lies along its pipe. */
export function deviceMarkers({ geometry, design, districts = [] }: Subject): Marker[] {
  const cut = () => geometry.links.filter(({ from, to }) => districts[from] !== districts[to]);
  const devices = design ? devicesOf(geometry, design) : cut().map((link): Device => ({ symbol: "cut", link }));
  const counts = new Map<MapLink, number>();
  return devices.toReversed().map(({ symbol, link }) => {
    const { position, angle } = halfway(link.path);
    const stacked = counts.get(link) ?? 0;
    if (symbol !== "resized") counts.set(link, stacked + 1);
    return { symbol, position, angle: UPRIGHT.includes(symbol) ? 0 : angle, element: link, stacked };
  });
}

export function districtLabels({ geometry, districts, districtColours }: Subject): Label[] {
  const members = new Map<number, Point[]>();
  for (const { index, position, symbol } of geometry.nodes) {
    const district = districts?.[index];
    // A label is never put on a reservoir or a tank, which it would hide.
    if (!district || symbol) continue;
    const points = members.get(district) ?? [];
    points.push(position);
    members.set(district, points);
  }
  const boundaries = geometry.links.filter(({ from, to }) => districts?.[from] !== districts?.[to]);
  return [...members].map(([district, points]) => {
    // Where it can, it also keeps clear of the devices on the district's boundary.
    const devices = boundaries
      .filter(({ from, to }) => districts?.[from] === district || districts?.[to] === district)
      .map(({ path }) => halfway(path).position);
    const clear = points.filter((point) => devices.every((device) => distance(point, device) > 2 * geometry.spacing));
    return {
      district,
      position: heartOf(clear.length > points.length / 3 ? clear : points),
      colour: districtColours(district),
    };
  });
}

const LABEL_ROOM_PIXELS = 30;

/** The labels that have room at this scale. The chosen district's comes first, then the lowest numbers. */
export function uncrowded(labels: readonly Label[], scale: number, chosen: number | undefined): Label[] {
  const rank = ({ district }: Label) => (district === chosen ? 0 : district);
  const kept: Label[] = [];
  for (const label of labels.toSorted((a, b) => rank(a) - rank(b))) {
    if (kept.every(({ position }) => distance(position, label.position) * scale >= LABEL_ROOM_PIXELS)) kept.push(label);
  }
  return kept;
}
