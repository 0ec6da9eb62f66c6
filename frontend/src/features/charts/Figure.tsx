import { lazy, type ReactNode } from "react";

import type { Rgb } from "@/lib/colour";
import { Boundary } from "@/ui/Boundary";
import { Swatch } from "@/ui/Swatch";

import type { ChartProps } from "./Chart";
import styles from "./Chart.module.css";

const Chart = lazy(() => import("./Chart"));

interface Props extends ChartProps {
  keys?: readonly (readonly [label: string, colour: Rgb])[];
  /** A control to set in the caption. */
  children?: ReactNode;
}

/** A chart under its caption and key. */
export function Figure({ keys = [], children, ...chart }: Props) {
  return (
    <figure className={styles.figure}>
      <figcaption>
        <span>{chart.label}</span>
        {keys.map(([label, colour]) => (
          <Swatch key={label} colour={colour}>
            {label}
          </Swatch>
        ))}
        {children}
      </figcaption>
      <Boundary what="the chart">
        <Chart {...chart} />
      </Boundary>
    </figure>
  );
}
