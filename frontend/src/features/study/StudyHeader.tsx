import { useMutation } from "@tanstack/react-query";

import { cancelStudy, isActive } from "@/api/studies";
import type { Front, StudyState } from "@/api/types";
import { count, number, percent, withUnit, words } from "@/lib/format";
import { Button } from "@/ui/Button";
import { Badge, ErrorNotice, Notice } from "@/ui/Notice";
import { type Fact, Facts } from "@/ui/Section";

import { choiceName, PARAMETERS } from "./districtsForm";
import { asText } from "./parameters";
import { queuePlace, STATUS_TONES } from "./status";
import styles from "./StudyPanel.module.css";

function Progress({ study }: { study: StudyState }) {
  const cancel = useMutation({ mutationFn: () => cancelStudy(study.id) });
  return (
    <>
      <div className={styles.progress}>
        <small role="status">{study.status === "queued" ? queuePlace(study) : study.stage}</small>
        <small>{percent(study.progress)}</small>
        <progress aria-label="Progress" value={study.progress} />
        {study.editable && (
          <Button
            disabled={cancel.isPending}
            title="Stop, and keep the designs found so far"
            onClick={() => cancel.mutate()}
          >
            Cancel
          </Button>
        )}
      </div>
      <ErrorNotice error={cancel.error} />
      {!study.worker_alive && (
        <Notice tone="warning">No worker is alive. The study is kept, and goes on as soon as one starts.</Notice>
      )}
    </>
  );
}

function settingsOf(used: Record<string, unknown>, communities: Front["communities"] | undefined): Fact[] {
  const settings = PARAMETERS.map(({ name, title, unit, control }): Fact => {
    const text = asText(used[name]);
    return [title, !text ? "Automatic" : control === "choice" ? choiceName(text) : withUnit(text, unit)];
  });
  if (!communities) return settings;
  return [...settings, ["Communities", `${communities.count}, modularity ${number(communities.modularity, 2)}`]];
}

export function StudyHeader({ study, front }: { study: StudyState; front: Front | undefined }) {
  const warnings = front?.warnings ?? [];
  return (
    <header className={styles.header}>
      <div className={styles.title}>
        <h2>{study.name}</h2>
        <Badge tone={STATUS_TONES[study.status]}>{words(study.status)}</Badge>
      </div>
      {isActive(study) && <Progress study={study} />}
      {study.error && !!front?.designs.length && <Notice tone="danger">{study.error}</Notice>}
      <details>
        <summary>Settings</summary>
        <Facts facts={settingsOf(front?.parameters ?? study.parameters, front?.communities)} />
      </details>
      {warnings.length > 0 && (
        <details>
          <summary className={styles.warnings}>{count(warnings.length, "warning")}</summary>
          {warnings.map((warning) => (
            <Notice key={warning} tone="warning">
              {warning}
            </Notice>
          ))}
        </details>
      )}
    </header>
  );
}
