import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";

import { familyQuery, ORIGINAL } from "@/api/designs";
import type { DesignReport, NetworkSummary, Original } from "@/api/types";
import { useDistrictColours } from "@/features/districts/useDistrictColours";
import { designName } from "@/features/front/designs";
import type { Geometry } from "@/features/map/geometry";
import { baselineOf, districtsOf } from "@/features/map/scene";
import { useGeometry } from "@/features/map/useGeometry";
import type { Side } from "@/features/map/useShading";
import { PRESENTATIONS } from "@/features/study/kinds";
import { useOpenStudy } from "@/features/study/useOpenStudy";
import { t } from "@/lib/i18n";

import { differences } from "./differences";

export type Rival = NonNullable<ReturnType<typeof useRival>>;

/** Against a network with no devices they all differ, and to mark more than these would only bury the map. */
const MOST_AGAINST_NOTHING = 20;

interface Own {
  network: NetworkSummary;
  geometry: Geometry | undefined;
  design: DesignReport | undefined;
}

/** An original that came with districts, as a design. Most kinds of study keep them in every design. */
function asBuilt(original: Original | undefined, any: DesignReport | undefined, kind: string | undefined) {
  if (!original?.by_district?.length || !any || PRESENTATIONS[kind ?? ""]?.drawsDistricts) return undefined;
  return { ...any, ...original, prvs: [], resized: [] };
}

/**
 * What the chosen design is compared with: `study.key` in the address. The study may belong to a network that was
 * continued from this one, or that this one was continued from.
 */
export function useRival(address: string | undefined, own: Own) {
  const [studyId, key] = address?.split(".") ?? [];
  const open = useOpenStudy(studyId, key);
  const family = useQuery(familyQuery(address && own.network.id)).data;
  const networkId = open.study?.network_id;
  const relative = family?.find(({ id }) => id === networkId && id !== own.network.id);
  const theirs = useGeometry(relative);
  const geometry = networkId === own.network.id ? own.geometry : theirs.data;

  const { original, minimum } = open;
  const chosen = key === ORIGINAL ? undefined : open.chosen;
  const [report, kind] = [open.design, open.study?.kind];
  const design = useMemo(
    () => (key === ORIGINAL ? asBuilt(original, report, kind) : report),
    [key, original, report, kind],
  );
  const districts = districtsOf(design);
  const districtColours = useDistrictColours(geometry?.links, districts);
  const differing = useMemo(() => (address ? differences(own.design, design) : []), [address, own.design, design]);
  const name = chosen ? designName(chosen) : t("Original");
  const shownKey = key === ORIGINAL ? key : chosen?.key;

  const side = useMemo((): Side | undefined => {
    if (!studyId || !shownKey || !geometry || !original || (shownKey !== ORIGINAL && !design)) return undefined;
    return {
      subject: { geometry, original: baselineOf(original, minimum), design, districts, districtColours },
      run: { study_id: studyId, design: shownKey },
      differing: differing.filter(({ second }) => second).map(({ link }) => link),
    };
  }, [studyId, shownKey, geometry, original, minimum, design, districts, districtColours, differing]);
  const ownLinks = useMemo(() => {
    const links = differing.filter(({ first }) => first).map(({ link }) => link);
    return design || links.length <= MOST_AGAINST_NOTHING ? links : [];
  }, [differing, design]);

  if (!studyId) return undefined;
  const unrelated = !!family && !!networkId && networkId !== own.network.id && !relative;
  return {
    studyId,
    key: shownKey,
    open,
    family: family ?? [own.network],
    name,
    metrics: (design ?? original)?.metrics,
    side,
    differences: differing,
    ownLinks,
    /** Why there is nothing to compare with, if waiting will not help. */
    obstacle:
      open.gone || unrelated || (open.study && !open.front)
        ? t("That study is not here, or has no design. Choose another above.")
        : (open.query.error ?? open.reports.error ?? theirs.error)?.message,
  };
}
