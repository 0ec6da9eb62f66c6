import { NEUTRAL, type Rgb, rgb } from "@/lib/colour";
import { leastDifference } from "@/lib/colourVision";
import { t } from "@/lib/i18n";

/** Okabe and Ito's colours that show on a light ground, and two dark ones of Tol's. */
export const PALETTE = [0x0072b2, 0xe69f00, 0x009e73, 0x882255, 0x56b4e9, 0xd55e00, 0x332288, 0xcc79a7].map(rgb);

/** Neighbours must look at least this different, to every kind of colour vision. */
export const DISTINCT = 0.07;

const DIFFERENCE = PALETTE.map((first) => PALETTE.map((second) => leastDifference(first, second)));
const difference = (first: number, second: number) => DIFFERENCE[first]?.[second] ?? 0;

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
 * Colours a design's districts, keeping the colours that `earlier` designs gave their numbers. A number changes
 * colour only if it has come to touch a district that looks like it.
 */
export function assignColours(neighbours: Neighbours, earlier: Assignment = {}): Assignment {
  const places = { ...earlier };
  const around = (district: number) => [...(neighbours.get(district) ?? [])];
  const placesOf = (districts: number[]) => districts.flatMap((district) => places[district] ?? []);

  for (const district of [...neighbours.keys()].sort((a, b) => a - b)) {
    const touching = placesOf(around(district));
    const clashes = (place: number) => touching.filter((other) => difference(place, other) < DISTINCT).length;
    const kept = places[district];
    if (kept !== undefined && clashes(kept) === 0) continue;

    // Neighbours of neighbours may touch in the next design, so their colours are avoided too where possible.
    const near = placesOf(around(district).flatMap(around));
    const costs = PALETTE.map(
      (_, place) =>
        1000 * clashes(place) +
        4 * Number(near.includes(place)) +
        2 * Object.values(places).filter((other) => other === place).length +
        touching.reduce((sum, other) => sum + DISTINCT / Math.max(difference(place, other), DISTINCT), 0) +
        place / 4,
    );
    places[district] = costs.indexOf(Math.min(...costs));
  }
  return places;
}

export const colourOf = (places: Assignment, district: number): Rgb => PALETTE[places[district] ?? -1] ?? NEUTRAL;

export const districtName = (district: number) =>
  district === 0 ? t("No district") : t("District {n}", { n: district });
