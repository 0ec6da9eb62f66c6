import { ChartNoAxesColumn } from "lucide-react";

import { CostChart } from "@/features/capacity/CostChart";
import { SetpointChart } from "@/features/capacity/SetpointChart";
import type { Geometry } from "@/features/map/geometry";
import type { OpenStudy } from "@/features/study/useOpenStudy";
import { adjust } from "@/lib/route";
import { Dock } from "@/ui/Dock";
import { Empty, Loaded } from "@/ui/State";

import { ConnectionTable } from "./ConnectionTable";
import { DemandShare } from "./DemandShare";
import { DeviceTable } from "./DeviceTable";
import { BalanceTable, type DistrictChoice, DistrictTable } from "./DistrictTable";
import { IndicatorsOfAll, IndicatorsOfOne } from "./Indicators";
import { PressureByDesign, PressureByDistrict, PressureByHour } from "./PressureCharts";

const view = <V extends string>(value: V, label: string) => ({ value, label });

const TABS = [
  {
    label: "Pressures",
    views: [view("designs", "By design"), view("pressures", "By district"), view("hours", "By hour")],
  },
  { label: "Districts", views: [view("districts", "Sizes"), view("demand", "Demand share")] },
  { label: "Water balance", views: [view("balance", "By district"), view("connections", "By meter")] },
  { label: "Devices", views: [view("devices", "Devices")] },
  { label: "Indicators", views: [view("indicators", "This design"), view("all", "All designs")] },
  { label: "Capacity", views: [view("setpoint", "Setpoint"), view("cost", "Cost")] },
] as const;

interface Props {
  open: OpenStudy;
  geometry: Geometry | undefined;
  districts: DistrictChoice;
  device: string | undefined;
  onDevice: (id: string) => void;
}

function View({ view, open, geometry, districts, device, onDevice }: Props & { view: string }) {
  const { front, chosen, minimum, reports } = open;
  if (!front || !chosen) {
    return (
      <Empty icon={ChartNoAxesColumn} title="No design to show">
        A design’s pressures, districts and devices appear here.
      </Empty>
    );
  }
  const ofFront = { front, chosen, onChoose: (design: string) => adjust({ design }) };
  if (view === "designs") return <PressureByDesign {...ofFront} minimum={minimum} />;
  if (view === "indicators") return <IndicatorsOfOne {...ofFront} />;
  if (view === "all") return <IndicatorsOfAll {...ofFront} />;
  if (view === "cost") return <CostChart {...ofFront} />;
  const links = { district: districts.chosen, chosen: device, onChoose: onDevice };
  return (
    <Loaded query={reports} what="the design">
      {({ design, original }) =>
        ({
          pressures: <PressureByDistrict design={design} minimum={minimum} {...districts} />,
          hours: <PressureByHour design={design} original={original} minimum={minimum} />,
          demand: <DemandShare design={design} {...districts} />,
          districts: <DistrictTable design={design} {...districts} />,
          balance: <BalanceTable design={design} {...districts} />,
          connections: <ConnectionTable design={design} colours={districts.colours} {...links} />,
          devices: geometry && <DeviceTable design={design} geometry={geometry} {...links} />,
          setpoint: (
            <SetpointChart
              minimum={minimum}
              original={{ setpoint: original.setpoint, flow: original.metrics.capacity_lps }}
              design={{ setpoint: design.setpoint, flow: design.metrics.capacity_lps }}
            />
          ),
        })[view]
      }
    </Loaded>
  );
}

export function DesignDock(props: Props) {
  return (
    <Dock<string> label="Charts and tables" tabs={TABS}>
      {(view) => <View view={view} {...props} />}
    </Dock>
  );
}
