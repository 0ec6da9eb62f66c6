import { queryOptions } from "@tanstack/react-query";

import { cache, FIXED } from "./cache";
import { api, bodyOf, withFile } from "./client";
import { checkSize, recordsQuery } from "./networks";
import type { paths } from "./schema.gen";
import type { StoredRecord } from "./types";

export type RecordKind = StoredRecord["kind"];
/** The kinds that are joined to the model's elements, and so can be shown on its map. */
export type MapKind = paths["/api/networks/{network_id}/records/{kind}"]["put"]["parameters"]["path"]["kind"];
/** A file, or one of the ways to find districts without one. */
export type Source = File | "tags" | "traced";
export type Choices = Readonly<Record<string, string>>;

const ONE = "/api/networks/{network_id}/records/{kind}";

export const recordValueQuery = (network_id: string, kind: MapKind, sha256: string) =>
  queryOptions({
    queryKey: ["network", network_id, "record", kind, sha256],
    queryFn: () => bodyOf(api.GET(ONE, { params: { path: { network_id, kind } } })),
    ...FIXED,
  });

async function requestOf(source: Source, choices: Choices) {
  if (typeof source === "string") return { query: { source }, body: {} };
  await checkSize(source);
  return { query: { choice: Object.entries(choices).map((pair) => pair.join("=")) }, body: withFile(source) };
}

export async function previewRecord(
  network_id: string,
  source: Source,
  kind: RecordKind | undefined,
  choices: Choices,
  signal: AbortSignal,
) {
  const { query, body } = await requestOf(source, choices);
  const params = { path: { network_id }, query: { ...query, kind } };
  return bodyOf(api.POST("/api/networks/{network_id}/records/preview", { params, signal, ...body }));
}

export async function storeRecord(network_id: string, source: Source, kind: MapKind, choices: Choices) {
  const { query, body } = await requestOf(source, choices);
  const stored = await bodyOf(api.PUT(ONE, { params: { path: { network_id, kind }, query }, ...body }));
  await cache.invalidateQueries(recordsQuery(network_id));
  return stored;
}

export async function removeRecord(network_id: string, kind: RecordKind) {
  await bodyOf(api.DELETE(ONE, { params: { path: { network_id, kind } } }));
  await cache.invalidateQueries(recordsQuery(network_id));
}
