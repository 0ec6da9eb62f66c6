import { useMutation } from "@tanstack/react-query";
import { SlidersHorizontal } from "lucide-react";

import { cancelStudy, isActive } from "@/api/studies";
import type { DistrictRange, Front, StudyState } from "@/api/types";
import { UsedRecords } from "@/features/records/InStudies";
import { FORMS, kindOf, settingsOf } from "@/features/setup/forms";
import { inBrief } from "@/features/setup/wording";
import { number, percent } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Button, IconButton } from "@/ui/Button";
import { Badge, ErrorNotice, Notice } from "@/ui/Notice";
import { type Fact, Facts } from "@/ui/Section";

import { queuePlace, STATUS_NAMES, STATUS_TONES, studyName } from "./status";
import styles from "./StudyPanel.module.css";

/** Of the details that share this name, one is open at a time, so that the front keeps its room. */
const DETAILS = "study";

function Progress({ study }: { study: StudyState }) {
  const cancel = useMutation({ mutationFn: () => cancelStudy(study.id) });
  return (
    <>
      <div className={styles.progress}>
        <small role="status">{study.status === "queued" ? queuePlace(study) : told(study.stage, study)}</small>
        <small>{percent(study.progress)}</small>
        <progress aria-label={t("Progress")} value={study.progress} />
        {study.editable && (
          <Button
            disabled={cancel.isPending}
            title={t("Stop, and keep the designs found so far")}
            onClick={() => cancel.mutate()}
          >
            {t("Cancel")}
          </Button>
        )}
      </div>
      <ErrorNotice error={cancel.error} />
      {!study.worker_alive && (
        <Notice tone="warning">{t("No worker is alive. The study is kept, and goes on as soon as one starts.")}</Notice>
      )}
    </>
  );
}

const countsOf = ({ low, high }: DistrictRange) => (low === high ? number(low) : `${number(low)}–${number(high)}`);

/** The main settings as they were used, then whatever else was set. */
function factsOf(study: StudyState, front: Front | undefined): Fact[] {
  const kind = kindOf(study.kind);
  const asked = settingsOf(kind, study.parameters);
  const used = front ? { ...front.parameters, hours: front.judged_hours ?? front.parameters.hours } : study.parameters;
  const facts = FORMS[kind].parameters
    .filter(({ name, group }) => !group || name in asked)
    .map((parameter): Fact => {
      const explored = parameter.name === "districts" && front?.district_range;
      return [parameter.title, explored ? countsOf(explored) : inBrief(parameter, used)];
    });
  if (front && front.demand_factor !== 1)
    facts.push([t("Design demand"), t("{factor} × the model’s", { factor: number(front.demand_factor, 3) })]);
  if (front?.communities) {
    facts.push([
      t("Communities"),
      t("{n}, modularity {modularity}", {
        n: front.communities.count,
        modularity: number(front.communities.modularity, 2),
      }),
    ]);
  }
  return facts;
}

/** How far the search went, and why no further. */
function Reach({ front }: { front: Front }) {
  const { district_range: range, held_back: heldBack } = front;
  if (!range && !heldBack) return null;
  return (
    <details name={DETAILS}>
      <summary title={range ? t("The range that the study explores, and why") : undefined}>
        {range ? t("{counts} districts", { counts: countsOf(range) }) : t("Limited by a safeguard")}
      </summary>
      {range && <Notice tone="info">{told(range.reason, range)}</Notice>}
      {heldBack && <Notice tone="info">{told(heldBack, front)}</Notice>}
    </details>
  );
}

export function StudyHeader({ study, front, onRevise }: { study: StudyState; front?: Front; onRevise: () => void }) {
  const warnings = front?.warnings ?? [];
  return (
    <header className={styles.header}>
      <div className={styles.title}>
        <h2>{studyName(study)}</h2>
        <Badge tone={STATUS_TONES[study.status]}>{STATUS_NAMES[study.status]}</Badge>
        <IconButton icon={SlidersHorizontal} label={t("New study from these settings")} onClick={onRevise} />
      </div>
      {isActive(study) && <Progress study={study} />}
      {study.error && !!front?.designs.length && <Notice tone="danger">{told(study.error, study)}</Notice>}
      <details name={DETAILS}>
        <summary>{t("Settings")}</summary>
        <Facts facts={factsOf(study, front)} />
      </details>
      <UsedRecords study={study} group={DETAILS} />
      {front && <Reach front={front} />}
      {warnings.length > 0 && (
        <details name={DETAILS}>
          <summary className={styles.warnings}>{plural(warnings.length, "{n} warning", "{n} warnings")}</summary>
          {warnings.map((warning) => (
            <Notice key={warning} tone="warning">
              {told(warning, { messages: front?.messages })}
            </Notice>
          ))}
        </details>
      )}
    </header>
  );
}
