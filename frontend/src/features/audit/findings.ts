import type { AuditFinding } from "@/api/types";
import { t } from "@/lib/i18n";

export const FINDING_NAMES: Record<AuditFinding["kind"], string> = {
  unmetered: t("Open boundary"),
  in_pieces: t("In pieces"),
  unreadable: t("Unreadable|finding"),
  too_large: t("Too large"),
  shut_inside: t("Shut inside"),
};

export interface Outcome {
  finding: AuditFinding;
  fate: "mended" | "remains" | "new";
}

/** A finding is about its link if it has one, and else about its district. */
const subjectOf = ({ kind, links = [], districts = [] }: AuditFinding) => `${kind} ${links[0] ?? districts[0]}`;

/** What becomes of each of today's findings in a design, and then what is wrong only in that design. */
export function outcomesOf(today: readonly AuditFinding[], design: readonly AuditFinding[]): Outcome[] {
  const left = new Map(design.map((finding) => [subjectOf(finding), finding]));
  const known = new Set(today.map(subjectOf));
  return [
    ...today.map((finding): Outcome => {
      const still = left.get(subjectOf(finding));
      return still ? { finding: still, fate: "remains" } : { finding, fate: "mended" };
    }),
    ...design.filter((finding) => !known.has(subjectOf(finding))).map((finding): Outcome => ({ finding, fate: "new" })),
  ];
}
