import type { ReactNode } from "react";

import { css, type Rgb } from "@/lib/colour";

import styles from "./Swatch.module.css";

/** A patch of colour, and what it stands for. */
export function Swatch({ colour, children }: { colour: Rgb; children: ReactNode }) {
  return (
    <span className={styles.swatch}>
      <i style={{ background: css(colour) }} />
      {children}
    </span>
  );
}
