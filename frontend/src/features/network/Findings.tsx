import { useState } from "react";

import type { Finding } from "@/api/types";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Button } from "@/ui/Button";
import { Badge } from "@/ui/Notice";

import styles from "./ModelPanel.module.css";

const SEVERITIES = {
  error: { tone: "danger", label: t("Problem") },
  warning: { tone: "warning", label: t("Warning") },
  repair: { tone: "info", label: t("Repaired") },
} as const;

const BATCH = 100;

/** What the reader has to say of a file, line by line. */
export function Findings({ findings }: { findings: readonly Finding[] }) {
  const [shown, setShown] = useState(BATCH);
  const gravestFirst = Object.keys(SEVERITIES).flatMap((severity) =>
    findings.filter((one) => one.severity === severity),
  );
  return (
    <>
      <ul className={styles.entries}>
        {gravestFirst.slice(0, shown).map(({ severity, line, message, messages, text }, at) => (
          <li key={at}>
            <header>
              <Badge tone={SEVERITIES[severity].tone}>{SEVERITIES[severity].label}</Badge>
              <small>{line == null ? t("Whole file") : t("Line {line}", { line: String(line) })}</small>
            </header>
            <p>{told(message, { messages })}</p>
            {text && <code>{text}</code>}
          </li>
        ))}
      </ul>
      {findings.length > shown && (
        <Button onClick={() => setShown(shown + BATCH)}>
          {t("Show more ({n} left)", { n: findings.length - shown })}
        </Button>
      )}
    </>
  );
}
