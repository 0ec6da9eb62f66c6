import { useEffect, useMemo } from "react";

import type { Rgb } from "@/lib/colour";
import { recall, remember } from "@/lib/storage";

import { type Assignment, assignColours, colourOf, findNeighbours } from "./palette";

export type DistrictColours = (district: number) => Rgb;

const storageKey = (studyId: string) => `district-colours:${studyId}`;

/** The colours of a design's districts. They are remembered by study, so they hold across designs and reloads. */
export function useDistrictColours(
  studyId: string | undefined,
  links: readonly { from: number; to: number }[] | undefined,
  districts: readonly number[] | undefined,
): DistrictColours {
  const places = useMemo(
    () =>
      studyId && links && districts
        ? assignColours(findNeighbours(links, districts), recall(storageKey(studyId)) as Assignment)
        : undefined,
    [studyId, links, districts],
  );
  useEffect(() => {
    if (studyId && places) remember(storageKey(studyId), places);
  }, [studyId, places]);
  return useMemo(() => (district) => colourOf(places ?? {}, district), [places]);
}
