import { lazy } from "react";

import type { DesignReport, Original } from "@/api/types";
import { SetpointChart } from "@/features/capacity/SetpointChart";
import { designName, designsOf } from "@/features/front/designs";
import { CostChart } from "@/features/front/FrontChart";
import { FrontTable } from "@/features/front/FrontTable";
import { metricsOf } from "@/features/front/metrics";
import { Hourly } from "@/features/study/charts";
import { t } from "@/lib/i18n";
import { type DockTab, tabOf, view } from "@/ui/Dock";

import { ConnectionTable } from "./ConnectionTable";
import { DemandShare } from "./DemandShare";
import { DeviceTable, MeterTable } from "./DeviceTable";
import { BalanceTable, DistrictTable, OperationTable } from "./DistrictTable";
import { Indicators } from "./Indicators";
import { LeakageByDistrict } from "./Leakage";
import { MeasurementTable } from "./MeasurementTable";
import { PressureByDesign, PressureByDistrict, PressureByHour } from "./PressureCharts";
import type { DesignContext } from "./tabs";

const FlowDiagram = lazy(() => import("./FlowDiagram"));

const curveOf = ({ setpoint, metrics }: Original | DesignReport) => ({ setpoint, flow: metrics.capacity_lps });

/** The views of any design. One that is being adjusted is not on the front, so it has no views of that. */
export function generalTabs(context: DesignContext, adjusted: boolean): DockTab[] {
  const { front, chosen, design, original, minimum, districts, onChoose } = context;
  const ofFront = { front, chosen, onChoose };
  const ofDistricts = { design, ...districts };

  const divided = design.by_district.length > 0;
  const measured = design.by_district.some(({ measurement }) => measurement);
  const leaks = original.metrics.leakage_m3_per_day > 0;
  const timed = design.pressures.by_hour.length > 1;
  const amongSavings = !!front.pressure && !adjusted; // A pressure study's own tab has its leakage by hour.

  const pressures = tabOf(t("Pressures"), [
    !adjusted && view("designs", t("By design"), <PressureByDesign {...ofFront} minimum={minimum} />),
    divided && view("pressures", t("By district"), <PressureByDistrict {...ofDistricts} minimum={minimum} />),
    view("hours", t("By hour"), <PressureByHour {...context} />),
  ]);
  const byDistrict = tabOf(t("Districts"), [
    view("districts", t("Sizes|districts"), <DistrictTable {...ofDistricts} />),
    measured && view("measurement", t("Measurement"), <MeasurementTable {...ofDistricts} />),
    view("summary", t("Operation"), <OperationTable {...ofDistricts} />),
    view("balance", t("Water balance"), <BalanceTable {...ofDistricts} />),
    view("connections", t("Inlets and outlets"), <ConnectionTable {...context} />),
    view("flows", t("Flows"), <FlowDiagram {...ofDistricts} />),
    view("demand", t("Demand share"), <DemandShare {...ofDistricts} />),
  ]);
  const leakageByHour = (
    <Hourly {...context} title={t("The whole network’s leakage")} name="leakage_lps" quantity="flow" />
  );
  const leakage = tabOf(t("Leakage"), [
    divided && view("leakage-districts", t("By district"), <LeakageByDistrict {...ofDistricts} original={original} />),
    timed && !amongSavings && view("leakage", t("By hour"), leakageByHour),
  ]);
  const own = { name: adjusted ? t("Adjusted") : designName(chosen), metrics: design.metrics };
  const before = { name: t("Original"), metrics: original.metrics };
  const table = (
    <FrontTable label={t("Indicators of all designs")} metrics={metricsOf(designsOf(front))} {...ofFront} />
  );
  const setpoint = <SetpointChart minimum={minimum} original={curveOf(original)} design={curveOf(design)} />;
  const indicators = tabOf(t("Indicators"), [
    view("indicators", t("This design"), <Indicators design={own} against={before} />),
    !adjusted && view("all", t("All designs"), table),
    !adjusted && view("setpoint", t("Capacity"), setpoint),
    !adjusted && view("cost", t("Cost of capacity"), <CostChart {...ofFront} />),
  ]);
  const devices = tabOf(t("Devices"), [
    view("devices", t("All devices"), <DeviceTable {...context} />),
    !!design.metering?.length && view("meters", t("Meters"), <MeterTable {...context} />),
  ]);
  return [...pressures, ...(divided ? byDistrict : []), ...(leaks ? leakage : []), ...devices, ...indicators];
}
