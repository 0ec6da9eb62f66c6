import { Infinity as Unlimited } from "lucide-react";

import type { Setpoint } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { BASE, type Option, pathThrough, referenceLine, TEXT, tooltip, valueAxis } from "@/features/charts/parts";
import { ACCENT, css, DANGER, MUTED, type Rgb, WHITE } from "@/lib/colour";
import { flow, metres, pressure, titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Empty } from "@/ui/State";

interface Limit {
  setpoint: Setpoint | null;
  /** The maximum theoretical flow, in L/s. */
  flow: number | null;
}

interface Curve extends Setpoint {
  name: string;
  colour: Rgb;
  flow: number;
}

function optionOf(curves: Curve[], main: Curve): Option {
  // Heads are drawn over the real one, so that curves can be compared even if their main sources differ.
  const samples = curves.flatMap((curve) => curve.curve.map((sample) => ({ curve, ...sample })));
  const describe = (at: number) => {
    const sample = samples[at];
    return (
      sample && {
        title: sample.curve.name,
        rows: [
          [t("Total demand"), flow(sample.demand_lps)],
          [t("Head needed at {source}", { source: sample.curve.source }), metres(sample.head_m)],
          [t("Real head"), metres(sample.curve.head_m)],
        ],
      }
    );
  };
  const place = (curve: Curve, { demand_lps, head_m }: Setpoint["curve"][number]) => [
    unit("flow").show(demand_lps),
    unit("length").show(head_m - curve.head_m + main.head_m),
  ];
  const pathOf = (curve: Curve) => curve.curve.map((sample) => place(curve, sample));
  const today: [number, number] = [unit("flow").show(main.demand_lps), unit("length").show(main.head_m)];
  return {
    ...BASE,
    grid: { ...BASE.grid, top: 18, right: 16 },
    tooltip: tooltip("item", describe),
    xAxis: { ...valueAxis(titled(t("Total demand"), "flow")), splitLine: { show: false } },
    yAxis: { ...valueAxis(titled(t("Head"), "length")), scale: true },
    series: [
      ...curves.map((curve) => pathThrough(pathOf(curve), curve.colour)),
      {
        type: "scatter",
        z: 5,
        data: samples.map(({ curve, ...sample }) => {
          const atLimit = Math.abs(sample.demand_lps / curve.flow - 1) < 1e-3;
          const [color, borderColor] = [css(atLimit ? curve.colour : WHITE), css(curve.colour)];
          return {
            value: place(curve, sample),
            symbolSize: atLimit ? 10 : 6,
            itemStyle: { color, borderColor, opacity: 1 },
          };
        }),
      },
      referenceLine(today, `${t("Real head")}: ${metres(main.head_m)}`, DANGER, "insideStartTop"),
      {
        type: "line",
        markLine: {
          silent: true,
          symbol: "none",
          data: [{ xAxis: today[0] }],
          lineStyle: { color: css(MUTED), type: "dotted" },
          label: { ...TEXT, distance: 2, formatter: () => `${t("Model’s demand")}: ${flow(main.demand_lps)}` },
        },
      },
    ],
  };
}

/** The source head that each total demand calls for. Where a curve meets the real head lies the maximum flow. */
export function SetpointChart({ original, design, minimum }: { original: Limit; design?: Limit; minimum: number }) {
  const curve = (name: string, colour: Rgb, limit: Limit | undefined): Curve[] =>
    limit?.setpoint && limit.flow !== null ? [{ ...limit.setpoint, name, colour, flow: limit.flow }] : [];
  const curves = design
    ? [...curve(t("Original"), MUTED, original), ...curve(t("Design"), ACCENT, design)]
    : curve(t("Network"), ACCENT, original);
  const main = curves.at(-1);
  if (!main) {
    return (
      <Empty icon={Unlimited} title={t("No maximum flow was found")}>
        {t("No demand makes the worst junction just meet {minimum}. A lower minimum pressure may give one.", {
          minimum: pressure(minimum),
        })}
      </Empty>
    );
  }
  return (
    <Figure
      label={t("Head needed at {source} to keep {minimum}", { source: main.source, minimum: pressure(minimum) })}
      keys={curves.map((curve) => [
        t("{name}: at most {flow}", { name: curve.name, flow: flow(curve.flow) }),
        curve.colour,
      ])}
      option={optionOf(curves, main)}
    />
  );
}
