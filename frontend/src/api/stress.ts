/** Stress tests and commissioning. The server works each out anew, and stops when its view is left. */
import { queryOptions, skipToken } from "@tanstack/react-query";

import { COSTLY } from "./cache";
import { api, bodyOf } from "./client";
import type { DesignAddress } from "./designs";
import type { AgeParameters, FireParameters, GrowthParameters } from "./types";

const DESIGN = "/api/studies/{study_id}/designs/{design}";

const asking = <T>(key: readonly unknown[], ask: (signal: AbortSignal) => Promise<T>) =>
  queryOptions({ queryKey: ["stress", ...key], queryFn: ({ signal }) => ask(signal), ...COSTLY });

export const ageQuery = (path: DesignAddress, body: AgeParameters) =>
  asking([path, "age", body], (signal) => bodyOf(api.POST(`${DESIGN}/stress/age`, { params: { path }, body, signal })));

export const fireQuery = (path: DesignAddress, body: FireParameters) =>
  asking([path, "fire", body], (signal) =>
    bodyOf(api.POST(`${DESIGN}/stress/fire`, { params: { path }, body, signal })),
  );

export const inletsQuery = (path: DesignAddress) =>
  asking([path, "inlets"], (signal) => bodyOf(api.POST(`${DESIGN}/stress/inlets`, { params: { path }, signal })));

export const growthQuery = (path: DesignAddress, body: GrowthParameters) =>
  asking([path, "growth", body], (signal) =>
    bodyOf(api.POST(`${DESIGN}/stress/growth`, { params: { path }, body, signal })),
  );

export const commissioningQuery = (path: DesignAddress) =>
  asking([path, "commissioning"], (signal) => bodyOf(api.GET(`${DESIGN}/commissioning`, { params: { path }, signal })));

export const fireMarginsQuery = (path: DesignAddress | undefined) =>
  queryOptions({
    queryKey: ["stress", path, "fire-margins"],
    queryFn: path ? ({ signal }) => bodyOf(api.GET(`${DESIGN}/fire-margins`, { params: { path }, signal })) : skipToken,
    ...COSTLY,
  });
