import type { FlowCurve } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { BASE, type Option, pathThrough, valueAxis } from "@/features/charts/parts";
import type { DesignContext } from "@/features/design/tabs";
import { Pair } from "@/features/study/charts";
import { ACCENT, css, MUTED } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { amountColumn, type Column, Table } from "@/ui/Table";

import { along, formulaOf } from "./curve";

type Row = FlowCurve & { pipe: string };

function curveChart(curve: FlowCurve): Option {
  const shown = (points: readonly (readonly number[])[]) =>
    points.map(([flow = 0, pressure = 0]) => [unit("flow").show(flow), unit("pressure").show(pressure)]);
  return {
    ...BASE,
    grid: { ...BASE.grid, right: 16 },
    xAxis: { ...valueAxis(titled(t("Flow"), "flow")), scale: true },
    yAxis: { ...valueAxis(""), scale: true, minInterval: 0.1 },
    series: [
      pathThrough(shown(along(curve)), ACCENT),
      { type: "scatter", data: shown(curve.points), symbolSize: 6, silent: true, itemStyle: { color: css(MUTED) } },
    ],
  };
}

/** Each valve's outlet pressure against its flow, for a flow-modulated controller, and how well that fits. */
export function Curves({ design, link, onLink }: DesignContext) {
  const rows = (design.fittings ?? []).flatMap(({ pipe, curve }) => (curve ? [{ pipe, ...curve }] : []));
  const chosen = rows.find(({ pipe }) => pipe === link) ?? rows[0];
  if (!chosen) return null;
  const error = (title: string, value: (row: Row) => number) => amountColumn("pressure", { title, value }, 1);
  const columns: Column<Row>[] = [
    { title: t("Valve on"), text: true, value: ({ pipe }) => pipe },
    error(t("RMS error"), ({ rms_error_m }) => rms_error_m),
    error(t("Most too low"), ({ most_under_m }) => most_under_m),
    error(t("Most too high"), ({ most_over_m }) => most_over_m),
  ];
  return (
    <Pair>
      <Table
        label={t("Curves against flow")}
        columns={columns}
        rows={rows}
        keyOf={({ pipe }) => pipe}
        chosen={chosen.pipe}
        onChoose={onLink}
      />
      <Figure label={titled(t("Outlet pressure"), "pressure")} option={curveChart(chosen)}>
        <span>{formulaOf(chosen)}</span>
      </Figure>
    </Pair>
  );
}
