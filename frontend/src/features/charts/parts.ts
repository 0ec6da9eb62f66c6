/** What all charts share: their look, their axes and their tooltips. */
import type { BarSeriesOption, BoxplotSeriesOption, LineSeriesOption, ScatterSeriesOption } from "echarts/charts";
import type { GridComponentOption, MarkLineComponentOption, TooltipComponentOption } from "echarts/components";
import type { ComposeOption } from "echarts/core";

import { css, FONT, INK, LINE, MUTED, NEUTRAL, type Rgb } from "@/lib/colour";
import { language } from "@/lib/i18n";

import styles from "./Chart.module.css";

export type Option = ComposeOption<
  | BarSeriesOption
  | BoxplotSeriesOption
  | LineSeriesOption
  | ScatterSeriesOption
  | GridComponentOption
  | MarkLineComponentOption
  | TooltipComponentOption
>;

export const TEXT = { color: css(MUTED), fontSize: 11 };

export const BASE = {
  animation: false,
  textStyle: { fontFamily: FONT },
  grid: { left: 0, right: 8, top: 12, bottom: 0, outerBoundsMode: "same", outerBoundsContain: "all" },
} satisfies Option;

const axis = (name: string) => ({
  name,
  nameLocation: "middle" as const,
  nameGap: 22,
  nameTextStyle: TEXT,
  axisLabel: { ...TEXT, hideOverlap: true },
  axisTick: { show: false },
});

const ticks = new Intl.NumberFormat(language, { maximumSignificantDigits: 8 });

export const valueAxis = (name: string) => ({
  ...axis(name),
  type: "value" as const,
  splitNumber: 4,
  axisLabel: { ...TEXT, hideOverlap: true, formatter: (value: number) => ticks.format(value) },
  axisLine: { show: false },
  splitLine: { lineStyle: { color: css(LINE) } },
});

export const categoryAxis = (name: string, data: string[]) => ({
  ...axis(name),
  type: "category" as const,
  data,
  // Categories are thinned at an even interval already. To hide overlaps as well would leave uneven gaps.
  axisLabel: TEXT,
  axisLine: { onZero: false, lineStyle: { color: css(NEUTRAL) } },
});

/** A line that joins points, and does not answer the pointer. */
export function pathThrough(data: number[][], colour: Rgb, width = 2): LineSeriesOption {
  return { type: "line", data, symbol: "none", silent: true, lineStyle: { color: css(colour), width } };
}

/** A dashed level across the chart. It hangs on an unseen point, which keeps it within the axis. */
export function referenceLine(
  through: [x: number, y: number],
  label: string,
  colour: Rgb,
  position: "end" | "insideStartTop",
): ScatterSeriesOption {
  return {
    type: "scatter",
    data: [through],
    symbolSize: 0,
    silent: true,
    tooltip: { show: false },
    markLine: {
      silent: true,
      symbol: "none",
      precision: 6,
      data: [{ yAxis: through[1] }],
      lineStyle: { color: css(colour), type: "dashed" },
      label: { ...TEXT, color: css(colour), lineHeight: 13, position, formatter: () => label },
    },
  };
}

export interface Tip {
  title: string;
  rows: readonly (readonly string[])[];
}

/** Built from elements, since ECharts would read a string as markup. */
function tipElement({ title, rows }: Tip): HTMLElement {
  const [card, table] = [document.createElement("div"), document.createElement("table")];
  card.className = styles.tooltip ?? "";
  card.append(Object.assign(document.createElement("strong"), { textContent: title }), table);
  for (const cells of rows) {
    const row = table.insertRow();
    for (const cell of cells) row.insertCell().textContent = cell;
  }
  return card;
}

/** A tooltip for each point (`item`) or category (`axis`), described by its position. */
export function tooltip(
  trigger: "item" | "axis",
  describe: (index: number) => Tip | undefined,
): TooltipComponentOption {
  return {
    trigger,
    appendTo: "body",
    confine: true,
    transitionDuration: 0,
    padding: [6, 10],
    borderColor: css(LINE),
    textStyle: { color: css(INK), fontSize: 12 },
    axisPointer: { type: "shadow", shadowStyle: { color: css(INK), opacity: 0.05 } },
    formatter: (hovered) => {
      const tip = describe([hovered].flat()[0]?.dataIndex ?? -1);
      return tip ? tipElement(tip) : "";
    },
  };
}
