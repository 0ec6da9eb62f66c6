/** A design's files, and the coordinate system that places them. */
import { keepPreviousData, queryOptions } from "@tanstack/react-query";

import { language } from "@/lib/i18n";
import { saveFile } from "@/lib/saveFile";
import type { UnitChoice } from "@/lib/unitChoice";

import { COSTLY, FIXED } from "./cache";
import { api, bodyOf } from "./client";

export type ExportFormat = "inp" | "html" | "xlsx" | "geojson" | "gpkg";

export async function downloadDesign(study_id: string, design: string, format: ExportFormat, units: UnitChoice) {
  const request = api.GET("/api/studies/{study_id}/designs/{design}/export", {
    params: { path: { study_id, design }, query: { format, language, units } },
    parseAs: "blob",
  });
  saveFile(await bodyOf(request), (await request).response.headers.get("Content-Disposition"));
}

export const compatibilityQuery = (study_id: string, design: string) =>
  queryOptions({
    queryKey: ["compatibility", study_id, design],
    queryFn: ({ signal }) =>
      bodyOf(
        api.GET("/api/studies/{study_id}/designs/{design}/compatibility", {
          params: { path: { study_id, design } },
          signal,
        }),
      ),
    ...COSTLY,
  });

export const coordinateSystemsQuery = (q: string) =>
  queryOptions({
    queryKey: ["coordinate systems", q],
    queryFn: ({ signal }) => bodyOf(api.GET("/api/coordinate-systems", { params: { query: { q } }, signal })),
    enabled: q.length > 1,
    placeholderData: keepPreviousData,
    ...FIXED,
  });
