import type { DesignTabs } from "@/features/design/tabs";
import { Hourly, Pair } from "@/features/study/charts";
import { t } from "@/lib/i18n";
import { tabOf, view } from "@/ui/Dock";

import { Programme } from "./Programme";
import { StepCharts, Weights } from "./StepCharts";
import { Histograms, Thresholds } from "./Velocities";

/** The views of a renewal study, but for those that would be empty. */
export const renewalTabs: DesignTabs = (context) => {
  if (!context.front.renewal) return [];
  const { steps, weights, velocity } = context.front.renewal;
  const byHour = (
    <Pair>
      <Hourly {...context} title={t("Resilience")} name="resilience" />
      <Hourly {...context} title={t("Uniformity")} name="pressure_uniformity" />
    </Pair>
  );
  return tabOf(t("Programme"), [
    velocity && view("thresholds", t("Thresholds"), <Thresholds {...context} velocity={velocity} />),
    velocity && view("velocities", t("Velocities"), <Histograms velocity={velocity} />),
    view("programme", t("Pipes"), <Programme {...context} steps={steps} />),
    view("steps", t("By step"), <StepCharts {...context} steps={steps} />),
    (context.original.by_hour?.length ?? 0) > 1 && view("renewal-hours", t("By hour"), byHour),
    !!weights?.length && view("weights", t("Weights"), <Weights weights={weights} />),
  ]);
};
