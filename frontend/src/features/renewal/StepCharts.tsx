import { useState } from "react";

import type { RenewalStep, WeightProgramme } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { valueAxis } from "@/features/charts/parts";
import { scatter } from "@/features/charts/scatter";
import type { DesignContext } from "@/features/design/tabs";
import { type Metric, titleOf } from "@/features/front/metrics";
import { curves, Pair } from "@/features/study/charts";
import { seriesColour } from "@/lib/colour";
import { figure as plain, t } from "@/lib/i18n";
import { Select } from "@/ui/Form";

import { COST, figuresOf, RESILIENCE, UNIFORMITY } from "./figures";

const tipOf = (step: RenewalStep, figures: readonly Metric[]) => ({
  title: t("Step {n}", { n: step.step }),
  rows: [...new Set(figures)].map(({ title, write }) => [title, write(step)]),
});

type Props = DesignContext & { steps: readonly RenewalStep[] };

function StepChart({ steps, chosen, onChoose, first }: Props & { first: Metric }) {
  const [name, setName] = useState<string>(first.name);
  const figures = figuresOf(steps);
  const figure = figures.find((one) => one.name === name) ?? first;
  const options = figures.map((one) => [one.name, titleOf(one)] as const);
  const known = steps.filter((step) => figure.value(step) !== null);
  const points = known.map((step) => ({
    x: step.step,
    y: figure.value(step) ?? 0,
    line: figure.name,
    chosen: step.design === chosen.key,
    tip: tipOf(step, [figure, COST]),
  }));
  const option = scatter({ x: t("Step"), y: figure.unit, points, wholeX: true });
  const xAxis = {
    ...valueAxis(t("Step")),
    min: 0,
    max: steps.at(-1)?.step,
    minInterval: 1,
    splitLine: { show: false },
  };
  return (
    <Figure
      label={t("By step")}
      option={{ ...option, xAxis }}
      onPick={(at) => onChoose(known[at]?.design ?? chosen.key)}
    >
      <Select aria-label={t("Figure to draw")} options={options} value={name} onChange={setName} />
    </Figure>
  );
}

/** Any two figures, step by step. */
export function StepCharts(props: Props) {
  return (
    <Pair>
      <StepChart {...props} first={RESILIENCE} />
      <StepChart {...props} first={UNIFORMITY} />
    </Pair>
  );
}

/** What the money buys under each weight of resilience. */
export function Weights({ weights }: { weights: readonly WeightProgramme[] }) {
  const chart = (figure: Metric) => {
    const lines = weights.map(({ resilience_weight: weight, steps }, at) => ({
      name: t("Weight {weight}", { weight }),
      key: plain(weight),
      colour: seriesColour(at),
      points: steps.map((step) => ({
        x: step.cost,
        y: figure.value(step) ?? 0,
        tip: tipOf(step, [COST, RESILIENCE, UNIFORMITY]),
      })),
    }));
    return (
      <Figure
        label={t("{figure}, by weight", { figure: figure.title })}
        keys={lines.map(({ key, colour }) => [key, colour])}
        option={curves({ x: COST.title, y: "", lines })}
      />
    );
  };
  return (
    <Pair>
      {chart(RESILIENCE)}
      {chart(UNIFORMITY)}
    </Pair>
  );
}
