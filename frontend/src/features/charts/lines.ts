import { css, DANGER, type Rgb } from "@/lib/colour";
import { number } from "@/lib/format";

import { BASE, categoryAxis, type Option, referenceLine, tooltip, valueAxis } from "./parts";

export interface Line {
  name: string;
  colour: Rgb;
  values: readonly (number | null)[];
  dashed?: boolean;
  /** Holds each value until the next. */
  stepped?: boolean;
}

interface Lines {
  x: string;
  /** Names the unit that the values are in. */
  y: string;
  categories: readonly string[];
  lines: readonly Line[];
  digits: number;
  limit?: { value: number; label: string };
  fromZero?: boolean;
}

/** Values along a row of categories, such as the hours of a day. */
export function lineChart({ x, y, categories, lines, digits, limit, fromZero }: Lines): Option {
  return {
    ...BASE,
    grid: { ...BASE.grid, right: limit ? 62 : 12, bottom: x ? 0 : 4 },
    tooltip: tooltip("axis", (at) => ({
      title: categories[at] ?? "",
      rows: lines.map(({ name, values }) => [name, number(values[at], digits)]),
    })),
    xAxis: categoryAxis(x, [...categories]),
    yAxis: { ...valueAxis(y), scale: !fromZero },
    series: [
      ...lines.map(({ name, colour, values, dashed, stepped }) => ({
        type: "line" as const,
        name,
        data: [...values],
        step: stepped && ("middle" as const),
        showSymbol: values.length < 3,
        itemStyle: { color: css(colour) },
        lineStyle: { color: css(colour), width: 2, type: dashed ? ("dashed" as const) : ("solid" as const) },
        emphasis: { disabled: true },
      })),
      ...(limit ? [referenceLine([0, limit.value], limit.label, DANGER, "end")] : []),
    ],
  };
}
