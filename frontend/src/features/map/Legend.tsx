import { css } from "@/lib/colour";
import { number } from "@/lib/format";
import { Swatch } from "@/ui/Swatch";

import styles from "./Legend.module.css";
import type { Scale } from "./scales";
import { type Mark, type Marker, OUTSIDE } from "./scene";
import { SymbolKey } from "./SymbolKey";
import { SYMBOL_NAMES } from "./symbols";

function Ramp({ scale: { title, breaks, colours } }: { scale: Scale }) {
  return (
    <div className={styles.ramp}>
      <span>{title} (m)</span>
      <ol>
        {colours.map((colour, at) => {
          const limit = breaks[at];
          return (
            <li key={at} style={{ borderColor: css(colour) }}>
              {limit !== undefined && <span>{number(limit, Number.isInteger(limit) ? 0 : 1)}</span>}
            </li>
          );
        })}
      </ol>
    </div>
  );
}

interface Props {
  scale: Scale | undefined;
  markers: readonly Marker[];
  marks: readonly Mark[];
  /** What the rings stand for, if it needs saying. */
  ringed: string | undefined;
  /** Whether districts are coloured, and some nodes lie in none. */
  unassigned: boolean;
}

/** Explains what is on the map, and nothing that is not. */
export function Legend({ scale, markers, marks, ringed, unassigned }: Props) {
  const shown = new Set(markers.map(({ symbol }) => symbol));
  return (
    <div className={styles.legend} role="group" aria-label="Legend">
      {scale && <Ramp scale={scale} />}
      <div className={styles.keys}>
        {SYMBOL_NAMES.filter((name) => shown.has(name)).map((name) => (
          <SymbolKey key={name} name={name} />
        ))}
        {marks.map(({ label, colour }) => (
          <Swatch key={label} colour={colour}>
            {label}
          </Swatch>
        ))}
        {ringed && (
          <span className={styles.key}>
            <i />
            {ringed}
          </span>
        )}
        {unassigned && <Swatch colour={OUTSIDE}>No district</Swatch>}
      </div>
    </div>
  );
}
