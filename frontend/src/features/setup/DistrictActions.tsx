import { Snowflake, Split } from "lucide-react";

import type { DesignReport, Front, Settings, StudyState } from "@/api/types";
import type { Geometry } from "@/features/map/geometry";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";

import { freeze, subdivide } from "./derive";
import { settingsOf } from "./forms";
import type { Draft } from "./useDraft";

interface Props {
  study: StudyState;
  front: Front;
  design: DesignReport;
  district: number;
  geometry: Geometry;
  draft: Draft;
}

/** Sets up a new study from one district of a design. While the settings are open, frozen districts add up. */
export function DistrictActions({ study, front, design, district, geometry, ...props }: Props) {
  const draft = props.draft.of("districts");
  const route = useRoute();
  if (study.kind !== "districts") return null;
  const earlier = settingsOf("districts", { ...study.parameters, min_pressure: front.parameters.min_pressure });
  const begin = (settings: Settings) => {
    draft.replace(settings);
    navigate({ ...route, design: design.key, district: undefined, setup: "new" });
  };
  const free = design.metrics.districts - (earlier.frozen?.length ?? 0);
  // A range of one count still draws its districts to be read, which a plain count does not.
  const count: Settings = front.district_range
    ? { districts: undefined, districts_range: [free, free] }
    : { districts: free };
  const counted = earlier.mode === "isolated" || earlier.size_target ? earlier : { ...earlier, ...count };
  const obstacle = design.resized?.length
    ? t("This design replaces pipes. Continue from it as a network of its own.")
    : undefined;
  return (
    <>
      <Button
        variant="quiet"
        icon={Snowflake}
        disabled={!!obstacle}
        title={obstacle ?? t("Keep this district as it is, and design the rest again")}
        onClick={() => begin(freeze(route.setup ? draft.settings : counted, geometry, design, district))}
      >
        {t("Freeze")}
      </Button>
      <Button
        variant="quiet"
        icon={Split}
        disabled={!!obstacle}
        title={obstacle ?? t("Divide this district into smaller ones, with this design’s valves closed")}
        onClick={() => begin(subdivide(earlier, geometry, design, district))}
      >
        {t("Subdivide")}
      </Button>
    </>
  );
}
