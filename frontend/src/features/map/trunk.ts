import type { MapLink } from "./geometry";
import type { Subject } from "./scene";

/** The links in no district that join sources, tanks and meters. Dead ends that hang from them are not trunk mains. */
export function trunkOf({ geometry: { nodes, links }, design, districts, partial }: Subject): MapLink[] {
  if (!design || !districts || partial) return [];
  const metered = new Set(design.meters);
  const served = new Set(links.flatMap(({ id, from, to }) => (metered.has(id) ? [from, to] : [])));
  const trunk = new Set(links.filter(({ from, to }) => !districts[from] && !districts[to]));
  const linksAt = new Map<number, Set<MapLink>>();
  for (const link of trunk) {
    for (const end of [link.from, link.to]) linksAt.set(end, (linksAt.get(end) ?? new Set()).add(link));
  }
  const waiting = [...linksAt.keys()];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    const [last, another] = linksAt.get(node) ?? [];
    if (!last || another || served.has(node) || nodes[node]?.symbol) continue;
    trunk.delete(last);
    for (const end of [last.from, last.to]) linksAt.get(end)?.delete(last);
    waiting.push(last.from, last.to);
  }
  return [...trunk];
}
