import { CircleSlash } from "lucide-react";
import { useMemo } from "react";

import type { Front, FrontDesign } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import type { Option } from "@/features/charts/parts";
import { rampColour, RampKey } from "@/features/charts/ramp";
import { scatter } from "@/features/charts/scatter";
import { PRESENTATIONS } from "@/features/study/kinds";
import { DANGER } from "@/lib/colour";
import { number, withUnit } from "@/lib/format";
import { t } from "@/lib/i18n";
import { Empty } from "@/ui/State";

import { shadedBy, tradeOf } from "./axes";
import { designName, designsOf } from "./designs";
import type { FrontProps } from "./FrontTable";
import { allReadable, briefly, type Metric, metric, metricsShown, titleOf } from "./metrics";

interface Axes {
  x: Metric;
  y: Metric;
}

/** In percentage points. Over less, small differences would look as large as light and dark. */
const LEAST_SPAN_OF_SHARE = 20;

/** What colours the points, if anything does, and the range of its ramp. */
function shadeOf(front: Front, { x, y }: Axes) {
  const name = shadedBy(front, [x.name, y.name]);
  if (!name) return undefined;
  const { title, unit, value } = metric(name);
  const values = designsOf(front).map(({ metrics }) => value(metrics) ?? 0);
  const leastSpan = name === "readable_share" ? LEAST_SPAN_OF_SHARE : 1;
  const high = Math.max(...values, leastSpan);
  const low = Math.min(...values, high - leastSpan);
  const needsKey = name !== "readable_share" || !allReadable(designsOf(front));
  return {
    key: needsKey && { title, low: withUnit(number(low), unit), high: withUnit(number(high), unit) },
    colour: ({ metrics }: FrontDesign) => rampColour(((value(metrics) ?? 0) - low) / (high - low)),
  };
}

function pareto(front: Front, drawn: FrontDesign[], { x, y }: Axes, chosenKey: string, kept: FrontDesign[]): Option {
  const { price, prize } = tradeOf(front);
  const shade = shadeOf(front, { x, y });
  // Of isolated districts, the number is written in each point, and joins those that share it.
  const grouped = !shade && front.objectives.some(({ metric }) => metric === "districts");
  // A later step of an audit may cost less, so a line through its designs would zigzag.
  const joined =
    !PRESENTATIONS[front.kind]?.startsFromToday && (front.sequence || (!shade && x.name === price && y.name === prize));
  const devices = shade ? ["meters", "source_meters", "valves"].map(metric) : [];
  const shown = [...new Set([...metricsShown(front), ...devices, x, y].map(({ name }) => name))].map(metric);
  const points = drawn.map((design) => {
    const { key, metrics, starred } = design;
    const [own, label] = [front.own.includes(design), grouped ? String(metrics.districts) : undefined];
    return {
      x: x.value(metrics) ?? 0,
      y: y.value(metrics) ?? 0,
      chosen: key === chosenKey,
      faint: !kept.includes(design),
      flagged: !!design.breaks,
      special: starred || own,
      fill: shade?.colour(design),
      label,
      line: joined && !own ? (label ?? "") : undefined,
      tip: { title: designName(design), rows: shown.map(({ title, write }) => [title, write(metrics)]) },
    };
  });
  // The original has no devices and costs nothing, and a line at nothing would only flatten the front.
  const before = y.value(front.original.metrics);
  return scatter({
    x: titleOf(x),
    y: titleOf(briefly(y)),
    points,
    wholeX: x.digits === 0,
    original: before === 0 ? null : before,
  });
}

interface Props extends FrontProps, Axes {
  /** The others are drawn faint. */
  kept: FrontDesign[];
  caption?: string;
}

export function FrontChart({ front, chosen, onChoose, x, y, kept, caption }: Props) {
  const drawn = useMemo(
    () => designsOf(front).filter(({ metrics }) => x.value(metrics) !== null && y.value(metrics) !== null),
    [front, x, y],
  );
  const option = useMemo(
    () => pareto(front, drawn, { x, y }, chosen.key, kept),
    [front, drawn, x, y, chosen.key, kept],
  );
  const shade = shadeOf(front, { x, y });
  return (
    <Figure
      label={caption ?? t("Front: {y} against {x}", { x: x.title, y: y.title })}
      quiet={!caption}
      keys={drawn.some(({ breaks }) => breaks) ? [[t("Breaks a safeguard"), DANGER]] : []}
      option={option}
      onPick={(at) => onChoose(drawn[at]?.key ?? chosen.key)}
    >
      {shade?.key && <RampKey {...shade.key} />}
    </Figure>
  );
}

const COST_AXES = { x: metric("capacity_lps"), y: metric("cost") };

/** What each design of a study costs, against the flow that it can carry. */
export function CostChart(props: FrontProps) {
  const kept = designsOf(props.front).filter(({ metrics }) => metrics.capacity_lps !== null);
  if (kept.length === 0) return <Empty icon={CircleSlash} title={t("No design has a maximum flow")} />;
  const caption = t("Each design’s cost against its capacity: lower right is better");
  return <FrontChart {...props} {...COST_AXES} kept={kept} caption={caption} />;
}
