import type { StudyState } from "@/api/types";
import { percent } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import type { Tone } from "@/ui/Notice";

export const STATUS_TONES: Record<StudyState["status"], Tone | undefined> = {
  queued: undefined,
  running: "info",
  done: "good",
  failed: "danger",
  cancelled: "warning",
};

export const STATUS_NAMES: Record<StudyState["status"], string> = {
  queued: t("Queued"),
  running: t("Running"),
  done: t("Done|study"),
  failed: t("Failed"),
  cancelled: t("Cancelled"),
};

/** A study that nobody has named is stored as "Study 3", in every language. */
export const studyName = ({ name }: Pick<StudyState, "name">) => name.replace(/^Study(?= \d+$)/, t("Study"));

export function queuePlace({ queue_place }: StudyState): string {
  if (queue_place === null) return t("In the queue");
  return queue_place === 1 ? t("Next in the queue") : t("Number {place} in the queue", { place: queue_place });
}

export function statusInBrief(study: StudyState): string {
  const designs = plural(study.designs, "{n} design", "{n} designs");
  return {
    queued: queuePlace(study),
    running: `${t("Running")}, ${percent(study.progress)}`,
    done: designs,
    failed: t("Failed"),
    cancelled: `${t("Cancelled")}, ${designs}`,
  }[study.status];
}
