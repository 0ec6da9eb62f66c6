/** Choosing links or nodes on the map. */
import type { Geometry } from "./geometry";
import { halfway, type Point } from "./plane";

export type Tool = "click" | "box" | "lasso";

export interface Picking {
  title: string;
  elements: "links" | "nodes";
  ids: readonly string[];
  onChange: (ids: string[]) => void;
  onDone: () => void;
}

/** The outline that a drag draws with a tool. */
export function outlineOf(tool: Tool, trail: readonly Point[]): Point[] {
  const [first, last] = [trail[0], trail.at(-1)];
  if (tool !== "box" || !first || !last) return [...trail];
  return [first, [last[0], first[1]], last, [first[0], last[1]]];
}

function encloses(outline: readonly Point[], [x, y]: Point): boolean {
  let inside = false;
  outline.forEach(([ax, ay], at) => {
    const [bx, by] = outline.at(at - 1) ?? [ax, ay];
    if (ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)) inside = !inside;
  });
  return inside;
}

/** The ids of the nodes inside an outline, or of the links whose middle is. */
export function idsWithin({ nodes, links }: Geometry, elements: Picking["elements"], outline: readonly Point[]) {
  const inside =
    elements === "nodes"
      ? nodes.filter(({ position }) => encloses(outline, position))
      : links.filter(({ path }) => encloses(outline, halfway(path).position));
  return inside.map(({ id }) => id);
}

export function combine(ids: readonly string[], picked: readonly string[], removing: boolean): string[] {
  const dropped = new Set(picked);
  return removing ? ids.filter((id) => !dropped.has(id)) : [...new Set([...ids, ...picked])];
}
