/** A network's columns, turned once into the objects that the map draws. */
import type { NetworkMap } from "@/api/types";
import { t } from "@/lib/i18n";

import type { Elements } from "./overlay";
import { distance, EXTENT, halfway, type Point, projection, similarity } from "./plane";
import type { SymbolName } from "./symbols";
import { mercator, type World } from "./tiles";

interface Element {
  id: string;
  index: number;
  /** As the page names it. */
  kind: string;
  symbol?: SymbolName;
}

export interface MapNode extends Element {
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

export type MapElement = MapNode | MapLink;

export const isLink = (element: MapElement): element is MapLink => "path" in element;

export interface Geometry {
  nodes: MapNode[];
  links: MapLink[];
  nodeById: ReadonlyMap<string, MapNode>;
  linkById: ReadonlyMap<string, MapLink>;
  /** Every node and bend. */
  points: Point[];
  /** How far apart nodes typically lie on the map. */
  spacing: number;
  /** The median diameter, in mm. */
  bore: number;
  /** Where a point in the model's own coordinates lies on the map. */
  locate: (point: Point) => Point;
  /** Where the whole street map would lie, if this geometry was made for one. */
  world?: World;
}

type Kind = Omit<Element, "id" | "index">;

const JUNCTION: Kind = { kind: t("Junction") };
const NODE_KINDS: Kind[] = [
  JUNCTION,
  { kind: t("Reservoir"), symbol: "reservoir" },
  { kind: t("Tank"), symbol: "tank" },
];
const PIPE: Kind = { kind: t("Pipe") };
const LINK_KINDS: Kind[] = [
  { kind: t("Check-valve pipe") },
  PIPE,
  { kind: t("Pump"), symbol: "pump" },
  ...["PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"].map((kind): Kind => ({ kind, symbol: "control" })),
];

const pairs = (flat: readonly number[]) =>
  Array.from({ length: flat.length / 2 }, (_, at): Point => [flat[2 * at] ?? 0, flat[2 * at + 1] ?? 0]);

const median = (values: readonly number[]) => Float64Array.from(values).sort()[values.length >> 1] ?? 0;

/** With `lonlat`, the network is laid out as street maps are, in the Web Mercator projection. */
export function buildGeometry(
  map: NetworkMap,
  geographic: boolean,
  lonlat?: Pick<NetworkMap, "xy" | "vertices">,
): Geometry {
  performance.mark("sectora:geometry");
  const column = (name: "xy" | "vertices") => (lonlat ? pairs(lonlat[name]).map(mercator) : pairs(map[name]));
  const project = projection(column("xy"), geographic && !lonlat);
  const [positions, bends] = [column("xy").map(project), column("vertices").map(project)];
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
      index,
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
    nodeById: new Map(nodes.map((node) => [node.id, node])),
    linkById: new Map(links.map((link) => [link.id, link])),
    points: positions.concat(bends),
    spacing: Math.max(median(spans), EXTENT / 1000),
    bore: median(map.diameter_mm) || 100,
    locate: !lonlat ? project : geographic ? (point) => project(mercator(point)) : similarity(pairs(map.xy), positions),
    world: lonlat && { corner: project([0, 1]), size: distance(project([0, 1]), project([1, 1])) },
  };
}

/** The elements with these ids, leaving out those that the network lacks. */
export const lookUp = ({ nodeById, linkById }: Geometry, { nodes = [], links = [] }: Elements) => ({
  nodes: nodes.flatMap((id) => nodeById.get(id) ?? []),
  links: links.flatMap((id) => linkById.get(id) ?? []),
});

/** Where a node lies, or the middle of a link. */
export const placeOf = (element: MapElement) => (isLink(element) ? halfway(element.path).position : element.position);

export function pointsOf(geometry: Geometry, elements: Elements): Point[] {
  const { nodes, links } = lookUp(geometry, elements);
  return [...nodes, ...links].map(placeOf);
}
