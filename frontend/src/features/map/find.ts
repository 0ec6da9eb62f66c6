import type { Geometry, MapElement } from "./geometry";

const MOST = 8;

/** The elements whose ids hold a text: the very id first, then those that begin with it. */
export function find({ nodes, links }: Geometry, typed: string): MapElement[] {
  const exact = typed.trim();
  const text = exact.toLowerCase();
  if (!text) return [];
  const rank = ({ id }: MapElement) => (id === exact ? 0 : id.toLowerCase().startsWith(text) ? 1 : 2);
  return [...nodes, ...links]
    .filter(({ id }) => id.toLowerCase().includes(text))
    .sort((a, b) => rank(a) - rank(b) || a.id.length - b.id.length)
    .slice(0, MOST);
}
