/** An import as the map shows it. */
import type { MapKind } from "@/api/records";
import type { RecordPreview } from "@/api/types";
import { assignColours, colourOf, findNeighbours } from "@/features/districts/palette";
import type { Geometry } from "@/features/map/geometry";
import type { Overlay } from "@/features/map/overlay";
import { districtOfLink } from "@/features/map/scene";
import { ACCENT } from "@/lib/colour";

import { MAP_KINDS } from "./kinds";

export type Value = NonNullable<RecordPreview["value"]>;

/** More names than this would bury the map under its legend. */
const MOST_NAMED = 16;

function districtMarks(geometry: Geometry, byNode: ReadonlyMap<string, string | number>): Overlay["marks"] {
  const names = [...new Set(byNode.values())].map(String).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const numbers = new Map(names.map((name, at) => [name, at + 1]));
  const districts = geometry.nodes.map(({ id }) => (byNode.has(id) ? (numbers.get(String(byNode.get(id))) ?? 0) : 0));
  const places = assignColours(findNeighbours(geometry.links, districts));
  const marks = names.map((name, at) => ({
    label: names.length > MOST_NAMED ? MAP_KINDS.districts : name,
    colour: colourOf(places, at + 1),
    pixels: 3,
    links: [] as string[],
    nodes: [] as string[],
  }));
  for (const link of geometry.links) marks[districtOfLink(link, districts) - 1]?.links.push(link.id);
  for (const { id, index } of geometry.nodes) marks[(districts[index] ?? 0) - 1]?.nodes.push(id);
  // Each mark is a layer of its own, so those that look alike and are named alike are drawn as one.
  const alike = new Map<string, (typeof marks)[number]>();
  for (const mark of marks) {
    const key = `${mark.label} ${mark.colour.join()}`;
    const { links = [], nodes = [] } = alike.get(key) ?? {};
    alike.set(key, { ...mark, links: links.concat(mark.links), nodes: nodes.concat(mark.nodes) });
  }
  return [...alike.values()];
}

export function overlayOf(geometry: Geometry, kind: MapKind, value: Value): Overlay {
  if (kind === "districts") return { marks: districtMarks(geometry, new Map(Object.entries<string | number>(value))) };
  const ids = Array.isArray(value) ? value : Object.keys(value);
  const elements = kind === "hydrants" || kind === "customers" ? { nodes: ids, pixels: 10 } : { links: ids };
  return { marks: [{ label: MAP_KINDS[kind], colour: ACCENT, ...elements }] };
}
