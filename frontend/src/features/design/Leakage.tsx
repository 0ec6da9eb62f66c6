import type { DesignReport, DistrictReport, Original } from "@/api/types";
import { t } from "@/lib/i18n";
import { amountColumn, numberColumn } from "@/ui/Table";

import { ByDistrict, type DistrictChoice } from "./DistrictTable";

/** From L/s to m³/day. */
const DAILY = 86.4;

export function LeakageByDistrict({
  original,
  ...table
}: DistrictChoice & { design: DesignReport; original: Original }) {
  const sums = new Map<number, number>();
  table.design.districts.forEach((number, node) =>
    sums.set(number, (sums.get(number) ?? 0) + (original.leakage_lps?.[node] ?? 0)),
  );
  const before = ({ number }: DistrictReport) => (sums.get(number) ?? 0) * DAILY;
  const after = ({ balance }: DistrictReport) => balance.leakage_lps * DAILY;
  const percentage = (part: number, whole: number) => (whole > 0 ? (100 * part) / whole : null);
  const saved = (row: DistrictReport) => percentage(before(row) - after(row), before(row));
  const share = ({ balance }: DistrictReport) =>
    percentage(balance.leakage_lps, balance.leakage_lps + balance.consumption_lps);
  const help = t("Leakage over leakage and consumption");
  const columns = [
    amountColumn("daily_volume", { title: t("Before"), value: before }),
    amountColumn("daily_volume", { title: t("After"), value: after }),
    numberColumn({ title: t("Leakage saved"), unit: "%", value: saved }, 1),
    numberColumn({ title: t("Share of its water"), unit: "%", help, value: share }, 1),
  ];
  return <ByDistrict label={t("Leakage by district")} columns={columns} {...table} />;
}
