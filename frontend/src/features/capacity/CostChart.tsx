import { CircleSlash } from "lucide-react";

import { Figure } from "@/features/charts/Figure";
import { scatter } from "@/features/charts/scatter";
import type { FrontProps } from "@/features/front/FrontTable";
import { metric } from "@/features/front/metrics";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Empty } from "@/ui/State";

const SHOWN = ["cost", "capacity_lps", "meters", "valves"];

/** What each design of a study costs, against the flow that it can carry. */
export function CostChart({ front, chosen, onChoose }: FrontProps) {
  const designs = front.designs.filter(({ metrics }) => metrics.capacity_lps !== null);
  if (designs.length === 0) return <Empty icon={CircleSlash} title={t("No design has a maximum flow")} />;
  const points = designs.map(({ id, key, metrics }) => ({
    x: unit("flow").show(metrics.capacity_lps ?? 0),
    y: metrics.cost,
    chosen: key === chosen.key,
    tip: {
      title: t("Design {id}", { id }),
      rows: SHOWN.map(metric).map(({ title, write }) => [title, write(metrics)]),
    },
  }));
  return (
    <Figure
      label={t("Each design’s cost against its capacity: lower right is better")}
      option={scatter({ x: titled(t("Maximum flow"), "flow"), y: t("Cost"), points })}
      onPick={(at) => onChoose(designs[at]?.key ?? chosen.key)}
    />
  );
}
