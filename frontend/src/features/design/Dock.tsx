import { ChartNoAxesColumn, ChevronDown, ChevronUp } from "lucide-react";
import { useState } from "react";

import type { Geometry } from "@/features/map/geometry";
import type { OpenStudy } from "@/features/study/useOpenStudy";
import { adjust, useRoute } from "@/lib/route";
import { IconButton } from "@/ui/Button";
import { Empty, Loaded } from "@/ui/State";
import { Tabs } from "@/ui/Tabs";

import { DemandShare } from "./DemandShare";
import styles from "./Design.module.css";
import { DeviceTable } from "./DeviceTable";
import { type DistrictChoice, DistrictTable } from "./DistrictTable";
import { PressureByDesign, PressureByDistrict, PressureByHour } from "./PressureCharts";

const TABS = [
  { value: "designs", label: "Pressure by design" },
  { value: "pressures", label: "By district" },
  { value: "hours", label: "By hour" },
  { value: "demand", label: "Demand share" },
  { value: "districts", label: "Districts" },
  { value: "devices", label: "Valves and meters" },
] as const;

type Tab = (typeof TABS)[number]["value"];

interface Props {
  open: OpenStudy;
  geometry: Geometry | undefined;
  districts: DistrictChoice;
  device: string | undefined;
  onDevice: (id: string) => void;
}

function View({
  tab,
  open: { front, chosen, minimum, reports },
  geometry,
  districts,
  device,
  onDevice,
}: Props & { tab: Tab }) {
  if (!front || !chosen) {
    return (
      <Empty icon={ChartNoAxesColumn} title="No design to show">
        A design’s pressures, districts and devices appear here.
      </Empty>
    );
  }
  if (tab === "designs") {
    return (
      <PressureByDesign front={front} chosen={chosen} minimum={minimum} onChoose={(design) => adjust({ design })} />
    );
  }
  return (
    <Loaded query={reports} what="the design">
      {({ design, original }) =>
        ({
          pressures: <PressureByDistrict design={design} minimum={minimum} {...districts} />,
          hours: <PressureByHour design={design} original={original} minimum={minimum} />,
          demand: <DemandShare design={design} {...districts} />,
          districts: <DistrictTable design={design} {...districts} />,
          devices: geometry && (
            <DeviceTable
              design={design}
              geometry={geometry}
              district={districts.chosen}
              chosen={device}
              onChoose={onDevice}
            />
          ),
        })[tab]
      }
    </Loaded>
  );
}

/** The charts and tables under the map. */
export function Dock(props: Props) {
  const route = useRoute();
  const [open, setOpen] = useState(true);
  const tab = TABS.find(({ value }) => value === route.tab)?.value ?? "designs";
  return (
    <section className={styles.dock} data-open={open} aria-label="Charts and tables">
      <Tabs
        label="Views of the design"
        tabs={TABS}
        value={tab}
        onChange={(tab) => {
          setOpen(true);
          adjust({ tab });
        }}
        extra={
          <IconButton
            icon={open ? ChevronDown : ChevronUp}
            label={open ? "Hide the charts" : "Show the charts"}
            onClick={() => setOpen(!open)}
          />
        }
      >
        {open && <View key={tab} tab={tab} {...props} />}
      </Tabs>
    </section>
  );
}
