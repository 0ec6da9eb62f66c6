/** Loggers' flows, and the leakage that they measure. */
import { queryOptions } from "@tanstack/react-query";

import { COSTLY } from "./cache";
import { api, bodyOf, withFile } from "./client";
import { at } from "./networks";

export type LoggerKind = "flows" | "meter_districts";

export interface LoggerFile {
  kind: LoggerKind;
  file: File;
  choices: Record<string, string>;
}

export const SAMPLE_RECORDS = "/api/sample-records";

function sending(id: string, { kind, file, choices }: LoggerFile) {
  const choice = Object.entries(choices).map((pair) => pair.join("="));
  return { params: { ...at(id).params, query: { kind, choice } }, ...withFile(file) };
}

export const previewLoggers = (id: string, given: LoggerFile, signal: AbortSignal) =>
  bodyOf(api.POST("/api/networks/{network_id}/loggers/preview", { ...sending(id, given), signal }));

export const storeLoggers = (id: string, given: LoggerFile) =>
  bodyOf(api.PUT("/api/networks/{network_id}/loggers", sending(id, given)));

/** `digests` are those of the network's imports, so that the answer follows any change to them. */
export const nightFlowsQuery = (id: string, digests: string[], query: { night_use: number; water_price: number }) =>
  queryOptions({
    queryKey: ["network", id, "night-flows", digests, query],
    queryFn: ({ signal }) =>
      bodyOf(api.GET("/api/networks/{network_id}/night-flows", { params: { ...at(id).params, query }, signal })),
    ...COSTLY,
  });
