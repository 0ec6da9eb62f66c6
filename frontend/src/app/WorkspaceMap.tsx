import { X } from "lucide-react";
import { useMemo } from "react";

import { ORIGINAL, type Run } from "@/api/designs";
import { HYDRANTS_VIEW } from "@/features/checks/tabs";
import { awaiting } from "@/features/compare/comparisonTab";
import { RivalChooser } from "@/features/compare/RivalChooser";
import { districtName } from "@/features/districts/palette";
import { designName } from "@/features/front/designs";
import type { Hovered } from "@/features/map/describe";
import type { Trace } from "@/features/map/ElementCard";
import { isLink, type MapElement } from "@/features/map/geometry";
import { MapPanel } from "@/features/map/MapPanel";
import styles from "@/features/map/MapPanel.module.css";
import type { Overlay } from "@/features/map/overlay";
import { districtOfLink, type Subject } from "@/features/map/scene";
import { issueName } from "@/features/network/ModelPanel";
import { DistrictActions } from "@/features/setup/DistrictActions";
import { PRESENTATIONS } from "@/features/study/kinds";
import { studyName } from "@/features/study/status";
import { ACCENT, NEUTRAL, rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { adjust, useRoute } from "@/lib/route";
import { IconButton } from "@/ui/Button";
import { Swatch } from "@/ui/Swatch";

import { chooseDistrict, routeTo, type Scene } from "./useScene";

const RIVAL = rgb(0xd55e00);

function useOwnOverlay({ places: { marks, picking }, ringed, element }: Scene): Overlay {
  return useMemo(() => {
    const ids = (elements: readonly MapElement[]) => elements.map(({ id }) => id);
    const chosen = element && (isLink(element) ? { links: [element.id] } : { nodes: [element.id] });
    return {
      marks: marks.map((mark) => ({ ...mark, nodes: ids(mark.nodes), links: ids(mark.links) })),
      rings: chosen ?? (ringed && { label: issueName(ringed), nodes: ringed.nodes }),
      picking,
    };
  }, [marks, picking, ringed, element]);
}

/** The runs whose values an element's card shows. */
function tracesOf({ network, address, context, rival, adjusting }: Scene): Trace[] {
  if (adjusting) return [];
  if (!address || !context) return [{ name: network.name, colour: ACCENT, run: { network_id: network.id } }];
  const other = rival?.side?.run
    ? { name: rival.name, colour: rival.key === ORIGINAL ? NEUTRAL : RIVAL, run: rival.side.run }
    : { name: t("Original"), colour: NEUTRAL, run: { ...address, design: ORIGINAL } };
  return [{ name: designName(context.chosen), colour: ACCENT, run: address }, other];
}

/** What was assumed of the period on the map. A study may have been given its own, or kept the model's. */
function assumedOf({ network, inspection, context }: Scene): string | undefined {
  const front = context?.front;
  const isLengthened =
    !front || (front.parameters.hours == null && 3600 * (front.judged_hours ?? 0) > network.duration_s + 1);
  return inspection?.assumed && isLengthened ? told(inspection.assumed, inspection) : undefined;
}

export function WorkspaceMap({ scene, subject }: { scene: Scene; subject: Subject }) {
  const { network, inspection, adjusting, rival, context, district, element, draft } = scene;
  const { colour, tab } = useRoute();
  const overlay = useOwnOverlay(scene);
  const traces = tracesOf(scene);
  const run: Run | undefined = traces[0]?.run;
  const ofKind = (context && PRESENTATIONS[context.study.kind]?.colouring) ?? "district";
  const usual = context && !adjusting && tab === HYDRANTS_VIEW ? "fire" : ofKind;
  const hours = context?.original.pressures.by_hour.length ?? Math.floor(inspection?.hours ?? 0) + 1;

  const pick = (picked: Hovered | undefined, how: "device" | "click" | "found") => {
    if (!picked || "district" in picked) {
      chooseDistrict(picked?.district === district ? undefined : picked?.district);
      return;
    }
    const districts = (context && subject.districts) ?? [];
    const home = isLink(picked) ? districtOfLink(picked, districts) : districts[picked.index];
    // Where districts are what the map shows, the first click chooses one, and the next an element in it.
    const byDistrict = how === "click" && !adjusting && (colour ?? usual) === "district";
    if (byDistrict && home && home !== district) chooseDistrict(home);
    else adjust({ ...routeTo(picked), district: home === district ? district?.toString() : undefined });
    if (how === "device") adjusting?.flip(picked.id);
  };

  const heading = context && <h2>{`${studyName(context.study)}: ${designName(context.chosen)}`}</h2>;
  return (
    <MapPanel
      {...{ network, inspection, usual, hours, overlay, district, element, traces }}
      assumed={assumedOf(scene)}
      first={{ subject, run, differing: rival?.side && rival.ownLinks }}
      second={
        rival && { side: rival.side, headers: [heading, <RivalChooser rival={rival} />], fallback: awaiting(rival) }
      }
      onPick={pick}
    >
      {district !== undefined && (
        <div className={styles.chosen}>
          <Swatch colour={subject.districtColours(district)}>{districtName(district)}</Swatch>
          {context && !adjusting && <DistrictActions {...context} district={district} draft={draft} />}
          <IconButton icon={X} label={t("Show all districts")} onClick={() => chooseDistrict(undefined)} />
        </div>
      )}
    </MapPanel>
  );
}
