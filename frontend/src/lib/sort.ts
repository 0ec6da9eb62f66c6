export type SortValue = string | number | null | undefined;

const text = new Intl.Collator("en", { numeric: true });

/** Sorts numbers by size and text naturally (P2 before P10). Missing values come last either way. */
export function sortBy<T>(rows: readonly T[], value: (row: T) => SortValue, descending: boolean): T[] {
  return rows.toSorted((first, second) => {
    const [a, b] = [value(first), value(second)];
    if (a == null || b == null) return Number(a == null) - Number(b == null);
    const order = typeof a === "number" && typeof b === "number" ? a - b : text.compare(String(a), String(b));
    return descending ? -order : order;
  });
}
