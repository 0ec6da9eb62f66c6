import { keepPreviousData, queryOptions, skipToken } from "@tanstack/react-query";

import { cache, FIXED } from "./cache";
import { api, bodyOf, hasStatus } from "./client";
import type { RecordKind } from "./records";
import type { Front, Settings, StudyKind, StudyRequest, StudyState } from "./types";

const POLL_MS = 700;

const at = (study_id: string) => ({ params: { path: { study_id } } });

export const isActive = ({ status }: StudyState) => status === "queued" || status === "running";

export const studiesQuery = (network_id: string, offset: number, limit: number) =>
  queryOptions({
    queryKey: ["studies", network_id, offset, limit],
    queryFn: () =>
      bodyOf(
        api.GET("/api/networks/{network_id}/studies", { params: { path: { network_id }, query: { offset, limit } } }),
      ),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => !!state.data?.items.some(isActive) && 3 * POLL_MS,
  });

export interface StudyAndFront {
  study: StudyState;
  front: Front | null;
}

/** Fetched together, so that a study never shows as done beside an unfinished front. */
async function fetchStudy(id: string): Promise<StudyAndFront> {
  const study = await bodyOf(api.GET("/api/studies/{study_id}", at(id)));
  const known = cache.getQueryData<StudyAndFront>(["study", id])?.front ?? null;
  if (study.revision === (known?.revision ?? 0)) return { study, front: known };
  // The client's types widen the pairs of a convergence curve to lists.
  return { study, front: (await bodyOf(api.GET("/api/studies/{study_id}/front", at(id)))) as Front };
}

export const studyQuery = (id: string | undefined) =>
  queryOptions({
    queryKey: ["study", id],
    queryFn: id ? () => fetchStudy(id) : skipToken,
    refetchInterval: ({ state: { data, error } }) =>
      !!data && isActive(data.study) && !hasStatus(error, 404) && POLL_MS,
  });

export const originalQuery = (id: string | undefined) =>
  queryOptions({
    queryKey: ["study", id, "original"],
    queryFn: id ? () => bodyOf(api.GET("/api/studies/{study_id}/original", at(id))) : skipToken,
    ...FIXED,
  });

const atDesign = (study_id: string, design: string) => ({ params: { path: { study_id, design } } });

/** District numbers may shift while the front grows, so a design is fetched again for each revision. */
export const designQuery = (id: string | undefined, key: string | undefined, revision: number | undefined) =>
  queryOptions({
    queryKey: ["study", id, "design", key, revision],
    queryFn:
      id && key ? () => bodyOf(api.GET("/api/studies/{study_id}/designs/{design}", atDesign(id, key))) : skipToken,
    // The last design of the same study stays on the map until the next has come.
    placeholderData: (last, query) => (key && query?.queryKey[1] === id ? last : undefined),
    ...FIXED,
  });

async function refresh(id: string) {
  await Promise.all([
    cache.invalidateQueries({ queryKey: ["study", id], exact: true }),
    cache.invalidateQueries({ queryKey: ["studies"] }),
  ]);
}

export async function startStudy(
  network_id: string,
  kind: StudyKind,
  parameters: Settings,
  name?: string,
  ignore_records: readonly RecordKind[] = [],
) {
  const study = await bodyOf(
    api.POST("/api/networks/{network_id}/studies", {
      params: { path: { network_id } },
      body: { kind, parameters, name, ignore_records } as StudyRequest,
    }),
  );
  cache.setQueryData(studyQuery(study.id).queryKey, { study, front: null });
  void refresh(study.id);
  return study;
}

export async function cancelStudy(id: string) {
  await bodyOf(api.POST("/api/studies/{study_id}/cancel", at(id)));
  await refresh(id);
}

export async function renameStudy(id: string, name: string) {
  await bodyOf(api.PATCH("/api/studies/{study_id}", { ...at(id), body: { name } }));
  await refresh(id);
}

export async function deleteStudy(id: string) {
  await bodyOf(api.DELETE("/api/studies/{study_id}", at(id)));
  await cache.invalidateQueries({ queryKey: ["studies"] });
}
