import { Figure } from "@/features/charts/Figure";
import { type Line, lineChart } from "@/features/charts/lines";
import { ACCENT, DANGER, NEUTRAL } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";

import { dayName, daysBetween, type District } from "./districts";
import styles from "./Nights.module.css";

const HOURS = Array.from({ length: 24 }, (_, hour) => `${hour}:00`);

function Flows({ label, categories, lines }: { label: string; categories: string[]; lines: Line[] }) {
  const { show, digits } = unit("flow");
  const chart = lineChart({
    x: "",
    y: titled(t("Flow"), "flow"),
    categories,
    lines: lines.map((line) => ({ ...line, values: line.values.map(show) })),
    digits: digits + 1,
    fromZero: true,
  });
  return <Figure label={label} keys={lines.map(({ name, colour }) => [name, colour])} option={chart} />;
}

/** A district's nights, and its day beside the model's. */
export function DistrictCharts({ district: { nights, losses }, firstDay }: { district: District; firstDay: string }) {
  const { nights_lps, rise } = nights;
  const byNight: Line[] = [{ name: t("Measured"), colour: ACCENT, values: nights_lps }];
  const byHour: Line[] = [{ name: t("Measured"), colour: ACCENT, values: nights.inflow_by_hour_lps }];
  if (rise) {
    const first = daysBetween(firstDay, rise.since);
    const values = nights_lps.map((value, night) => (night < first ? null : value));
    byNight.push({ name: t("Since {day}", { day: dayName(rise.since) }), colour: DANGER, values });
  }
  if (losses) {
    const values = nights_lps.map(() => losses.model_night_demand_lps);
    byNight.push({ name: t("The model’s demand"), colour: NEUTRAL, dashed: true, values });
    byHour.push({ name: t("Model"), colour: NEUTRAL, dashed: true, values: losses.model_by_hour_lps });
  }
  const days = nights_lps.map((_, night) => dayName(firstDay, night));
  return (
    <div className={styles.charts}>
      <Flows label={t("Each night")} categories={days} lines={byNight} />
      <Flows label={t("Inflow on a typical day")} categories={HOURS} lines={byHour} />
    </div>
  );
}
