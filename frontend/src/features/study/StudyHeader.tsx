import { useMutation } from "@tanstack/react-query";
import { SlidersHorizontal } from "lucide-react";

import { cancelStudy, isActive } from "@/api/studies";
import type { Front, StudyState } from "@/api/types";
import { inBrief, PARAMETERS, settingsOf } from "@/features/setup/districtsForm";
import { count, number, percent, words } from "@/lib/format";
import { Button, IconButton } from "@/ui/Button";
import { Badge, ErrorNotice, Notice } from "@/ui/Notice";
import { type Fact, Facts } from "@/ui/Section";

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

/** The main settings as they were used, then whatever else was set. */
function factsOf(study: StudyState, front: Front | undefined): Fact[] {
  const asked = settingsOf(study.parameters);
  const used = front?.parameters ?? study.parameters;
  const facts = PARAMETERS.filter(({ name, group }) => !group || name in asked).map((parameter): Fact => [
    parameter.title,
    inBrief(parameter, used),
  ]);
  if (front && front.demand_factor !== 1)
    facts.push(["Design demand", `${number(front.demand_factor, 3)} × the model’s`]);
  if (front?.communities) {
    facts.push(["Communities", `${front.communities.count}, modularity ${number(front.communities.modularity, 2)}`]);
  }
  return facts;
}

export function StudyHeader({
  study,
  front,
  onRevise,
}: {
  study: StudyState;
  front: Front | undefined;
  onRevise: () => void;
}) {
  const warnings = front?.warnings ?? [];
  return (
    <header className={styles.header}>
      <div className={styles.title}>
        <h2>{study.name}</h2>
        <Badge tone={STATUS_TONES[study.status]}>{words(study.status)}</Badge>
        <IconButton icon={SlidersHorizontal} label="New study from these settings" onClick={onRevise} />
      </div>
      {isActive(study) && <Progress study={study} />}
      {study.error && !!front?.designs.length && <Notice tone="danger">{study.error}</Notice>}
      <details>
        <summary>Settings</summary>
        <Facts facts={factsOf(study, front)} />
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
