import { type KeyboardEvent, type ReactNode, useId } from "react";

import styles from "./Tabs.module.css";

interface Props<T extends string> {
  label: string;
  tabs: readonly { value: T; label: string }[];
  /** Absent while the panel is hidden. */
  value: T | undefined;
  onChange: (value: T) => void;
  /** Shown at the end of the row of tabs. */
  extra?: ReactNode;
  children: ReactNode;
}

export function Tabs<T extends string>({ label, tabs, value, onChange, extra, children }: Props<T>) {
  const id = useId();
  const step = (event: KeyboardEvent) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const at = tabs.findIndex((tab) => tab.value === value);
    const next = by && tabs.at((Math.max(at, 0) + by) % tabs.length);
    if (!next) return;
    onChange(next.value);
    document.getElementById(id + next.value)?.focus();
  };
  return (
    <>
      <div className={styles.bar}>
        <div role="tablist" aria-label={label} onKeyDown={step}>
          {tabs.map((tab, at) => (
            <button
              key={tab.value}
              id={id + tab.value}
              role="tab"
              aria-selected={tab.value === value}
              tabIndex={tab.value === value || (!value && at === 0) ? 0 : -1}
              onClick={() => onChange(tab.value)}
            >
              {tab.label}
            </button>
          ))}
        </div>
        {extra}
      </div>
      {value && (
        <div className={styles.panel} role="tabpanel" aria-labelledby={id + value}>
          {children}
        </div>
      )}
    </>
  );
}
