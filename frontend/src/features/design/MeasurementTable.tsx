import type { DesignReport, DistrictReport, Measurement } from "@/api/types";
import { errorText } from "@/features/map/describe";
import { SymbolKey } from "@/features/map/SymbolKey";
import { percent } from "@/lib/format";
import { t } from "@/lib/i18n";
import { amountColumn, type Column, numberColumn } from "@/ui/Table";

import styles from "./Design.module.css";
import { ByDistrict, type DistrictChoice } from "./DistrictTable";

const read =
  <Name extends keyof Measurement>(name: Name) =>
  ({ measurement }: DistrictReport) =>
    measurement?.[name];

function NightError({ measurement }: { measurement: Measurement }) {
  if (measurement.readable) return errorText(measurement);
  return (
    <span className={styles.unreadable}>
      <SymbolKey name="unreadable">{errorText(measurement)}</SymbolKey>
    </span>
  );
}

const columns = (): Column<DistrictReport>[] => [
  {
    title: t("Night error"),
    help: t("If each meter is wrong by 1%. A district is readable up to 10%"),
    value: read("error"),
    show: ({ measurement }) => measurement && <NightError measurement={measurement} />,
  },
  amountColumn("pressure", {
    title: t("AZP"),
    help: t("Average zone pressure over the period, weighted by imported customers or else by length of main"),
    value: read("average_zone_pressure_m"),
  }),
  numberColumn(
    {
      title: t("Night-day factor"),
      unit: "h",
      help: t("A day’s leakage is the night hour’s times this"),
      value: read("night_day_factor"),
    },
    1,
  ),
  amountColumn("daily_volume", {
    title: t("Unavoidable losses"),
    help: t("UARL, without private service pipes"),
    value: read("unavoidable_losses_m3_per_day"),
  }),
  {
    title: t("Average logger"),
    help: t("The junction whose pressure follows the average best"),
    text: true,
    value: read("average_pressure_logger"),
  },
  {
    title: t("Critical logger"),
    help: t("The junction of least pressure"),
    text: true,
    value: read("critical_logger"),
  },
];

/** How well each district can be read, and what its leakage is worked out with. */
export function MeasurementTable(props: DistrictChoice & { design: DesignReport }) {
  const { readable_share: readable, undivided_share: undivided } = props.design.metrics;
  const shares = { readable: percent(readable ?? 0), undivided: percent(undivided ?? 0) };
  return (
    <>
      <p className={styles.caption}>
        {undivided
          ? t("Of the demand, {readable} is in readable districts, and {undivided} in no district.", shares)
          : t("Of the demand, {readable} is in readable districts.", shares)}
      </p>
      <ByDistrict label={t("Measurement")} columns={columns()} {...props} />
    </>
  );
}
