import type { Front, FrontDesign } from "@/api/types";

import { metric } from "./metrics";

/**
 * The design to show first: the one nearest to the best of every objective, each scaled to its range on the front.
 * Where the number of districts varies, only the designs with the most of them count.
 */
export function compromise({ designs, objectives }: Pick<Front, "designs" | "objectives">): FrontDesign | undefined {
  const most = Math.max(...designs.map(({ metrics }) => metrics.districts));
  const candidates = designs.filter(({ metrics }) => metrics.districts === most);
  const regrets = objectives.map(({ metric: name, goal }) => {
    const scores = candidates.map(({ metrics }) => (metric(name).value(metrics) ?? 0) * (goal === "max" ? -1 : 1));
    const [best, worst] = [Math.min(...scores), Math.max(...scores)];
    return scores.map((score) => (score - best) / (worst - best || 1));
  });
  const distances = candidates.map((_, at) => Math.hypot(...regrets.map((regret) => regret[at] ?? 0)));
  return candidates[distances.indexOf(Math.min(...distances))];
}
