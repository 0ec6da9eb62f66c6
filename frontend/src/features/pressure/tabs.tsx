import type { PressureReport } from "@/api/types";
import type { DesignContext, DesignTabs } from "@/features/design/tabs";
import { Hourly, Pair } from "@/features/study/charts";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { tabOf, view } from "@/ui/Dock";

import { Curves } from "./Curves";
import { Influences } from "./Influences";
import { Optimisers } from "./Optimisers";
import { Savings } from "./Savings";
import { Schedules } from "./Schedules";
import { Valves } from "./Valves";
import { Zones } from "./Zones";

/** Leakage, and the pressure at the worst junction, through the run. */
function ByHour({ report, ...context }: DesignContext & { report: PressureReport }) {
  const run = { ...context, startHour: report.start_hour };
  const limit = { value: unit("pressure").show(context.minimum), label: t("Minimum") };
  return (
    <Pair>
      <Hourly {...run} title={t("Leakage")} name="leakage_lps" quantity="flow" />
      <Hourly {...run} title={t("Critical pressure")} name="min_pressure_m" quantity="pressure" limit={limit} />
    </Pair>
  );
}

/** The views of a pressure study, but for those that would be empty. */
export const pressureTabs: DesignTabs = (context) => {
  const { front, design } = context;
  const report = front.pressure;
  if (!report) return [];
  const props = { ...context, report };
  return tabOf(t("Savings"), [
    view("savings", t("Summary"), <Savings {...props} />),
    !!design.fittings?.length && view("fittings", t("To build"), <Valves {...props} />),
    !!design.prvs?.length && view("schedules", t("Schedules"), <Schedules {...props} />),
    !!design.fittings?.some(({ curve }) => curve) && view("curves", t("By flow"), <Curves {...props} />),
    (design.by_hour?.length ?? 0) > 1 && view("savings-hours", t("By hour"), <ByHour {...props} />),
    !!design.zones?.length && view("zones", t("Zones"), <Zones {...props} />),
    !!report.influence?.length && view("influence", t("Influence"), <Influences {...props} />),
    !!report.optimizers?.length && view("optimizers", t("Optimizers"), <Optimisers {...report} />),
  ]);
};
