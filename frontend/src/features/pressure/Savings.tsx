import type { PressureReport } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { amount, number, percent, pressure, withUnit } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { per } from "@/lib/units";

import styles from "./Pressure.module.css";

function basisOf({ leakage_source, leak_share }: PressureReport): string {
  const share = percent(leak_share, 1);
  return {
    model: t("Leakage is the model’s own: {share} of system input.", { share }),
    calibrated: t("Leakage is calibrated to your figure: {share} of system input.", { share }),
    none: t("The model has no leaks, and none were added."),
    assumed: t("The model has no leaks, so {share} of system input is assumed. Give your own share under Advanced.", {
      share,
    }),
  }[leakage_source];
}

function yardstickOf({ candidates, saved, of }: NonNullable<PressureReport["yardstick"]>): string {
  const figures = { count: number(candidates, 0), share: percent(saved, 0) };
  return of === "leakage"
    ? t("A valve on every candidate, {count} in all, would save about {share}.", figures)
    : t("A valve on every candidate, {count} in all, would lower the average zone pressure by about {share}.", figures);
}

/** What the chosen design saves, what it costs, and what those figures rest on. */
export function Savings({ report, front, design, original, minimum }: DesignContext & { report: PressureReport }) {
  const { leakage_saved, leakage_m3_per_day, saving_per_year, cost, prvs = 0, payback_years } = design.metrics;
  const before = original.metrics.leakage_m3_per_day;
  const retuned = design.prvs?.filter(({ existing }) => existing).length ?? 0;
  const price = per("volume");
  const water = t("Water at {price}", {
    price: withUnit(number(price.show(Number(front.parameters.water_price)), 2), price.symbol),
  });
  const bursts = design.metrics.bursts_avoided_per_year;
  const leaks = report.leakage_source !== "none";
  const closed = design.districts.length ? 0 : design.metrics.valves;
  const figures = [
    report.yardstick?.of === "zone-pressure" && [
      t("Average zone pressure"),
      pressure(design.metrics.average_zone_pressure_m ?? 0),
      t("Was {before}", { before: pressure(original.metrics.average_zone_pressure_m ?? 0) }),
    ],
    leaks && [
      t("Leakage saved"),
      leakage_saved == null ? number(null) : percent(leakage_saved, 1),
      `${amount("daily_volume", before, 0)} → ${amount("daily_volume", leakage_m3_per_day, 0)}`,
    ],
    leaks && [
      t("Yearly saving"),
      amount("money", saving_per_year),
      bursts == null ? water : t("{water}, and {bursts} bursts avoided", { water, bursts: number(bursts, 1) }),
    ],
    [
      t("Cost"),
      amount("money", cost),
      plural(prvs, "{n} new valve", "{n} new valves") +
        (retuned > 0 ? `, ${plural(retuned, "{n} retuned", "{n} retuned|several")}` : "") +
        (closed > 0 ? `, ${plural(closed, "{n} pipe closed", "{n} pipes closed")}` : ""),
    ],
    leaks && [
      t("Payback"),
      (payback_years ?? 1) < 1
        ? withUnit(number((payback_years ?? 0) * 12, 1), t("months"))
        : withUnit(number(payback_years, 1), t("years")),
      t("Cost over yearly saving"),
    ],
    [
      t("Lowest pressure"),
      pressure(design.metrics.min_pressure_m),
      t("Was {before}; minimum {minimum}", {
        before: pressure(original.metrics.min_pressure_m),
        minimum: pressure(minimum),
      }),
    ],
  ].filter((figure) => figure !== false);
  return (
    <div className={styles.savings}>
      <dl>
        {figures.map(([title, value, note]) => (
          <div key={title}>
            <dt>{title}</dt>
            <dd>{value}</dd>
            <dd>{note}</dd>
          </div>
        ))}
      </dl>
      <p data-assumed={report.leakage_source === "assumed"}>{basisOf(report)}</p>
      {report.yardstick && <p>{yardstickOf(report.yardstick)}</p>}
    </div>
  );
}
