/** What stands on the map for a network and a design, worked out apart from how it is drawn. */
import type { DesignReport, Original } from "@/api/types";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import type { Rgb } from "@/lib/colour";

import { type Geometry, isLink, lookUp, type MapElement, type MapLink, type MapNode } from "./geometry";
import { distance, EXTENT, halfway, heartOf, type Point } from "./plane";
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
  /** Whether an area was left alone, so that what lies in no district is more than trunk mains. */
  partial?: boolean;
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
  unreadable: boolean;
  /** The utility's own, which is written in place of the number. */
  name?: string;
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
  /** A link, or for a meter also a source or a tank. */
  element: MapElement;
}

/** The links that were closed before the study, less those that the design opens again. */
export const stillClosed = ({ already_closed = [], opened = [] }: Pick<DesignReport, "already_closed" | "opened">) =>
  already_closed.filter((id) => !opened.includes(id));

/** What a design does to which element. */
export function devicesOf(geometry: Geometry, design: DesignReport): Device[] {
  const on = (symbol: SymbolName, links: readonly string[] = []) =>
    lookUp(geometry, { links }).links.map((element) => ({ symbol, element }));
  const pipes = (changes: readonly { pipe: string }[] = []) => changes.map(({ pipe }) => pipe);
  const { links, nodes } = lookUp(geometry, { links: design.meters, nodes: design.source_meters });
  const meters = [...links, ...nodes].map((element): Device => {
    const symbol = isLink(element) ? "meter" : "source_meter";
    return { symbol: meterOn(element, design)?.exists ? "existing_meter" : symbol, element };
  });
  // An audit lists the valves that are shut today among those of its boundaries.
  const shutInModel = design.audit ? design.closed.filter((id) => geometry.linkById.get(id)?.closed) : [];
  const shut = new Set([...stillClosed(design), ...shutInModel]);
  const toClose = design.closed.filter((id) => !shut.has(id));
  return [
    ...on("prv", pipes(design.prvs)),
    ...meters,
    ...on("valve", toClose),
    ...on("resized", pipes(design.resized)),
    ...on("shut", [...shut]),
  ];
}

/** A link and a node may have the same id. */
export const meterOn = (element: MapElement, design: DesignReport | undefined) =>
  design?.metering?.find(({ id, at_source }) => id === element.id && at_source !== isLink(element));

/** The nodes that an element stands on. */
export const nodesUnder = (element: MapElement) => (isLink(element) ? [element.from, element.to] : [element.index]);

const UPRIGHT: SymbolName[] = ["meter", "existing_meter", "prv"];

/** The devices of a design, or the links that a partition cuts. A valve lies along its pipe. */
export function deviceMarkers({ geometry, design, districts = [] }: Subject): Marker[] {
  const cut = () => geometry.links.filter(({ from, to }) => districts[from] !== districts[to]);
  const devices = design ? devicesOf(geometry, design) : cut().map((element): Device => ({ symbol: "cut", element }));
  const counts = new Map<MapLink, number>();
  return devices.toReversed().map(({ symbol, element }) => {
    // A source's meter stands above it.
    if (!isLink(element)) return { symbol, position: element.position, angle: 0, element, stacked: 1 };
    const { position, angle } = halfway(element.path);
    const stacked = counts.get(element) ?? 0;
    if (symbol !== "resized") counts.set(element, stacked + 1);
    return { symbol, position, angle: UPRIGHT.includes(symbol) ? 0 : angle, element, stacked };
  });
}

/** Where a district's two pressure loggers go. */
export function loggerMarkers({ geometry, design }: Subject, district: number | undefined): Marker[] {
  const sites = design?.by_district.find(({ number }) => number === district)?.measurement;
  if (!sites) return [];
  const at = (symbol: SymbolName, id: string, stacked: number) =>
    lookUp(geometry, { nodes: [id] }).nodes.map((element) => ({
      symbol,
      position: element.position,
      angle: 0,
      element,
      stacked,
    }));
  const { average_pressure_logger: average, critical_logger: critical } = sites;
  return [...at("critical_logger", critical, 0), ...at("logger", average, Number(average === critical))];
}

/** The districts whose night flow is lost in the error of their meters. */
export const unreadableOf = (design: DesignReport | undefined) =>
  new Set(design?.by_district.flatMap(({ number, measurement }) => (measurement?.readable === false ? number : [])));

/** About a label's width, on a map that shows the whole network. */
const LABEL_ROOM = EXTENT / 22;

export function districtLabels(subject: Subject): Label[] {
  const { geometry, design, districts, districtColours } = subject;
  const unreadable = unreadableOf(design);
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
  const sources = geometry.nodes.filter(({ symbol }) => symbol);
  return [...members].map(([district, points]) => {
    // Where it can, it also keeps clear of the devices on the district's boundary, of its loggers and of sources.
    const devices = boundaries
      .filter(({ from, to }) => districts?.[from] === district || districts?.[to] === district)
      .map(({ path }) => halfway(path).position);
    const clear = points.filter((point) => devices.every((device) => distance(point, device) > 2 * geometry.spacing));
    const sites = [...loggerMarkers(subject, district), ...sources].map(({ position }) => position);
    const clearer = clear.filter((point) => sites.every((site) => distance(point, site) > LABEL_ROOM));
    return {
      district,
      position: heartOf([clearer, clear].find(({ length }) => length > points.length / 3) ?? points),
      colour: districtColours(district),
      unreadable: unreadable.has(district),
      name: design?.by_district.find(({ number }) => number === district)?.name ?? undefined,
    };
  });
}

const LABEL_ROOM_PIXELS = 30;
const [LETTER_PIXELS, NAME_HEIGHT_PIXELS] = [8, 22];
export const LETTERS_IN_A_LABEL = 16;

const widthOf = ({ name = "" }: Label) => LETTER_PIXELS * (Math.min(name.length, LETTERS_IN_A_LABEL) + 1);

/** A number stands in a disc, and a name in a box. */
function areApart(a: Label, b: Label, scale: number): boolean {
  if (!a.name && !b.name) return distance(a.position, b.position) * scale >= LABEL_ROOM_PIXELS;
  const gap = (axis: 0 | 1) => Math.abs(a.position[axis] - b.position[axis]) * scale;
  return gap(0) >= (widthOf(a) + widthOf(b)) / 2 || gap(1) >= NAME_HEIGHT_PIXELS;
}

/** The labels that have room at this scale. The chosen district's comes first, then the lowest numbers. */
export function uncrowded(labels: readonly Label[], scale: number, chosen: number | undefined): Label[] {
  const rank = ({ district }: Label) => (district === chosen ? 0 : district);
  const kept: Label[] = [];
  for (const label of labels.toSorted((a, b) => rank(a) - rank(b))) {
    if (kept.every((other) => areApart(label, other, scale))) kept.push(label);
  }
  return kept;
}
