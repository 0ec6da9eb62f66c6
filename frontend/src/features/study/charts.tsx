/** What the views of the pressure and renewal studies share. */
import type { ReactNode } from "react";

import { Figure } from "@/features/charts/Figure";
import { lineChart } from "@/features/charts/lines";
import { BASE, type Option, type Tip, tooltip, valueAxis } from "@/features/charts/parts";
import { ACCENT, css, MUTED, type Rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";

import styles from "./StudyPanel.module.css";

/** Two figures side by side. */
export function Pair({ children }: { children: ReactNode }) {
  return <div className={styles.pair}>{children}</div>;
}

interface Hourly {
  label: string;
  x?: string;
  hours: readonly string[];
  before: readonly number[];
  after: readonly number[];
  digits: number;
  limit?: { value: number; label: string };
}

/** One quantity by hour, in the original and in the design. */
export function BeforeAndAfter({ label, x = t("Time of day"), hours, before, after, ...rest }: Hourly) {
  const lines = [
    { name: t("Before"), colour: MUTED, values: before, dashed: true },
    { name: t("After"), colour: ACCENT, values: after },
  ];
  return (
    <Figure
      label={label}
      keys={lines.map(({ name, colour }) => [name, colour])}
      option={lineChart({ x, y: "", categories: hours, lines, ...rest })}
    />
  );
}

interface Curves {
  x: string;
  y: string;
  lines: readonly { name: string; colour: Rgb; points: readonly { x: number; y: number; tip: Tip }[] }[];
  /** For counts that differ by orders of magnitude. */
  logX?: boolean;
}

/** Lines that each have their own values of x. */
export function curves({ x, y, lines, logX }: Curves): Option {
  const dots = lines.flatMap(({ name, colour, points }) => points.map((point) => ({ ...point, name, colour })));
  const describe = (at: number) => {
    const dot = dots[at];
    return dot && { title: [dot.name, dot.tip.title].filter(Boolean).join(" · "), rows: dot.tip.rows };
  };
  const across = { ...valueAxis(x), splitLine: { show: false } };
  return {
    ...BASE,
    grid: { ...BASE.grid, right: 16 },
    tooltip: tooltip("item", describe),
    xAxis: logX ? { ...across, type: "log" } : { ...across, scale: true },
    yAxis: { ...valueAxis(y), scale: true },
    series: [
      ...lines.map(({ colour, points }) => ({
        type: "line" as const,
        data: points.map(({ x, y }) => [x, y]),
        symbol: "none",
        silent: true,
        lineStyle: { color: css(colour), width: 2 },
      })),
      {
        type: "scatter",
        z: 5,
        symbolSize: 5,
        data: dots.map(({ x, y, colour }) => ({ value: [x, y], itemStyle: { color: css(colour), opacity: 1 } })),
      },
    ],
  };
}
