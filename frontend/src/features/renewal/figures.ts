/** What is known of a programme at each of its steps. */
import type { RenewalStep } from "@/api/types";
import { BARE, metric, metricOf } from "@/features/front/metrics";
import { t } from "@/lib/i18n";

export const COST = metricOf("cost", t("Cumulative cost"), 0, "money");
export const RESILIENCE = metric("resilience");
export const UNIFORMITY = metricOf("pressure_uniformity", t("Uniformity"), 4, BARE);

const FIGURES = [
  COST,
  RESILIENCE,
  UNIFORMITY,
  ...["mean_pressure_m", "pressure_range_m", "min_pressure_m"].map(metric),
  metricOf("junctions_under", t("Junctions under the minimum"), 0, BARE),
  metricOf("source_drop_m", t("Sources lowered"), 1, "length"),
  ...["leakage_m3_per_day", "leakage_cost_per_year"].map(metric),
  metricOf("repairs_avoided_per_year", t("Yearly repairs avoided"), 0, "money"),
  ...["saving_per_year", "payback_years"].map(metric),
];

/** Without those that are nil at every step, such as leakage in a model that has none. */
export const figuresOf = (steps: readonly RenewalStep[]) => FIGURES.filter(({ value }) => steps.some(value));
