import { lazy } from "react";

import { CostChart } from "@/features/capacity/CostChart";
import { SetpointChart } from "@/features/capacity/SetpointChart";
import { designName, designsOf } from "@/features/front/designs";
import { FrontTable } from "@/features/front/FrontTable";
import { metricsOf } from "@/features/front/metrics";
import { t } from "@/lib/i18n";

import { ConnectionTable } from "./ConnectionTable";
import { DemandShare } from "./DemandShare";
import { DeviceTable } from "./DeviceTable";
import { BalanceTable, DistrictTable, OperationTable } from "./DistrictTable";
import { Indicators } from "./Indicators";
import { LeakageByDistrict, LeakageByHour } from "./Leakage";
import { PressureByDesign, PressureByDistrict, PressureByHour } from "./PressureCharts";
import type { DesignContext, DesignTab, DesignView } from "./tabs";

const FlowDiagram = lazy(() => import("./FlowDiagram"));

const view = (value: string, label: string, content: DesignView["content"]): DesignView => ({ value, label, content });

/** The views of any design. One that is being adjusted is not on the front, so it has no views of that. */
export function generalTabs(context: DesignContext, adjusted: boolean): DesignTab[] {
  const { front, chosen, design, original, minimum, geometry, districts, onChoose } = context;
  const ofFront = { front, chosen, onChoose };
  const ofDistricts = { design, ...districts };
  const links = { design, district: districts.chosen, chosen: context.link, onChoose: context.onLink };
  const [divided, leaks] = [design.by_district.length > 0, original.metrics.leakage_m3_per_day > 0];
  const only = (shown: boolean, ...views: DesignView[]) => (shown ? views : []);
  const curveOf = ({ setpoint, metrics }: Pick<typeof design, "setpoint" | "metrics">) => ({
    setpoint,
    flow: metrics.capacity_lps,
  });

  const pressures = [
    ...only(!adjusted, view("designs", t("By design"), <PressureByDesign {...ofFront} minimum={minimum} />)),
    ...only(divided, view("pressures", t("By district"), <PressureByDistrict {...ofDistricts} minimum={minimum} />)),
    view("hours", t("By hour"), <PressureByHour design={design} original={original} minimum={minimum} />),
  ];
  const byDistrict = only(
    divided,
    view("districts", t("Sizes|districts"), <DistrictTable {...ofDistricts} />),
    view("summary", t("Operation"), <OperationTable {...ofDistricts} />),
    view("balance", t("Water balance"), <BalanceTable {...ofDistricts} />),
    view("connections", t("Inlets and outlets"), <ConnectionTable {...links} colours={districts.colours} />),
    view("flows", t("Flows"), <FlowDiagram {...ofDistricts} />),
    view("demand", t("Demand share"), <DemandShare {...ofDistricts} />),
  );
  const leakage = [
    ...only(
      leaks && divided,
      view("leakage-districts", t("By district"), <LeakageByDistrict {...ofDistricts} original={original} />),
    ),
    ...only(
      leaks && design.pressures.by_hour.length > 1,
      view("leakage", t("By hour"), <LeakageByHour design={design} original={original} />),
    ),
  ];
  const indicators = [
    view(
      "indicators",
      t("This design"),
      <Indicators
        design={{ name: adjusted ? t("Adjusted") : designName(chosen), metrics: design.metrics }}
        against={{ name: t("Original"), metrics: original.metrics }}
      />,
    ),
    ...only(
      !adjusted,
      view(
        "all",
        t("All designs"),
        <FrontTable label={t("Indicators of all designs")} metrics={metricsOf(designsOf(front))} {...ofFront} />,
      ),
      view(
        "setpoint",
        t("Capacity"),
        <SetpointChart minimum={minimum} original={curveOf(original)} design={curveOf(design)} />,
      ),
      view("cost", t("Cost of capacity"), <CostChart {...ofFront} />),
    ),
  ];
  return [
    { label: t("Pressures"), views: pressures },
    { label: t("Districts"), views: byDistrict },
    { label: t("Leakage"), views: leakage },
    { label: t("Devices"), views: [view("devices", t("Devices"), <DeviceTable {...links} geometry={geometry} />)] },
    { label: t("Indicators"), views: indicators },
  ].filter(({ views }) => views.length > 0);
}
