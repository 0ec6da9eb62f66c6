import { queryOptions } from "@tanstack/react-query";

import { FIXED } from "./cache";
import { api, bodyOf } from "./client";

export const healthQuery = queryOptions({
  queryKey: ["health"],
  queryFn: () => bodyOf(api.GET("/api/health")),
  refetchInterval: 10_000,
});

export const limitsQuery = queryOptions({
  queryKey: ["limits"],
  queryFn: () => bodyOf(api.GET("/api/limits")),
  ...FIXED,
});
