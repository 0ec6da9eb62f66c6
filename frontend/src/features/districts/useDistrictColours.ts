import { useMemo } from "react";

import type { Rgb } from "@/lib/colour";

import { assignColours, colourOf, findNeighbours } from "./palette";

export type DistrictColours = (district: number) => Rgb;

/** The colours of a design's districts. They depend on the design alone, so its report has the same. */
export function useDistrictColours(
  links: readonly { from: number; to: number }[] | undefined,
  districts: readonly number[] | undefined,
): DistrictColours {
  return useMemo(() => {
    const places = links && districts ? assignColours(findNeighbours(links, districts)) : {};
    return (district) => colourOf(places, district);
  }, [links, districts]);
}
