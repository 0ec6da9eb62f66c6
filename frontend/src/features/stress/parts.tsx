import type { ReactNode } from "react";

import { AmountInput, type AmountProps } from "@/lib/AmountInput";
import { t } from "@/lib/i18n";
import { Loaded, Loading, type Pending } from "@/ui/State";

import styles from "./Stress.module.css";

/** An answer that takes EPANET many runs. */
export function Tested<T>({ query, children }: { query: Pending<T>; children: (data: T) => ReactNode }) {
  if (query.data === undefined && !query.error) {
    return <Loading>{t("EPANET is running. A large network may take a minute or two.")}</Loading>;
  }
  return (
    <Loaded query={query} what={t("the results")}>
      {children}
    </Loaded>
  );
}

export function Setting({ label, children }: { label: string; children: ReactNode }) {
  return (
    <label className={styles.setting}>
      {label}
      {children}
    </label>
  );
}

export function AmountSetting({ label, ...input }: AmountProps & { label: string }) {
  return (
    <Setting label={label}>
      <AmountInput {...input} />
    </Setting>
  );
}

interface SummaryProps {
  finding: string;
  /** What limits the finding. */
  caveats?: readonly (string | false)[];
  children?: ReactNode;
}

/** The answer in a sentence, above its table. */
export function Summary({ finding, caveats = [], children }: SummaryProps) {
  return (
    <div className={styles.summary}>
      <p role="status">
        {finding} <span>{caveats.filter(Boolean).join(" ")}</span>
      </p>
      {children}
    </div>
  );
}

export function Flagged({ when, children }: { when: boolean; children: ReactNode }) {
  return when ? <span className={styles.bad}>{children}</span> : children;
}
