import type { DistrictParameters, paths } from "./schema.gen";

export type * from "./schema.gen";

export type Settings = DistrictParameters;
export type StudyRequest =
  paths["/api/networks/{network_id}/studies"]["post"]["requestBody"]["content"]["application/json"];
export type StudyKind = StudyRequest["kind"];
