import type { StudyState } from "@/api/types";
import { count, percent } from "@/lib/format";
import type { Tone } from "@/ui/Notice";

export const STATUS_TONES: Record<StudyState["status"], Tone | undefined> = {
  queued: undefined,
  running: "info",
  done: "good",
  failed: "danger",
  cancelled: "warning",
};

export function queuePlace({ queue_place }: StudyState): string {
  if (queue_place === null) return "In the queue";
  return queue_place === 1 ? "Next in the queue" : `Number ${queue_place} in the queue`;
}

export function statusInBrief(study: StudyState): string {
  const designs = count(study.designs, "design");
  return {
    queued: queuePlace(study),
    running: `Running, ${percent(study.progress)}`,
    done: designs,
    failed: "Failed",
    cancelled: `Cancelled, ${designs}`,
  }[study.status];
}
