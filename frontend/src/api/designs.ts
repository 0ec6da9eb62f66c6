/** A design through time, edited, named and continued, and the street map under it. */
import { queryOptions, skipToken } from "@tanstack/react-query";

import { cache, FIXED } from "./cache";
import { api, bodyOf } from "./client";
import { at } from "./networks";
import type { EditList, Frame, NetworkSummary } from "./types";

export type FrameQuantity = Frame["quantity"];
export type Edit = EditList["edits"][number];

/** The key that stands for a study's original. */
export const ORIGINAL = "original";

export interface DesignAddress {
  study_id: string;
  design: string;
}

/** Something that EPANET can run: a design, or a network as it was uploaded. */
export type Run = DesignAddress | { network_id: string };

/** Without an hour, the whole period in one figure. */
interface Instant {
  quantity: FrameQuantity;
  hour: number | undefined;
}

const DESIGN = "/api/studies/{study_id}/designs/{design}";

function fetchFrame(path: Run, query: Instant, signal: AbortSignal) {
  return "design" in path
    ? bodyOf(api.GET(`${DESIGN}/frame`, { params: { path, query }, signal }))
    : bodyOf(api.GET("/api/networks/{network_id}/frame", { params: { path, query }, signal }));
}

export function frameQuery(run: Run | undefined, instant: Instant | undefined) {
  const family = JSON.stringify([run && ("design" in run ? run.study_id : run.network_id), instant?.quantity]);
  return queryOptions({
    queryKey: ["frame", family, run, instant?.hour],
    queryFn: run && instant ? ({ signal }) => fetchFrame(run, instant, signal) : skipToken,
    // The last instant of the same quantity stays on the map until the next has come.
    placeholderData: (last, query) => (query?.queryKey[1] === family ? last : undefined),
    ...FIXED,
  });
}

export const seriesQuery = (path: Run, query: { node: string } | { link: string }) =>
  queryOptions({
    queryKey: ["series", path, query],
    queryFn: ({ signal }) =>
      "design" in path
        ? bodyOf(api.GET(`${DESIGN}/series`, { params: { path, query }, signal }))
        : bodyOf(api.GET("/api/networks/{network_id}/series", { params: { path, query }, signal })),
    ...FIXED,
  });

export const trialQuery = (path: DesignAddress | undefined, edits: Edit[]) =>
  queryOptions({
    queryKey: ["trial", path, edits],
    queryFn: path
      ? ({ signal }) => bodyOf(api.POST(`${DESIGN}/check`, { params: { path }, body: { edits }, signal }))
      : skipToken,
    ...FIXED,
  });

async function refreshing<T>({ study_id }: DesignAddress, request: Promise<T>): Promise<T> {
  const answer = await request;
  await cache.invalidateQueries({ queryKey: ["study", study_id], exact: true });
  return answer;
}

export const saveEdits = (path: DesignAddress, edits: Edit[], name: string | undefined) =>
  refreshing(path, bodyOf(api.POST(`${DESIGN}/edits`, { params: { path }, body: { edits, name } })));

export const changeDesign = (path: DesignAddress, body: { name?: string | null; starred?: boolean }) =>
  refreshing(path, bodyOf(api.PATCH(DESIGN, { params: { path }, body })));

export const deleteDesign = (path: DesignAddress) => refreshing(path, bodyOf(api.DELETE(DESIGN, { params: { path } })));

export async function continueFrom(path: DesignAddress) {
  const network = await bodyOf(api.POST(`${DESIGN}/continue`, { params: { path }, body: {} }));
  void cache.invalidateQueries({ queryKey: ["networks"] });
  return network;
}

export const familyQuery = (id: string | undefined) =>
  queryOptions({
    queryKey: ["networks", "family", id],
    queryFn: id ? () => bodyOf(api.GET("/api/networks/{network_id}/family", at(id))) : skipToken,
  });

export const basemapQuery = queryOptions({
  queryKey: ["basemap"],
  queryFn: async () => (await bodyOf(api.GET("/api/basemap"))) ?? null,
  ...FIXED,
});

export const lonlatQuery = (network: NetworkSummary | undefined) =>
  queryOptions({
    queryKey: ["network", network?.id, "lonlat", network?.crs],
    queryFn: network?.crs ? () => bodyOf(api.GET("/api/networks/{network_id}/lonlat", at(network.id))) : skipToken,
    ...FIXED,
  });
