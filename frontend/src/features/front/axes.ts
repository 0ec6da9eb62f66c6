/** Which of a front's objectives the chart shows at first, and how. */
import type { Front } from "@/api/types";

type Field = Pick<Front, "objectives">;

/** The objective that a front pays with, and the one that it buys. */
export function tradeOf({ objectives }: Field) {
  const names = objectives.map((objective) => objective.metric);
  return { price: names.find((name) => name !== "districts") ?? "cost", prize: names.at(-1) ?? "resilience" };
}

export const seeksReadable = ({ objectives }: Field) => objectives.some(({ metric }) => metric === "readable_share");

/** A front of readable districts answers how many there are and at what cost. */
export function usualAxes(front: Field) {
  const { price, prize } = tradeOf(front);
  return seeksReadable(front) ? { x: "districts", y: "cost" } : { x: price, y: prize };
}

/** The objective that colours the points: the first that neither axis shows, of those that matter most. */
export function shadedBy(front: Field, axes: readonly string[]) {
  if (!seeksReadable(front)) return undefined;
  return ["readable_share", "districts", "cost"].find((name) => !axes.includes(name));
}
