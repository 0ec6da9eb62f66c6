/** What is known of a programme at each of its steps. */
import type { RenewalStep } from "@/api/types";
import { number, withUnit } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Unit, unit, unitOf } from "@/lib/units";

type Name = { [Key in keyof RenewalStep]: RenewalStep[Key] extends number | null ? Key : never }[keyof RenewalStep];

export interface StepFigure {
  name: Name;
  title: string;
  /** The title with its unit. */
  axis: string;
  unit: string;
  digits: number;
  value: (step: RenewalStep) => number | null;
  write: (step: RenewalStep) => string;
}

function figure(name: Name, title: string, { symbol, digits, show }: Unit): StepFigure {
  const value = (step: RenewalStep) => show(step[name]);
  const write = (step: RenewalStep) => withUnit(number(value(step), digits), symbol);
  return { name, title, axis: symbol ? `${title} (${symbol})` : title, unit: symbol, digits, value, write };
}

const [INDEX, WHOLE] = [unitOf("", 1, 4), unitOf("", 1, 0)];

export const COST = figure("cost", t("Cumulative cost"), WHOLE);
export const RESILIENCE = figure("resilience", t("Resilience"), INDEX);
export const UNIFORMITY = figure("pressure_uniformity", t("Uniformity"), INDEX);
export const PAYBACK = figure("payback_years", t("Payback"), unitOf(t("years"), 1, 1));

/** Without those that are nil at every step, such as leakage in a model that has none. */
export const figuresOf = (steps: readonly RenewalStep[]) =>
  [
    COST,
    RESILIENCE,
    UNIFORMITY,
    figure("mean_pressure_m", t("Mean pressure"), unit("pressure")),
    figure("pressure_range_m", t("Range of pressure"), unit("pressure")),
    figure("min_pressure_m", t("Lowest pressure"), unit("pressure")),
    figure("junctions_under", t("Junctions under the minimum"), WHOLE),
    figure("source_drop_m", t("Sources lowered"), unit("length")),
    figure("leakage_m3_per_day", t("Leakage"), unit("daily_volume")),
    figure("leakage_cost_per_year", t("Yearly cost of leakage"), WHOLE),
    figure("repairs_avoided_per_year", t("Yearly repairs avoided"), WHOLE),
    figure("saving_per_year", t("Yearly saving"), WHOLE),
    PAYBACK,
  ].filter(({ value }) => steps.some(value));
