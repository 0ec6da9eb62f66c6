/** What the views of the pressure and renewal studies share. */
import type { ReactNode } from "react";

import type { Hour } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { lineChart } from "@/features/charts/lines";
import { BASE, type Option, pathThrough, type Tip, tooltip, valueAxis } from "@/features/charts/parts";
import type { DesignContext } from "@/features/design/tabs";
import { clockHours } from "@/features/map/time";
import { ACCENT, css, MUTED, type Rgb } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Quantity, unit, unitOf } from "@/lib/units";

import styles from "./StudyPanel.module.css";

/** Two figures side by side. */
export function Pair({ children }: { children: ReactNode }) {
  return <div className={styles.pair}>{children}</div>;
}

interface BeforeAndAfterProps {
  label: string;
  x?: string;
  hours: readonly string[];
  before: readonly number[];
  after: readonly number[];
  digits: number;
  limit?: { value: number; label: string };
}

/** One quantity by hour, in the original and in the design. */
export function BeforeAndAfter({ label, x = t("Time of day"), hours, before, after, ...rest }: BeforeAndAfterProps) {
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

interface HourlyProps extends Pick<DesignContext, "original" | "design">, Pick<BeforeAndAfterProps, "limit"> {
  title: string;
  name: keyof Hour;
  /** Absent for an index. */
  quantity?: Quantity;
  /** With it, the axis gives the time of day, not the hours from the start. */
  startHour?: number;
}

/** One of the figures that a design's report has for each hour. */
export function Hourly({ original, design, title, name, quantity, startHour, limit }: HourlyProps) {
  const { show, digits } = quantity ? unit(quantity) : unitOf("", 1, 3);
  const values = (hours: Hour[] = []) => hours.map((hour) => show(hour[name]));
  const before = values(original.by_hour);
  const axis =
    startHour === undefined
      ? { x: t("Hours from the start"), hours: [...before.keys()].map(String) }
      : { hours: clockHours(before.length, startHour) };
  const label = quantity ? titled(title, quantity) : title;
  return <BeforeAndAfter {...{ label, before, limit, ...axis }} after={values(design.by_hour)} digits={digits + 1} />;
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
  const xy = ({ x, y }: { x: number; y: number }) => [x, y];
  const across = { ...valueAxis(x), splitLine: { show: false } };
  return {
    ...BASE,
    grid: { ...BASE.grid, right: 16 },
    tooltip: tooltip("item", describe),
    xAxis: logX ? { ...across, type: "log" } : { ...across, scale: true },
    yAxis: { ...valueAxis(y), scale: true },
    series: [
      ...lines.map(({ colour, points }) => pathThrough(points.map(xy), colour)),
      {
        type: "scatter",
        z: 5,
        symbolSize: 5,
        data: dots.map(({ x, y, colour }) => ({ value: [x, y], itemStyle: { color: css(colour), opacity: 1 } })),
      },
    ],
  };
}
