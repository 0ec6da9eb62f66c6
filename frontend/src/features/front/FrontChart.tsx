import { useMemo } from "react";

import type { Front } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import type { Option } from "@/features/charts/parts";
import { scatter } from "@/features/charts/scatter";

import type { FrontProps } from "./FrontTable";
import { type Metric, metric, metricsShown } from "./metrics";

/** The last two objectives are the axes. A third is written in each point, and joins the points that share it. */
function axesOf({ objectives }: Front) {
  const [y, x, group] = objectives.map((objective) => metric(objective.metric)).reverse();
  return { x: x ?? metric("valves"), y: y ?? metric("resilience_loss"), group };
}

function pareto(front: Front, chosenKey: string): Option {
  const { x, y, group } = axesOf(front);
  const shown = metricsShown(front.objectives);
  const name = ({ title, unit }: Metric) => (unit ? `${title} (${unit})` : title);
  const points = front.designs.map(({ id, key, metrics }) => ({
    x: x.value(metrics) ?? 0,
    y: y.value(metrics) ?? 0,
    chosen: key === chosenKey,
    label: group?.write(metrics),
    line: group?.write(metrics) ?? "",
    tip: { title: `Design ${id}`, rows: shown.map(({ title, write }) => [title, write(metrics)]) },
  }));
  // The original costs nothing, and a line at nothing would only flatten the front.
  const original = y.name === "cost" ? null : y.value(front.original.metrics);
  return scatter({ x: name(x), y: name(y), points, wholeX: x.digits === 0, original });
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
