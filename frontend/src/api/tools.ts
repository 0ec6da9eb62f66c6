/** Questions that are answered at once, and of which nothing is stored. */
import { queryOptions } from "@tanstack/react-query";

import { COSTLY, FIXED } from "./cache";
import { api, bodyOf, withFile } from "./client";
import { at } from "./networks";
import type { ComparisonParameters, Settings, TableName } from "./types";

export const pricesQuery = queryOptions({
  queryKey: ["prices"],
  queryFn: () => bodyOf(api.GET("/api/prices")),
  ...FIXED,
});

export function previewTable(
  id: string,
  table: TableName,
  file: File,
  choices: Record<string, string>,
  signal: AbortSignal,
) {
  const choice = Object.entries(choices).map((pair) => pair.join("="));
  const params = { ...at(id).params, query: { table, choice } };
  return bodyOf(api.POST("/api/networks/{network_id}/tables/preview", { params, signal, ...withFile(file) }));
}

export const capacityQuery = (id: string, query: Pick<Settings, "min_pressure" | "hours">) =>
  queryOptions({
    queryKey: ["network", id, "capacity", query],
    queryFn: ({ signal }) =>
      bodyOf(api.GET("/api/networks/{network_id}/capacity", { params: { ...at(id).params, query }, signal })),
    ...COSTLY,
  });

let lastTurn: Promise<unknown> = Promise.resolve();

/** One at a time, so that a table fills from the top and leaves the server's other cores to others. */
function inTurn<T>(ask: () => Promise<T>): Promise<T> {
  const answer = lastTurn.then(ask);
  lastTurn = answer.catch(() => undefined);
  return answer;
}

export const communitiesQuery = (id: string, body: ComparisonParameters) =>
  queryOptions({
    queryKey: ["network", id, "communities", body],
    queryFn: ({ signal }) =>
      inTurn(() => bodyOf(api.POST("/api/networks/{network_id}/communities", { ...at(id), body, signal }))),
    ...COSTLY,
  });
