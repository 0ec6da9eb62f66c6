import { useMemo, useState } from "react";

import type { Geometry } from "@/features/map/geometry";
import type { Picking } from "@/features/map/picking";

import { FORMS } from "./forms";
import { admits, idsAt, marksOf, type Place, putIds, titleOf } from "./places";
import type { Draft } from "./useDraft";

/** What the map has to do with the settings while they are open: the marks that it shows, and what it picks for. */
export function usePlaces({ kind, settings, change }: Draft, geometry: Geometry | undefined, open: boolean) {
  const [place, pickFor] = useState<Place>();
  if (place && !(open && FORMS[kind].parameters.includes(place.parameter))) pickFor(undefined);
  const marks = useMemo(
    () => (open && geometry ? marksOf(kind, settings, geometry) : []),
    [open, geometry, kind, settings],
  );
  const picking: Picking | undefined = place?.parameter.elements && {
    title: titleOf(place),
    elements: place.parameter.elements,
    ids: idsAt(settings, place),
    onChange: (ids) => {
      const admitted = ids.filter((id) => !geometry || admits(place.parameter, geometry, id));
      change(putIds(settings, place, admitted));
    },
    onDone: () => pickFor(undefined),
  };
  return { marks, place, pickFor, picking };
}
