import { keepPreviousData, queryOptions } from "@tanstack/react-query";

import { number } from "@/lib/format";
import { t } from "@/lib/i18n";

import { cache, FIXED } from "./cache";
import { api, bodyOf, withFile } from "./client";
import { limitsQuery } from "./system";
import type { NetworkDetail } from "./types";

export const at = (network_id: string) => ({ params: { path: { network_id } } });

export const samplesQuery = queryOptions({
  queryKey: ["samples"],
  queryFn: () => bodyOf(api.GET("/api/samples")),
  ...FIXED,
});

export const networksQuery = (offset: number, limit: number) =>
  queryOptions({
    queryKey: ["networks", offset, limit],
    queryFn: () => bodyOf(api.GET("/api/networks", { params: { query: { offset, limit } } })),
    placeholderData: keepPreviousData,
  });

export const networkQuery = (id: string) =>
  queryOptions({ queryKey: ["network", id], queryFn: () => bodyOf(api.GET("/api/networks/{network_id}", at(id))) });

export const mapQuery = (id: string) =>
  queryOptions({
    queryKey: ["network", id, "map"],
    queryFn: () => bodyOf(api.GET("/api/networks/{network_id}/map", at(id))),
    ...FIXED,
  });

export const inspectionQuery = (id: string) =>
  queryOptions({
    queryKey: ["network", id, "inspection"],
    queryFn: () => bodyOf(api.GET("/api/networks/{network_id}/inspection", at(id))),
    refetchInterval: ({ state }) => state.data?.status === "pending" && 600,
    staleTime: ({ state }) => (state.data?.status === "ready" ? Infinity : 0),
  });

function remember(network: NetworkDetail) {
  cache.setQueryData(networkQuery(network.id).queryKey, network);
  void cache.invalidateQueries({ queryKey: ["networks"] });
  return network;
}

export const megabytes = (bytes: number) => `${number(bytes / 2 ** 20)} MB`;

/** A server that refuses mid-upload closes the connection, and browsers then hide its reason. */
export async function checkSize(file: File) {
  const { max_upload_bytes } = await cache.query(limitsQuery);
  if (file.size > max_upload_bytes) {
    const sizes = { size: megabytes(file.size), limit: megabytes(max_upload_bytes) };
    throw new Error(t("The file has {size}, and this server accepts up to {limit}.", sizes));
  }
}

export async function uploadNetwork(file: File) {
  await checkSize(file);
  return remember(await bodyOf(api.POST("/api/networks", withFile(file))));
}

export async function uploadScenario(id: string, file: File) {
  await checkSize(file);
  return bodyOf(api.POST("/api/networks/{network_id}/scenarios", { ...at(id), ...withFile(file) }));
}

/** The server names the copy in English, and `name` is in the user's language. */
export async function openSample({ id, name }: { id: string; name: string }) {
  const network = await bodyOf(api.POST("/api/samples/{sample_id}/open", { params: { path: { sample_id: id } } }));
  return network.name === name ? remember(network) : changeNetwork(network.id, { name });
}

export async function changeNetwork(id: string, body: { name?: string; shared?: boolean; crs?: string | null }) {
  return remember(await bodyOf(api.PATCH("/api/networks/{network_id}", { ...at(id), body })));
}

export async function deleteNetwork(id: string) {
  await bodyOf(api.DELETE("/api/networks/{network_id}", at(id)));
  await cache.invalidateQueries({ queryKey: ["networks"] });
}

export const recordsQuery = (id: string) =>
  queryOptions({
    queryKey: ["network", id, "records"],
    queryFn: () => bodyOf(api.GET("/api/networks/{network_id}/records", at(id))),
  });
