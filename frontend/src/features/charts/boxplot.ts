import type { Box } from "@/api/types";
import { css, DANGER, mix, type Rgb, WHITE } from "@/lib/colour";
import { pressure, titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";

import { BASE, categoryAxis, type Option, referenceLine, tooltip, valueAxis } from "./parts";

export interface BoxSeries {
  name: string;
  boxes: readonly { box: Box | null | undefined; colour: Rgb; strong?: boolean; faint?: boolean }[];
}

interface Boxplot {
  axis: string;
  categories: readonly { label: string; title: string }[];
  series: readonly BoxSeries[];
  minimum: number;
}

const FIVE_NUMBERS = [
  [t("Highest"), "high"],
  [t("Upper quartile"), "q3"],
  [t("Median"), "median"],
  [t("Lower quartile"), "q1"],
  [t("Lowest"), "low"],
] as const;

/** Pressure boxplots by category, with the minimum pressure drawn across them. */
export function boxplot({ axis, categories, series, minimum }: Boxplot): Option {
  const { show } = unit("pressure");
  const describe = (at: number) => ({
    title: categories[at]?.title ?? "",
    rows: [
      ...(series.length > 1 ? [["", ...series.map(({ name }) => name)]] : []),
      ...FIVE_NUMBERS.map(([label, key]) => [label, ...series.map(({ boxes }) => pressure(boxes[at]?.box?.[key]))]),
    ],
  });
  return {
    ...BASE,
    grid: { ...BASE.grid, right: 58 },
    tooltip: tooltip("axis", describe),
    xAxis: categoryAxis(
      axis,
      categories.map(({ label }) => label),
    ),
    yAxis: { ...valueAxis(titled(t("Pressure"), "pressure")), scale: true },
    series: [
      ...series.map(({ name, boxes }) => ({
        type: "boxplot" as const,
        name,
        boxWidth: [1, 22],
        emphasis: { disabled: true },
        data: boxes.map(({ box, colour, strong, faint }) => ({
          value: box ? [box.low, box.q1, box.median, box.q3, box.high].map(show) : [],
          itemStyle: {
            color: css(mix(colour, WHITE, strong ? 0.3 : 0.7)),
            borderWidth: strong ? 2 : 1,
            borderColor: css(colour),
            opacity: faint ? 0.3 : 1,
          },
        })),
      })),
      referenceLine([0, show(minimum)], `${t("Minimum")}\n${pressure(minimum)}`, DANGER, "end"),
    ],
  };
}
