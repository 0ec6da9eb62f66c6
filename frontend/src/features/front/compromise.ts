import type { Front, FrontDesign } from "@/api/types";
import { percent } from "@/lib/format";
import { t } from "@/lib/i18n";

import { metric } from "./metrics";

type Field = Pick<Front, "designs" | "objectives">;

/** Only the designs with the most districts count, among those that break no safeguard if there are any. */
function contest({ designs: all, objectives }: Field) {
  const safe = all.filter(({ breaks }) => !breaks);
  const designs = safe.length > 0 ? safe : all;
  const most = Math.max(...designs.map(({ metrics }) => metrics.districts));
  const candidates = designs.filter(({ metrics }) => metrics.districts === most);
  // By objective and candidate: 0 for the best and 1 for the worst.
  const regrets = objectives.map(({ metric: name, goal }) => {
    const scores = candidates.map(({ metrics }) => (metric(name).value(metrics) ?? 0) * (goal === "max" ? -1 : 1));
    const [best, worst] = [Math.min(...scores), Math.max(...scores)];
    return scores.map((score) => (score - best) / (worst - best || 1));
  });
  const byCandidate = candidates.map((_, at) => regrets.map((regret) => regret[at] ?? 0));
  const totals = byCandidate.map((own) => own.reduce((sum, regret) => sum + regret, 0));
  // Where a front bulges the wrong way, its middle gains less than it spends, and the cheapest design is better.
  const prices = regrets[objectives.findIndex(({ metric }) => metric !== "districts")] ?? [];
  const cheapest = totals[prices.indexOf(0)] ?? Infinity;
  const distances = byCandidate.map((own, at) => ((totals[at] ?? 0) > cheapest ? Infinity : Math.hypot(...own)));
  return { candidates, regrets, winner: distances.indexOf(Math.min(...distances)) };
}

/** The design to show first: the one nearest to the best of every objective, each scaled to its range on the front. */
export function compromise(field: Field): FrontDesign | undefined {
  const { candidates, winner } = contest(field);
  return candidates[winner];
}

/** The objective that a front pays with, and the one that it buys. */
export function tradeOf({ objectives }: Pick<Front, "objectives">) {
  const names = objectives.map((objective) => objective.metric);
  return { price: names.find((name) => name !== "districts") ?? "cost", prize: names.at(-1) ?? "resilience" };
}

/** Why the compromise is what it is. */
export function reasonFor(field: Field): string {
  const { candidates, regrets, winner } = contest(field);
  const { price, prize } = tradeOf(field);
  const regret = (name: string) => regrets[field.objectives.findIndex(({ metric }) => metric === name)]?.[winner] ?? 0;
  const names = { prize: metric(prize).title.toLowerCase(), price: metric(price).title.toLowerCase() };
  if (field.designs.length === 1) return t("No other design of the study is listed.");
  if (candidates.length === 1 && !candidates[0]?.breaks && field.designs.some(({ breaks }) => breaks)) {
    return t("It has the most districts of those that break no safeguard.");
  }
  if (candidates.length === 1) return t("It alone has the most districts.");
  if (regret(prize) === 1) return t("It is best in {price}; a better {prize} costs as much as it gains.", names);
  const shares = { gain: percent(1 - regret(prize)), spent: percent(regret(price)) };
  const third = field.objectives.find(({ metric }) => !["districts", price, prize].includes(metric))?.metric;
  if (third) {
    const also = { also: percent(1 - regret(third)), other: metric(third).title.toLowerCase() };
    return t("It gets {gain} of the improvement in {prize} and {also} in {other} for {spent} of the extra {price}.", {
      ...names,
      ...shares,
      ...also,
    });
  }
  return t("It gets {gain} of the front’s improvement in {prize} for {spent} of the extra {price}.", {
    ...names,
    ...shares,
  });
}
