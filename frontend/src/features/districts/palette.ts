import { NEUTRAL, type Rgb, rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";

import { districtLabel } from "./names";

/** Okabe and Ito's colours that show on a light ground, and two dark ones of Tol's. */
export const PALETTE = [0x0072b2, 0xe69f00, 0x009e73, 0x882255, 0x56b4e9, 0xd55e00, 0x332288, 0xcc79a7].map(rgb);

/** The districts that touch each district. */
export type Neighbours = ReadonlyMap<number, ReadonlySet<number>>;

/** Each district's place in the palette. */
export type Assignment = Readonly<Partial<Record<number, number>>>;

export function findNeighbours(
  links: readonly { from: number; to: number }[],
  districts: readonly number[],
): Neighbours {
  const neighbours = new Map([...new Set(districts)].map((district) => [district, new Set<number>()]));
  neighbours.delete(0);
  for (const { from, to } of links) {
    const [a, b] = [districts[from], districts[to]];
    if (!a || !b || a === b) continue;
    neighbours.get(a)?.add(b);
    neighbours.get(b)?.add(a);
  }
  return neighbours;
}

/**
 * Each district has the colour of its number, unless a neighbour with a lower number has it. The report's
 * `export/colours.py` gives the same ones, and both are held to `palette.cases.json`.
 */
export function assignColours(neighbours: Neighbours): Assignment {
  const districts = [...neighbours.keys()].sort((a, b) => a - b);
  const places = new Map(districts.map((district) => [district, (district - 1) % PALETTE.length]));
  const holding = (among: number[], place: number | undefined) =>
    among.filter((one) => places.get(one) === place).length;

  for (const district of districts) {
    const around = [...(neighbours.get(district) ?? [])];
    const settled = around.filter((other) => other < district);
    const waiting = around.filter((other) => other > district);
    if (holding(settled, places.get(district)) === 0) continue;

    // Two districts that share a neighbour often lie side by side on the map, with no link between them.
    const near = around.flatMap((other) => [...(neighbours.get(other) ?? [])]).filter((far) => far !== district);
    const [best = 0] = [...PALETTE.keys()].sort(
      (a, b) =>
        holding(settled, a) - holding(settled, b) ||
        holding(waiting, a) - holding(waiting, b) ||
        holding(near, a) - holding(near, b) ||
        holding(districts, a) - holding(districts, b),
    );
    places.set(district, best);
  }
  return Object.fromEntries(places);
}

export const colourOf = (places: Assignment, district: number): Rgb => PALETTE[places[district] ?? -1] ?? NEUTRAL;

export const districtName = (district: number) =>
  district === 0 ? t("No district") : t("District {n}", { n: districtLabel(district) });
