import { X } from "lucide-react";
import type { ReactNode } from "react";

import { t } from "@/lib/i18n";
import { IconButton } from "@/ui/Button";

import { endImport } from "./importing";
import styles from "./Records.module.css";

interface Props {
  networkId: string;
  title: string;
  detail?: string;
  footer?: ReactNode;
  children: ReactNode;
}

export function Panel({ networkId, title, detail, footer, children }: Props) {
  return (
    <div className={styles.panel}>
      <header>
        <div>
          <h2>{title}</h2>
          {detail && <small>{detail}</small>}
        </div>
        <IconButton icon={X} label={t("Close")} onClick={() => endImport(networkId)} />
      </header>
      <div className={styles.content}>{children}</div>
      {footer && <footer>{footer}</footer>}
    </div>
  );
}
