import { useMemo } from "react";

import type { Front, FrontDesign } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { BASE, type Option, referenceLine, tooltip, valueAxis } from "@/features/charts/parts";
import { ACCENT, css, mix, MUTED, WHITE } from "@/lib/colour";

import type { FrontProps } from "./FrontTable";
import { metric, metricsShown } from "./metrics";

/** The last two objectives are the axes. A third is written in each point, and joins the points that share it. */
function axesOf({ objectives }: Front) {
  const [y, x, group] = objectives.map((objective) => metric(objective.metric)).reverse();
  return { x: x ?? metric("valves"), y: y ?? metric("resilience_loss"), group };
}

function pareto(front: Front, chosenKey: string): Option {
  const { designs } = front;
  const { x, y, group } = axesOf(front);
  const point = ({ metrics }: FrontDesign) => [x.value(metrics) ?? 0, y.value(metrics) ?? 0];
  const groupOf = ({ metrics }: FrontDesign) => group?.write(metrics) ?? "";
  const axis = ({ title, unit }: typeof x) => ({ ...valueAxis(unit ? `${title} (${unit})` : title), scale: true });
  const original = y.value(front.original.metrics);
  const size = group ? 15 : designs.length > 30 ? 7 : 9;

  const describe = (at: number) => {
    const design = designs[at];
    return (
      design && {
        title: `Design ${design.id}`,
        rows: metricsShown(front.objectives).map(({ title, write }) => [title, write(design.metrics)]),
      }
    );
  };
  const lines = [...new Set(designs.map(groupOf))].map((name) => ({
    type: "line" as const,
    data: designs.filter((design) => groupOf(design) === name).map(point),
    symbol: "none",
    silent: true,
    lineStyle: { color: css(mix(ACCENT, WHITE, 0.65)), width: 1.5 },
  }));
  const points = designs.map((design) => {
    const chosen = design.key === chosenKey;
    return {
      value: point(design),
      symbolSize: chosen ? size + 5 : size,
      itemStyle: { color: css(chosen ? ACCENT : WHITE), borderColor: css(ACCENT), borderWidth: 1.5, opacity: 1 },
      label: { show: !!group, formatter: () => groupOf(design), fontSize: 10, color: css(chosen ? WHITE : ACCENT) },
    };
  });
  return {
    ...BASE,
    grid: { ...BASE.grid, right: 12 },
    tooltip: tooltip("item", describe),
    xAxis: { ...axis(x), minInterval: x.digits === 0 ? 1 : undefined, splitLine: { show: false } },
    yAxis: axis(y),
    series: [
      ...lines,
      { type: "scatter", data: points, z: 5 },
      // The chosen point is drawn again on top, where close neighbours cannot cover it.
      { type: "scatter", data: points.filter((_, at) => designs[at]?.key === chosenKey), z: 6, silent: true },
      ...(original === null
        ? []
        : [referenceLine([points[0]?.value[0] ?? 0, original], "Original", MUTED, "insideStartTop")]),
    ],
  };
}

export function FrontChart({ front, chosen, onChoose }: FrontProps) {
  const option = useMemo(() => pareto(front, chosen.key), [front, chosen.key]);
  const { group } = axesOf(front);
  return (
    <Figure
      label={`Pareto front: lower left is better${group ? `; each point shows its ${group.title.toLowerCase()}` : ""}`}
      option={option}
      onPick={(at) => onChoose(front.designs[at]?.key ?? chosen.key)}
    />
  );
}
