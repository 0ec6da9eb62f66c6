import type { MapLink } from "./geometry";
import type { Subject } from "./scene";

/** A pump or a valve with no diameter is as wide as can be. */
const widthOf = ({ diameter }: MapLink) => diameter || Number.MAX_VALUE;

/** Without the streets that only close a loop: those no wider than `bore`, whose ends wider links join already. */
function withoutSideStreets(links: readonly MapLink[], bore: number): MapLink[] {
  const parents = new Map<number, number>();
  const rootOf = (node: number) => {
    let root = node;
    for (let next = parents.get(root); next !== undefined; next = parents.get(root)) root = next;
    if (root !== node) parents.set(node, root);
    return root;
  };
  return links
    .toSorted((a, b) => widthOf(b) - widthOf(a))
    .filter((link) => {
      const [from, to] = [rootOf(link.from), rootOf(link.to)];
      if (from !== to) parents.set(from, to);
      return from !== to || widthOf(link) > bore;
    });
}

/** The widest ways between sources, tanks and meters that lie in no district. Dead ends are not trunk mains. */
export function trunkOf({ geometry: { nodes, links, bore }, design, districts, partial }: Subject): MapLink[] {
  if (!design || !districts || partial) return [];
  const metered = new Set(design.meters);
  const served = new Set(links.flatMap(({ id, from, to }) => (metered.has(id) ? [from, to] : [])));
  const outside = links.filter(({ from, to }) => !districts[from] && !districts[to]);
  const trunk = new Set(withoutSideStreets(outside, bore));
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
