import { useMemo } from "react";

import type { DesignReport, DistrictReport, Original } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { lineChart } from "@/features/charts/lines";
import { ACCENT, NEUTRAL } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { amountColumn, numberColumn } from "@/ui/Table";

import { ByDistrict, type DistrictChoice } from "./DistrictTable";

interface Props {
  design: DesignReport;
  original: Original;
}

export function LeakageByHour({ design, original }: Props) {
  const option = useMemo(() => {
    const { show, digits } = unit("flow");
    const values = ({ by_hour = [] }: Pick<Original, "by_hour">) => by_hour.map(({ leakage_lps }) => show(leakage_lps));
    return lineChart({
      x: t("Time from the start (h)"),
      y: titled(t("Leakage"), "flow"),
      categories: values(design).map((_, hour) => String(hour)),
      lines: [
        { name: t("Original"), colour: NEUTRAL, values: values(original) },
        { name: t("This design"), colour: ACCENT, values: values(design) },
      ],
      digits: digits + 1,
    });
  }, [design, original]);
  return (
    <Figure
      label={t("The whole network’s leakage")}
      keys={[
        [t("Original"), NEUTRAL],
        [t("This design"), ACCENT],
      ]}
      option={option}
    />
  );
}

/** From L/s to m³/day. */
const DAILY = 86.4;

export function LeakageByDistrict({ original, ...table }: Props & DistrictChoice) {
  const sums = new Map<number, number>();
  table.design.districts.forEach((number, node) =>
    sums.set(number, (sums.get(number) ?? 0) + (original.leakage_lps?.[node] ?? 0)),
  );
  const before = ({ number }: DistrictReport) => (sums.get(number) ?? 0) * DAILY;
  const after = ({ balance }: DistrictReport) => balance.leakage_lps * DAILY;
  const percentage = (part: number, whole: number) => (whole > 0 ? (100 * part) / whole : null);
  const columns = [
    amountColumn("dailyVolume", { title: t("Before"), value: before }),
    amountColumn("dailyVolume", { title: t("After"), value: after }),
    numberColumn<DistrictReport>(
      { title: t("Leakage saved"), unit: "%", value: (row) => percentage(before(row) - after(row), before(row)) },
      1,
    ),
    numberColumn<DistrictReport>(
      {
        title: t("Share of its water"),
        unit: "%",
        help: t("Leakage over leakage and consumption"),
        value: ({ balance }) => percentage(balance.leakage_lps, balance.leakage_lps + balance.consumption_lps),
      },
      1,
    ),
  ];
  return <ByDistrict label={t("Leakage by district")} columns={columns} {...table} />;
}
