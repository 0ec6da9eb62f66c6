import type { ReducingValve } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { lineChart } from "@/features/charts/lines";
import type { DesignContext } from "@/features/design/tabs";
import { clockHours } from "@/features/map/time";
import { Pair } from "@/features/study/charts";
import { seriesColour } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Swatch } from "@/ui/Swatch";
import { type Column, numberColumn, Table } from "@/ui/Table";

const HOURS = clockHours(24);

/** Each valve's setting through the day. Choosing a valve rings it, and draws its line alone. */
export function Schedules({ design, link, onLink }: DesignContext) {
  const valves = design.prvs ?? [];
  const { symbol, show } = unit("pressure");
  const colourOf = (valve: ReducingValve) => seriesColour(valves.indexOf(valve));
  const bound = (title: string, of: (...settings: number[]) => number) =>
    numberColumn<ReducingValve>({ title, unit: symbol, value: ({ settings_m }) => show(of(...settings_m)) }, 1);
  const varies = valves.some(({ settings_m }) => new Set(settings_m).size > 1);
  const columns: Column<ReducingValve>[] = [
    {
      title: t("Valve on"),
      text: true,
      value: ({ pipe }) => pipe,
      show: (valve) => <Swatch colour={colourOf(valve)}>{valve.pipe}</Swatch>,
    },
    { title: t("Work"), text: true, value: ({ existing }) => (existing ? t("Retune") : t("Fit|a valve")) },
    ...(varies ? [bound(t("Least"), Math.min), bound(t("Most"), Math.max)] : [bound(t("Setting|valve"), Math.min)]),
  ];
  const chosen = valves.filter(({ pipe }) => pipe === link);
  const lines = (chosen.length > 0 ? chosen : valves).map((valve) => ({
    name: valve.pipe,
    colour: colourOf(valve),
    values: HOURS.map((_, hour) => show(valve.settings_m[hour % valve.settings_m.length] ?? null)),
    stepped: true,
  }));
  return (
    <Pair>
      <Table
        label={t("Reducing valves")}
        columns={columns}
        rows={valves}
        keyOf={({ pipe }) => pipe}
        chosen={link}
        onChoose={onLink}
      />
      <Figure
        label={titled(t("Setting|valve"), "pressure")}
        option={lineChart({ x: t("Time of day"), y: "", categories: HOURS, lines, digits: 2 })}
      />
    </Pair>
  );
}
