import type { Fitting, FlowCurve } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { BASE, type Option, pathThrough, valueAxis } from "@/features/charts/parts";
import type { DesignContext } from "@/features/design/tabs";
import { Pair } from "@/features/study/charts";
import { ACCENT, css, MUTED } from "@/lib/colour";
import { amount, number, titled } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { unit } from "@/lib/units";
import { Badge } from "@/ui/Notice";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

import { along, formulaOf } from "./curve";
import styles from "./Pressure.module.css";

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

function Advice({ valve }: { valve: Fitting }) {
  const { curve, kv, warnings } = valve;
  return (
    <div className={styles.advice}>
      <strong>{t("Valve on {pipe}", { pipe: valve.pipe })}</strong>
      {warnings.map((warning) => (
        <p key={warning} data-warning>
          {told(warning, valve)}
        </p>
      ))}
      {warnings.length === 0 && <p>{t("One plain valve will do.")}</p>}
      {curve && (
        <details>
          <summary>{t("For the supplier")}</summary>
          <p>
            {t("Flow from {least} to {most}, at up to {velocity}.", {
              least: amount("flow", valve.least_flow_lps),
              most: amount("flow", valve.greatest_flow_lps),
              velocity: amount("velocity", valve.velocity_m_per_s),
            })}{" "}
            {kv == null ? t("At times it is wide open.") : t("Kv of at least {kv}.", { kv: number(kv, 1) })}
          </p>
          <p>{formulaOf(curve)}</p>
          <p>
            {t("The curve gives up to {under} too little, and {over} too much.", {
              under: amount("pressure", curve.most_under_m, 2),
              over: amount("pressure", curve.most_over_m, 2),
            })}
          </p>
        </details>
      )}
    </div>
  );
}

/** What to build at each valve. The chosen one shows its warnings, and its curve for a flow-modulated controller. */
export function Valves({ design, link, onLink }: DesignContext) {
  const valves = design.fittings ?? [];
  const valve = valves.find(({ pipe }) => pipe === link) ?? valves[0];
  if (!valve) return null;
  const bypass = amountColumn<Fitting>("diameter", { title: t("Bypass"), value: ({ bypass_mm }) => bypass_mm });
  const stages = numberColumn<Fitting>({ title: t("Stages"), value: ({ stages }) => stages });
  const columns: Column<Fitting>[] = [
    {
      title: t("Valve on"),
      text: true,
      value: ({ pipe }) => pipe,
      show: ({ pipe, warnings: { length } }) => (
        <>
          {pipe}{" "}
          {length > 0 && (
            <Badge tone="warning" title={plural(length, "{n} warning", "{n} warnings")}>
              {length}
            </Badge>
          )}
        </>
      ),
    },
    amountColumn("diameter", { title: t("Size|of a valve"), value: ({ size_mm }) => size_mm }),
    ...(valves.some(({ bypass_mm }) => bypass_mm) ? [bypass] : []),
    ...(valves.some(({ stages }) => stages > 1) ? [stages] : []),
    amountColumn("money", { title: t("Cost"), value: ({ cost }) => cost }),
  ];
  return (
    <Pair>
      <Table
        label={t("Valves to build")}
        columns={columns}
        rows={valves}
        keyOf={({ pipe }) => pipe}
        chosen={valve.pipe}
        onChoose={onLink}
      />
      <Advice valve={valve} />
      {valve.curve && <Figure label={titled(t("Outlet pressure"), "pressure")} option={curveChart(valve.curve)} />}
    </Pair>
  );
}
