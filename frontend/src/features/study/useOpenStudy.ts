import { useQuery } from "@tanstack/react-query";

import { hasStatus } from "@/api/client";
import { designQuery, isActive, originalQuery, studyQuery } from "@/api/studies";
import type { Front } from "@/api/types";
import { designsOf, suggestedOf } from "@/features/front/designs";

import { PRESENTATIONS } from "./kinds";

export type OpenStudy = ReturnType<typeof useOpenStudy>;

const firstShown = (front: Front) =>
  PRESENTATIONS[front.kind]?.startsFromToday ? front.designs[0] : suggestedOf(front);

/** The study in the address, its front, and the chosen design: the one asked for while it is on the front. */
export function useOpenStudy(id: string | undefined, designKey: string | undefined) {
  const query = useQuery(studyQuery(id));
  const gone = hasStatus(query.error, 404);
  const { study, front } = (gone ? undefined : query.data) ?? {};
  const chosen = front ? (designsOf(front).find(({ key }) => key === designKey) ?? firstShown(front)) : undefined;

  const original = useQuery(originalQuery(front ? id : undefined));
  const design = useQuery(designQuery(id, chosen?.key, front?.revision));
  // A running study may drop a design between two polls; the next poll then chooses another.
  const overtaken = study && isActive(study) && hasStatus(design.error, 404);

  return {
    query,
    gone,
    study,
    front: front ?? undefined,
    minimum: Number(front?.parameters.min_pressure ?? 0),
    chosen,
    design: design.data,
    original: original.data,
    /** The chosen design and the original in full, once both have come. */
    reports: {
      data: design.data && original.data && { design: design.data, original: original.data },
      error: overtaken ? null : (design.error ?? original.error),
      refetch: () => Promise.all([design.refetch(), original.refetch()]),
    },
  };
}
