/** Stress tests and commissioning. The server works each out anew, and stops when its view is left. */
import { queryOptions } from "@tanstack/react-query";

import { FIXED } from "./cache";
import { api, bodyOf } from "./client";
import type { DesignAddress } from "./designs";
import type { components } from "./schema.gen";

type Schemas = components["schemas"];

export type AgeReport = Schemas["AgeReport"];
export type Commissioning = Schemas["Commissioning"];
export type Fire = Schemas["Fire"];
export type FireParameters = Schemas["FireParameters"];
export type FireReport = Schemas["FireReport"];
export type GrowthReport = Schemas["GrowthReport"];
export type GrowthStep = Schemas["GrowthStep"];
export type InletLoss = Schemas["InletLoss"];
export type InletReport = Schemas["InletReport"];
export type Proof = Schemas["Proof"];
export type Step = Schemas["Step"];

const DESIGN = "/api/studies/{study_id}/designs/{design}";

const asking = <T>(key: readonly unknown[], ask: (signal: AbortSignal) => Promise<T>) =>
  queryOptions({
    queryKey: ["stress", ...key],
    queryFn: ({ signal }) => ask(signal),
    ...FIXED,
    retry: false,
    refetchOnWindowFocus: false,
  });

export const ageQuery = (path: DesignAddress, body: Schemas["AgeParameters"]) =>
  asking([path, "age", body], (signal) => bodyOf(api.POST(`${DESIGN}/stress/age`, { params: { path }, body, signal })));

export const fireQuery = (path: DesignAddress, body: FireParameters) =>
  asking([path, "fire", body], (signal) =>
    bodyOf(api.POST(`${DESIGN}/stress/fire`, { params: { path }, body, signal })),
  );

export const inletsQuery = (path: DesignAddress) =>
  asking([path, "inlets"], (signal) => bodyOf(api.POST(`${DESIGN}/stress/inlets`, { params: { path }, signal })));

export const growthQuery = (path: DesignAddress, body: Schemas["GrowthParameters"]) =>
  asking([path, "growth", body], (signal) =>
    bodyOf(api.POST(`${DESIGN}/stress/growth`, { params: { path }, body, signal })),
  );

export const commissioningQuery = (path: DesignAddress) =>
  asking([path, "commissioning"], (signal) => bodyOf(api.GET(`${DESIGN}/commissioning`, { params: { path }, signal })));
