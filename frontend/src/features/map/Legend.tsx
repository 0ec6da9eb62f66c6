import { css, type Rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { Swatch } from "@/ui/Swatch";

import styles from "./Legend.module.css";
import { breakText } from "./scales";
import type { Shading } from "./shading";
import { SymbolKey } from "./SymbolKey";
import { SYMBOL_NAMES, type SymbolName } from "./symbols";

/** More names than this would bury the map. Pointing at a node still gives its own. */
const MOST_NAMES = 12;

function Ramp({ shading: { title, scale, names, nodes } }: { shading: Shading }) {
  const present = new Set(names && nodes);
  const named = scale.colours.flatMap((colour, at) => (present.has(at) ? [{ colour, name: names?.[at] }] : []));
  return (
    <div className={styles.ramp}>
      <span>{title}</span>
      {names ? (
        <div className={styles.keys}>
          {named.slice(0, MOST_NAMES).map(({ colour, name }) => (
            <Swatch key={name} colour={colour}>
              {name}
            </Swatch>
          ))}
          {named.length > MOST_NAMES && "…"}
        </div>
      ) : (
        <ol>
          {scale.colours.map((colour, at) => {
            const limit = scale.breaks[at];
            return (
              <li key={at} style={{ borderColor: css(colour) }}>
                {limit !== undefined && <span>{breakText(limit)}</span>}
              </li>
            );
          })}
        </ol>
      )}
    </div>
  );
}

interface Props {
  shading: Shading | undefined;
  symbols: readonly SymbolName[];
  swatches: readonly { label: string; colour: Rgb }[];
  /** What the rings stand for, if it needs saying. */
  ringed: string | undefined;
}

/** Explains what is on the map, and nothing that is not. */
export function Legend({ shading, symbols, swatches, ringed }: Props) {
  return (
    <div className={styles.legend} role="group" aria-label={t("Legend")}>
      {shading && <Ramp shading={shading} />}
      <div className={styles.keys}>
        {SYMBOL_NAMES.filter((name) => symbols.includes(name)).map((name) => (
          <SymbolKey key={name} name={name} />
        ))}
        {swatches.map(({ label, colour }, at) => (
          <Swatch key={at} colour={colour}>
            {label}
          </Swatch>
        ))}
        {ringed && (
          <span className={styles.key}>
            <i />
            {ringed}
          </span>
        )}
      </div>
    </div>
  );
}
