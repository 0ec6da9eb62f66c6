import { CircleAlert, LoaderCircle, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

import { t } from "@/lib/i18n";

import { Button } from "./Button";
import styles from "./State.module.css";

export function Spinner() {
  return <LoaderCircle className={styles.spinner} />;
}

export function Loading({ children }: { children: ReactNode }) {
  return (
    <div className={styles.state} role="status">
      <Spinner />
      <p>{children}</p>
    </div>
  );
}

export function Empty({ icon: Icon, title, children }: { icon: LucideIcon; title: string; children?: ReactNode }) {
  return (
    <div className={styles.state}>
      <span className={styles.mark}>
        <Icon />
      </span>
      <h3>{title}</h3>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Failed({ title, reason, children }: { title: string; reason: string; children?: ReactNode }) {
  return (
    <div className={styles.state} role="alert">
      <span className={styles.mark} data-failed>
        <CircleAlert />
      </span>
      <h3>{title}</h3>
      <p>{reason}</p>
      {children}
    </div>
  );
}

/** Data that may not have come yet: a query, or something worked out from one. */
export interface Pending<T> {
  data: T | undefined;
  error: Error | null;
  refetch: () => unknown;
}

interface LoadedProps<T> {
  query: Pending<T>;
  /** Completes "Loading …" and "Could not load …". */
  what: string;
  children: (data: T) => ReactNode;
}

/** A query's data, or its loading or failed state. */
export function Loaded<T>({ query, what, children }: LoadedProps<T>) {
  if (query.data !== undefined) return children(query.data);
  if (!query.error) return <Loading>{t("Loading {what}…", { what })}</Loading>;
  return (
    <Failed title={t("Could not load {what}", { what })} reason={query.error.message}>
      <Button onClick={() => query.refetch()}>{t("Try again")}</Button>
    </Failed>
  );
}
