/** A network's columns, turned once into the objects that the map draws. */
import type { NetworkMap } from "@/api/types";

import { distance, EXTENT, halfway, type Point, projection } from "./plane";
import type { SymbolName } from "./symbols";

interface Element {
  id: string;
  kind: string;
  symbol?: SymbolName;
}

export interface MapNode extends Element {
  index: number;
  elevation: number;
  position: Point;
}

export interface MapLink extends Element {
  from: number;
  to: number;
  length: number;
  diameter: number;
  closed: boolean;
  path: Point[];
}

export interface Geometry {
  nodes: MapNode[];
  links: MapLink[];
  linkById: ReadonlyMap<string, MapLink>;
  /** Every node and bend. */
  points: Point[];
  /** How far apart nodes typically lie on the map. */
  spacing: number;
  /** The median diameter, in mm. */
  bore: number;
}

type Kind = Omit<Element, "id">;

const JUNCTION: Kind = { kind: "Junction" };
const NODE_KINDS: Kind[] = [JUNCTION, { kind: "Reservoir", symbol: "reservoir" }, { kind: "Tank", symbol: "tank" }];
const PIPE: Kind = { kind: "Pipe" };
const LINK_KINDS: Kind[] = [
  { kind: "Check-valve pipe" },
  PIPE,
  { kind: "Pump", symbol: "pump" },
  ...["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"].map((kind): Kind => ({ kind, symbol: "control" })),
];

const pairs = (flat: readonly number[]) =>
  Array.from({ length: flat.length / 2 }, (_, at): Point => [flat[2 * at] ?? 0, flat[2 * at + 1] ?? 0]);

const median = (values: readonly number[]) => Float64Array.from(values).sort()[values.length >> 1] ?? 0;

export function buildGeometry(map: NetworkMap, geographic: boolean): Geometry {
  const project = projection(pairs(map.xy), geographic);
  const [positions, bends] = [pairs(map.xy).map(project), pairs(map.vertices).map(project)];
  const positionOf = (node: number): Point => positions[node] ?? [0, 0];
  const closed = new Set(map.closed);

  const nodes = map.node_ids.map((id, index) => ({
    id,
    index,
    ...(NODE_KINDS[map.node_kind[index] ?? 0] ?? JUNCTION),
    elevation: map.elevation_m[index] ?? 0,
    position: positionOf(index),
  }));

  let bent = 0;
  const links = map.link_ids.map((id, index) => {
    const [from = 0, to = 0] = map.ends.slice(2 * index, 2 * index + 2);
    const between = bends.slice(bent, bent + (map.vertex_counts[index] ?? 0));
    bent += between.length;
    return {
      id,
      ...(LINK_KINDS[map.link_kind[index] ?? 1] ?? PIPE),
      from,
      to,
      length: map.length_m[index] ?? 0,
      diameter: map.diameter_mm[index] ?? 0,
      closed: closed.has(index),
      path: [positionOf(from), ...between, positionOf(to)],
    };
  });

  const spans = links.map(({ from, to }) => distance(positionOf(from), positionOf(to)));
  return {
    nodes,
    links,
    linkById: new Map(links.map((link) => [link.id, link])),
    points: positions.concat(bends),
    spacing: Math.max(median(spans), EXTENT / 1000),
    bore: median(map.diameter_mm) || 100,
  };
}

/** Where some nodes lie, and the middle of a link. */
export function pointsOf({ nodes, linkById }: Geometry, nodeIds?: readonly string[], linkId?: string): Point[] {
  const wanted = new Set(nodeIds);
  const link = linkId === undefined ? undefined : linkById.get(linkId);
  return [
    ...nodes.filter(({ id }) => wanted.has(id)).map(({ position }) => position),
    ...(link ? [halfway(link.path).position] : []),
  ];
}
