import type { DesignTabs } from "@/features/design/tabs";
import { t } from "@/lib/i18n";

import { ByHour } from "./ByHour";
import { Influences } from "./Influences";
import { Optimisers } from "./Optimisers";
import { Savings } from "./Savings";
import { Schedules } from "./Schedules";
import { Zones } from "./Zones";

/** The views of a pressure study, but for those that would be empty. */
export const pressureTabs: DesignTabs = (context) => {
  const { front, design } = context;
  const report = front.pressure;
  if (!report) return [];
  const props = { ...context, report };
  const views = [
    { value: "savings", label: t("Summary"), content: <Savings {...props} /> },
    !!design.prvs?.length && { value: "schedules", label: t("Schedules"), content: <Schedules {...props} /> },
    (design.by_hour?.length ?? 0) > 1 && {
      value: "savings-hours",
      label: t("By hour"),
      content: <ByHour {...props} />,
    },
    !!design.zones?.length && { value: "zones", label: t("Zones"), content: <Zones {...props} /> },
    !!report.influence?.length && { value: "influence", label: t("Influence"), content: <Influences {...props} /> },
    !!report.optimizers?.length && {
      value: "optimizers",
      label: t("Optimizers"),
      content: <Optimisers runs={report.optimizers} valves={report.compared_valves?.length ?? 0} />,
    },
  ];
  return [{ label: t("Savings"), views: views.filter((view) => view !== false) }];
};
