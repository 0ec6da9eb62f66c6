import { ACCENT, css, DANGER, INK, mix, MUTED, type Rgb, WHITE } from "@/lib/colour";
import { t } from "@/lib/i18n";

import { BASE, type Option, pathThrough, referenceLine, type Tip, tooltip, valueAxis } from "./parts";

export interface ScatterPoint {
  x: number;
  y: number;
  tip: Tip;
  chosen?: boolean;
  faint?: boolean;
  /** Set apart by its shape. */
  special?: boolean;
  /** Set apart as a red triangle. */
  flagged?: boolean;
  /** Stands for a third quantity. */
  fill?: Rgb;
  /** A character or two, written inside. */
  label?: string;
  /** Points with the same line are joined. */
  line?: string;
}

interface Scatter {
  x: string;
  y: string;
  points: readonly ScatterPoint[];
  wholeX?: boolean;
  yFromZero?: boolean;
  /** The original's value of y. */
  original?: number | null;
}

/** Where the room left beside the least value would reach below zero, the axis starts there instead. */
function floorOf(values: readonly number[]): number | undefined {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return least >= 0 && least < 0.05 * (most - least) ? 0 : undefined;
}

/** Points that can be chosen, one of which may be. */
export function scatter({ x, y, points, wholeX, yFromZero, original }: Scatter): Option {
  const shaded = points.some(({ fill }) => fill);
  const bare = (points.length > 30 ? 7 : 9) + (shaded ? 2 : 0);
  const size = points.some(({ label }) => label) ? 15 : bare;
  const lines = [...new Set(points.flatMap(({ line }) => line ?? []))].map((name) => {
    const along = points.filter(({ line }) => line === name).sort((a, b) => a.x - b.x);
    const path = along.map(({ x, y }) => [x, y]);
    return pathThrough(path, mix(ACCENT, WHITE, 0.65), 1.5);
  });
  const data = points.map(({ x, y, chosen, faint, special, flagged, fill, label }) => {
    const colour = flagged ? DANGER : ACCENT;
    return {
      value: [x, y],
      symbol: flagged ? "triangle" : special ? "diamond" : "circle",
      symbolSize: size + (chosen && !shaded ? 5 : 0) + (special === true || flagged ? 4 : 0),
      itemStyle: {
        color: css(fill ?? (chosen ? colour : WHITE)),
        borderColor: css(fill && !flagged ? MUTED : colour),
        borderWidth: fill && !flagged ? 0.75 : 1.5,
        opacity: faint ? 0.25 : 1,
      },
      label: {
        show: !!label,
        formatter: () => label ?? "",
        fontSize: 10,
        color: css(chosen ? WHITE : colour),
        offset: [0, flagged ? 4 : 0],
      },
    };
  });
  const onTop = data.filter((_, at) => points[at]?.chosen);
  // A colour that means something cannot mark the chosen point, so a ring does.
  const rings = (shaded ? onTop : []).map(({ value, symbolSize }) => ({
    value,
    symbolSize: symbolSize + 9,
    itemStyle: { color: "transparent", borderColor: css(INK), borderWidth: 2, opacity: 1 },
  }));
  return {
    ...BASE,
    grid: { ...BASE.grid, right: original == null ? 12 : 52 },
    tooltip: tooltip("item", (at) => points[at]?.tip),
    xAxis: {
      ...valueAxis(x),
      scale: true,
      boundaryGap: ["4%", "4%"],
      min: floorOf(points.map((point) => point.x)),
      minInterval: wholeX ? 1 : undefined,
      splitLine: { show: false },
    },
    yAxis: {
      ...valueAxis(y),
      min: floorOf([...points.map((point) => point.y), ...(original == null ? [] : [original])]),
      scale: !yFromZero,
      boundaryGap: [yFromZero ? 0 : "4%", "4%"],
    },
    series: [
      ...lines,
      { type: "scatter", data, z: 5 },
      // The chosen point is drawn again on top, where close neighbours cannot cover it.
      { type: "scatter", data: [...onTop, ...rings], z: 6, silent: true },
      ...(original == null ? [] : [referenceLine([points[0]?.x ?? 0, original], t("Original"), MUTED, "end")]),
    ],
  };
}
