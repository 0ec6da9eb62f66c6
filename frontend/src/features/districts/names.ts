/** The utility's own names for its districts, which an audit's designs carry. Other districts go by their numbers. */
import type { DistrictReport } from "@/api/types";

let names = new Map<number, string>();

/** Only the workspace calls this, as it draws a design. */
export function showDistrictNames(districts: readonly Pick<DistrictReport, "number" | "name">[]) {
  names = new Map(districts.flatMap(({ number, name }) => (name ? [[number, name]] : [])));
}

/** "North" or "3". It changes with the design, so ask while rendering. */
export const districtLabel = (district: number) => names.get(district) ?? String(district);

/** A name cut to fit a box. Its end is kept, since that is where the names of one utility differ. */
export function shortened(name: string, most: number): string {
  const letters = Array.from(name);
  const head = Math.floor((most - 1) / 2);
  return letters.length > most ? [...letters.slice(0, head), "…", ...letters.slice(head + 1 - most)].join("") : name;
}
