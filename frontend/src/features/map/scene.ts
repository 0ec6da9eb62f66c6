/** What the map shows of a network and a design, worked out apart from how it is drawn. */
import type { DesignReport } from "@/api/types";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { GROUND, mix, NEUTRAL, type Rgb } from "@/lib/colour";

import type { Geometry, MapLink, MapNode } from "./geometry";
import { distance, halfway, heartOf, type Point } from "./plane";
import { CHANGE_SCALE, classify, pressureScale, type Scale } from "./scales";
import type { SymbolName } from "./symbols";

export type Colouring = "district" | "pressure" | "change" | "plain";
type ByNode = readonly (number | null)[];

export interface Subject {
  geometry: Geometry;
  /** Each node's lowest pressure in the original, and the minimum that it is judged against. */
  original?: { lowest: ByNode; minimum: number };
  design?: DesignReport;
  /** Each node's district: the design's, or else a partition's that has no devices yet. */
  districts?: readonly number[];
  districtColours: DistrictColours;
}

/** Links or nodes that a setting singles out. */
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
  element: MapNode | MapLink;
}

export interface Label {
  district: number;
  position: Point;
  colour: Rgb;
}

export interface Paint {
  /** Absent unless the colours stand for values. */
  scale?: Scale;
  node: (node: MapNode) => Rgb;
  link: (link: MapLink) => Rgb;
  /** Whether a symbol lies away from the chosen district. */
  faint?: (element: MapNode | MapLink) => boolean;
  /** The tint behind a link that makes districts read as areas. */
  area?: (link: MapLink) => Rgb | undefined;
}

/** The district that holds the whole link; 0 for a link on a boundary. */
export function districtOfLink({ from, to }: MapLink, districts: readonly number[]): number {
  return districts[from] === districts[to] ? (districts[from] ?? 0) : 0;
}

export function pressureChange(before: number | null | undefined, after: number | null | undefined) {
  return before == null || after == null ? null : after - before;
}

function byValue(values: ByNode, scale: Scale): Paint {
  // A link takes its worse end, so that no weak spot is averaged away.
  const lower = ({ from, to }: MapLink) => {
    const ends = [values[from], values[to]].filter((value) => value != null);
    return ends.length > 0 ? Math.min(...ends) : null;
  };
  return { scale, node: ({ index }) => classify(scale, values[index]), link: (link) => classify(scale, lower(link)) };
}

/** The colour of what lies in no district. */
export const OUTSIDE = mix(NEUTRAL, GROUND, 0.3);

function byDistrict(districts: readonly number[], colours: DistrictColours): Paint {
  return {
    node: ({ index }) => (districts[index] ? colours(districts[index]) : OUTSIDE),
    link: (link) => (districts[link.from] || districts[link.to] ? colours(districtOfLink(link, districts)) : OUTSIDE),
    area: (link) => {
      const district = districtOfLink(link, districts);
      return district ? mix(colours(district), GROUND, 0.84) : undefined;
    },
  };
}

function paintAll({ original, design, districts, districtColours }: Subject, colouring: Colouring): Paint {
  if (districts && colouring === "district") return byDistrict(districts, districtColours);
  if (!original || colouring === "plain") return { node: () => NEUTRAL, link: () => NEUTRAL };
  const lowest = design?.pressures.lowest_m ?? original.lowest;
  if (colouring !== "change") return byValue(lowest, pressureScale(original.lowest, original.minimum));
  return byValue(
    lowest.map((after, at) => pressureChange(original.lowest[at], after)),
    CHANGE_SCALE,
  );
}

/** The colour of every element. All but the chosen district fades. */
export function paint(subject: Subject, colouring: Colouring, chosen: number | undefined): Paint {
  const full = paintAll(subject, colouring);
  const { districts } = subject;
  if (chosen === undefined || !districts) return full;
  const fade = (colour: Rgb, district: number | undefined) =>
    district === chosen ? colour : mix(colour, GROUND, 0.72);
  return {
    scale: full.scale,
    faint: (element) =>
      ("path" in element ? [element.from, element.to] : [element.index]).every((node) => districts[node] !== chosen),
    node: (node) => fade(full.node(node), districts[node.index]),
    link: (link) => fade(full.link(link), districtOfLink(link, districts)),
    area: full.area && ((link) => (districtOfLink(link, districts) === chosen ? full.area?.(link) : undefined)),
  };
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
  const resized = design.resized?.map(({ pipe }) => pipe);
  return [
    ...on("meter", design.meters),
    ...on("valve", design.closed),
    ...on("resized", resized),
    ...on("shut", design.already_closed),
  ];
}

const UPRIGHT: SymbolName[] = ["meter", "resized"];

/** The devices of a design, or the links that a partition cuts. A valve lies along its pipe. */
export function deviceMarkers({ geometry, design, districts = [] }: Subject): Marker[] {
  const cut = () => geometry.links.filter(({ from, to }) => districts[from] !== districts[to]);
  const devices = design ? devicesOf(geometry, design) : cut().map((link): Device => ({ symbol: "cut", link }));
  return devices.toReversed().map(({ symbol, link }) => {
    const { position, angle } = halfway(link.path);
    return { symbol, position, angle: UPRIGHT.includes(symbol) ? 0 : angle, element: link };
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
