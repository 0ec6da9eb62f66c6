import { useState } from "react";

import type { Finding } from "@/api/types";
import { number } from "@/lib/format";
import { Button } from "@/ui/Button";
import { Badge } from "@/ui/Notice";

import styles from "./ModelPanel.module.css";

const SEVERITIES = {
  error: { tone: "danger", label: "Problem" },
  warning: { tone: "warning", label: "Warning" },
  repair: { tone: "info", label: "Repaired" },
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
        {gravestFirst.slice(0, shown).map(({ severity, line, message, text }, at) => (
          <li key={at}>
            <header>
              <Badge tone={SEVERITIES[severity].tone}>{SEVERITIES[severity].label}</Badge>
              <small>{line == null ? "Whole file" : `Line ${line}`}</small>
            </header>
            <p>{message}</p>
            {text && <code>{text}</code>}
          </li>
        ))}
      </ul>
      {findings.length > shown && (
        <Button onClick={() => setShown(shown + BATCH)}>Show more ({number(findings.length - shown)} left)</Button>
      )}
    </>
  );
}
