import { amount, flow, number } from "@/lib/format";
import { t } from "@/lib/i18n";
import { Badge } from "@/ui/Notice";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

import { dayName, type District, problemsOf } from "./districts";
import styles from "./Nights.module.css";

const [WIDTH, HEIGHT] = [84, 18];
const NIGHTS_DRAWN = 60;

/** The latest nights, from zero up and with the median at mid height, so that a step shows and a wobble does not. */
function Sparkline({ nights }: District) {
  const latest = nights.nights_lps.slice(-NIGHTS_DRAWN);
  const top = Math.max(...latest.map((value) => value ?? 0), 2 * (nights.night_flow_lps ?? 0)) || 1;
  const points = latest.flatMap((value, at) =>
    value === null ? [] : [(at * WIDTH) / Math.max(latest.length - 1, 1), HEIGHT * (1 - Math.max(value, 0) / top)],
  );
  return (
    <svg className={styles.sparkline} width={WIDTH} height={HEIGHT} data-rising={!!nights.rise} aria-hidden>
      <polyline points={points.join(" ")} />
    </svg>
  );
}

function Finding(district: District) {
  const { rise, night_flow_lps } = district.nights;
  const problems = problemsOf(district).join(" ");
  return (
    <>
      {rise && (
        <Badge tone="danger" title={t("Since {day}", { day: dayName(rise.since) })}>
          {t("New leak, +{flow}", { flow: flow(rise.flow_lps) })}
        </Badge>
      )}
      {problems && (
        <Badge tone="warning" title={problems}>
          {night_flow_lps === null ? t("Not measured") : t("In doubt")}
        </Badge>
      )}
    </>
  );
}

function lossColumns(): Column<District>[] {
  return [
    amountColumn("daily_volume", {
      title: t("Leakage"),
      help: t("Night flow less night use, times the night-day factor"),
      value: ({ losses }) => losses?.leakage_m3_per_day,
    }),
    {
      title: t("ILI"),
      help: t("Leakage over unavoidable losses. Under 3,000 connections it is rough (≈)"),
      value: ({ losses }) => losses?.ili,
      show: ({ losses }) => (losses?.ili_is_rough && losses.ili !== null ? "≈ " : "") + number(losses?.ili, 1),
    },
    {
      title: t("Value a year"),
      value: ({ losses }) => losses?.value_per_year,
      show: ({ losses }) => amount("money", losses?.value_per_year),
    },
  ];
}

interface Props {
  districts: readonly District[];
  chosen?: string;
  onChoose?: (name: string) => void;
}

export function Ranking({ districts, chosen, onChoose }: Props) {
  const columns: Column<District>[] = [
    { title: t("District"), text: true, value: ({ name }) => name },
    amountColumn(
      "flow",
      {
        title: t("Night flow"),
        help: t("The median, over the nights, of the least hour between 0:00 and 5:00"),
        value: ({ nights }) => nights.night_flow_lps,
      },
      1,
    ),
    ...(districts.some(({ losses }) => losses)
      ? lossColumns()
      : [numberColumn<District>({ title: t("Nights read"), value: ({ nights }) => nights.nights_read })]),
    {
      title: t("Latest nights"),
      text: true,
      value: ({ nights }) => nights.rise?.flow_lps ?? 0,
      show: (district) => (
        <span className={styles.trend}>
          <Sparkline {...district} />
          <Finding {...district} />
        </span>
      ),
    },
  ];
  return (
    <Table
      label={t("Night flows by district")}
      rows={districts}
      keyOf={({ name }) => name}
      {...{ columns, chosen, onChoose }}
    />
  );
}
