import { lazy, type ReactNode } from "react";

import type { Rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { Boundary } from "@/ui/Boundary";
import { Swatch } from "@/ui/Swatch";

import type { ChartProps } from "./Chart";
import styles from "./Chart.module.css";

const Chart = lazy(() => import("./Chart"));

interface Props extends ChartProps {
  keys?: readonly (readonly [label: string, colour: Rgb])[];
  /** Keeps the label for screen readers, where the page says the same beside it. */
  quiet?: boolean;
  /** A control to set in the caption. */
  children?: ReactNode;
}

/** A chart under its caption and key. */
export function Figure({ keys = [], quiet, children, ...chart }: Props) {
  return (
    <figure className={styles.figure}>
      <figcaption>
        {!quiet && <span>{chart.label}</span>}
        {keys.length > 0 && (
          <span className={styles.keys}>
            {keys.map(([label, colour], at) => (
              <Swatch key={at} colour={colour}>
                {label}
              </Swatch>
            ))}
          </span>
        )}
        {children}
      </figcaption>
      <Boundary what={t("the chart")}>
        <Chart {...chart} />
      </Boundary>
    </figure>
  );
}
