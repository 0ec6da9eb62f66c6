import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";

import { inspectionQuery } from "@/api/networks";
import type { HealthIssue, NetworkDetail, StudyState } from "@/api/types";
import { useAdjusting } from "@/features/adjust/useAdjusting";
import { useComparison } from "@/features/communities/useComparison";
import { useRival } from "@/features/compare/useRival";
import type { DesignContext } from "@/features/design/tabs";
import { showDistrictNames } from "@/features/districts/names";
import { useDistrictColours } from "@/features/districts/useDistrictColours";
import { isLink, type MapElement } from "@/features/map/geometry";
import { baselineOf, districtsOf, type Subject } from "@/features/map/scene";
import { useGeometry } from "@/features/map/useGeometry";
import { useDraft } from "@/features/setup/useDraft";
import { usePlaces } from "@/features/setup/usePlaces";
import { useOpenStudy } from "@/features/study/useOpenStudy";
import { adjust, type Route, useRoute } from "@/lib/route";
import { showCurrency } from "@/lib/units";

export type Scene = ReturnType<typeof useScene>;

export const chooseDistrict = (number: number | undefined) =>
  adjust({ district: number?.toString(), node: undefined, link: undefined });

export const routeTo = (element: MapElement): Route =>
  isLink(element) ? { link: element.id, node: undefined } : { node: element.id, link: undefined };

const currencyOf = (study: StudyState | undefined) => (study?.parameters.currency as string | null | undefined) ?? "";

/** What the workspace shows. Whatever is chosen in one panel reaches the others from here, mostly by the address. */
export function useScene(network: NetworkDetail) {
  const route = useRoute();
  const map = useGeometry(network);
  const inspected = useQuery(inspectionQuery(network.id));
  const open = useOpenStudy(route.study, route.design);
  const draft = useDraft(network.id);
  const comparison = useComparison(network.id);
  const [pickedIssue, setIssue] = useState<HealthIssue | null>();

  const geometry = map.data;
  const places = usePlaces(draft, geometry, route.setup !== undefined);
  const inspection = inspected.data?.inspection ?? undefined;
  const { study, front, chosen, original, minimum } = open;
  const onStudy = route.study !== undefined && !route.setup;
  const address = study && chosen && { study_id: study.id, design: chosen.key };
  const adjusting = useAdjusting(onStudy && route.adjust ? address : undefined, open.design);
  const partition = !onStudy && !places.picking && route.tab === "communities" ? comparison.shown : undefined;
  const design = places.picking || partition ? undefined : (adjusting?.design ?? open.design);
  const rival = useRival(onStudy && chosen && !route.adjust ? route.with : undefined, { network, geometry, design });
  const currency = onStudy ? currencyOf(study) : "";
  // Side by side, two studies in different currencies can only show bare amounts.
  showCurrency(currencyOf(rival?.open.study ?? study) === currency ? currency : "");
  // Nor do the names of one study's districts hold for another's.
  const isOneStudy = (rival?.open.study ?? study)?.id === study?.id;
  showDistrictNames(isOneStudy ? (design?.by_district ?? []) : []);

  const districts = useMemo(() => partition?.districts ?? districtsOf(design), [partition, design]);
  const districtColours = useDistrictColours(geometry?.links, districts);
  const district = design?.by_district.find(({ number }) => String(number) === route.district)?.number;
  const link = geometry?.linkById.get(route.link ?? "");
  const element = link ?? geometry?.nodeById.get(route.node ?? "");
  const issue = pickedIssue === undefined ? inspection?.issues.find(({ nodes }) => nodes.length > 0) : pickedIssue;

  const partial = [front?.parameters.area ?? []].flat().length > 0;
  const subject = useMemo((): Subject | undefined => {
    const today = inspection && { lowest: inspection.lowest_m, minimum: inspection.min_pressure_m };
    const before = original ? baselineOf(original, minimum) : today;
    return geometry && { geometry, original: before, design, districts, districtColours, partial };
  }, [geometry, inspection, original, minimum, design, districts, districtColours, partial]);

  const context: DesignContext | undefined = geometry &&
    study &&
    front &&
    chosen &&
    design &&
    original && {
      ...{ network, geometry, study, front, chosen, design, original, minimum },
      districts: { colours: districtColours, chosen: district, onChoose: chooseDistrict },
      link: link?.id,
      onLink: (link) => adjust({ link, node: undefined }),
      element,
      onElement: (element) => adjust(routeTo(element)),
      onChoose: (design) => adjust({ design }),
    };

  return {
    ...{ network, map, geometry, inspected, inspection, open, draft, comparison, places, onStudy },
    ...{ address, adjusting, rival, subject, context, district, element },
    showIssue: (shown: HealthIssue | null) => {
      setIssue(shown);
      adjust({ node: undefined, link: undefined });
    },
    /** The fault of the model whose nodes are ringed. */
    ringed: route.study || route.setup || route.records || partition || element || !issue ? undefined : issue,
  };
}
