import { useMemo, useState } from "react";

import type { PressureReport, Zone } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { clockHours } from "@/features/map/time";
import { BeforeAndAfter, Pair } from "@/features/study/charts";
import { DANGER } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { type Column, numberColumn, Table } from "@/ui/Table";

/** The junction that holds back each zone's valves, and its pressure through the day. */
export function Zones({ design, report }: DesignContext & { report: PressureReport }) {
  const { zones } = design;
  const [picked, pick] = useState<string>();
  const zone = zones?.find(({ critical_junction }) => critical_junction === picked) ?? zones?.[0];
  useOverlay(
    useMemo(() => {
      const nodes = zones?.map(({ critical_junction }) => critical_junction);
      return {
        marks: [{ label: t("Critical junction"), colour: DANGER, nodes, pixels: 10 }],
        rings: zone && { nodes: [zone.critical_junction], links: zone.valves },
      };
    }, [zones, zone]),
  );
  if (!zones || !zone) return null;
  const [pressure, volume] = [unit("pressure"), unit("daily_volume")];
  const saved = (row: Zone) => volume.show(row.leakage_before_m3_per_day - row.leakage_after_m3_per_day);
  const columns: Column<Zone>[] = [
    { title: t("Critical junction"), text: true, value: ({ critical_junction }) => critical_junction },
    numberColumn({ title: t("Junctions"), value: ({ junctions }) => junctions }),
    numberColumn({ title: t("Saved|water"), unit: volume.symbol, value: saved }, 1),
    {
      title: t("Valves"),
      value: ({ valves }) => valves.length,
      show: ({ valves }) => <span title={valves.join(", ")}>{valves.length}</span>,
    },
  ];
  return (
    <Pair>
      <Table
        label={t("Zones")}
        columns={columns}
        rows={zones}
        keyOf={({ critical_junction }) => critical_junction}
        chosen={zone.critical_junction}
        onChoose={pick}
      />
      <BeforeAndAfter
        label={titled(t("Critical pressure"), "pressure")}
        hours={clockHours(zone.before_m.length, report.start_hour)}
        before={zone.before_m.map(pressure.show)}
        after={zone.after_m.map(pressure.show)}
        digits={2}
        limit={{ value: pressure.show(zone.floor_m), label: t("Minimum") }}
      />
    </Pair>
  );
}
