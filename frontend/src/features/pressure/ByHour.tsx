import type { Hour, PressureReport } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { BeforeAndAfter, Pair } from "@/features/study/charts";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Quantity, unit } from "@/lib/units";

import { clockHours } from "./clock";

/** Leakage, and the pressure at the worst junction, through the run. */
export function ByHour({ report, design, original, minimum }: DesignContext & { report: PressureReport }) {
  const chart = (title: string, name: keyof Hour, quantity: Quantity) => {
    const values = (hours: Hour[] = []) => hours.map((hour) => unit(quantity).show(hour[name]));
    return {
      label: titled(title, quantity),
      hours: clockHours(original.by_hour?.length ?? 0, report.start_hour),
      before: values(original.by_hour),
      after: values(design.by_hour),
      digits: unit(quantity).digits + 1,
    };
  };
  return (
    <Pair>
      <BeforeAndAfter {...chart(t("Leakage"), "leakage_lps", "flow")} />
      <BeforeAndAfter
        {...chart(t("Critical pressure"), "min_pressure_m", "pressure")}
        limit={{ value: unit("pressure").show(minimum), label: t("Minimum") }}
      />
    </Pair>
  );
}
