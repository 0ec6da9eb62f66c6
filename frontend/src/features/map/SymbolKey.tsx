import { css, INK, WHITE } from "@/lib/colour";

import styles from "./Legend.module.css";
import { SYMBOL_BOX, type SymbolName, SYMBOLS } from "./symbols";

/** A map symbol and its name. With `children` in place of that, the name is left to a tooltip. */
export function SymbolKey({ name, children }: { name: SymbolName; children?: string }) {
  const { label, body, detail, hollow, fill = INK } = SYMBOLS[name];
  return (
    <span className={styles.key} title={children && label}>
      <svg
        viewBox={`0 0 ${SYMBOL_BOX} ${SYMBOL_BOX}`}
        strokeLinecap="round"
        strokeLinejoin="round"
        role="img"
        aria-label={label}
        aria-hidden={!children}
      >
        <path d={body} fill={css(hollow ? WHITE : fill)} stroke={css(fill)} strokeWidth={hollow ? 2.2 : 1} />
        {detail && <path d={detail} fill="none" stroke={css(hollow ? INK : WHITE)} strokeWidth={2} />}
      </svg>
      {children ?? label}
    </span>
  );
}
