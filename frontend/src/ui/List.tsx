import type { ReactNode } from "react";

import type { Route } from "@/lib/route";

import { Link } from "./Link";
import styles from "./List.module.css";

export function List({ children }: { children: ReactNode }) {
  return <ul className={styles.list}>{children}</ul>;
}

interface RowProps {
  to: Route;
  current?: boolean;
  title: string;
  detail: ReactNode;
  /** Badges and a menu, at the end of the row. */
  children?: ReactNode;
}

export function ListRow({ to, current, title, detail, children }: RowProps) {
  return (
    <li className={styles.row}>
      <Link to={to} aria-current={current ? "page" : undefined}>
        <strong title={title}>{title}</strong>
        <small>{detail}</small>
      </Link>
      {children}
    </li>
  );
}
