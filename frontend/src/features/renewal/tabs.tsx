import type { Hour } from "@/api/types";
import type { DesignContext, DesignTabs } from "@/features/design/tabs";
import { BeforeAndAfter, Pair } from "@/features/study/charts";
import { t } from "@/lib/i18n";

import { Programme } from "./Programme";
import { StepCharts, Weights } from "./StepCharts";
import { Histograms, Thresholds } from "./Velocities";

function ThroughTheDay({ original: { by_hour: before = [] }, design: { by_hour: after = [] } }: DesignContext) {
  const chart = (label: string, name: keyof Hour) => (
    <BeforeAndAfter
      label={label}
      x={t("Hours from the start")}
      hours={before.map((_, hour) => String(hour))}
      before={before.map((hour) => hour[name])}
      after={after.map((hour) => hour[name])}
      digits={4}
    />
  );
  return (
    <Pair>
      {chart(t("Resilience"), "resilience")}
      {chart(t("Uniformity"), "pressure_uniformity")}
    </Pair>
  );
}

/** The views of a renewal study, but for those that would be empty. */
export const renewalTabs: DesignTabs = (context) => {
  if (!context.front.renewal) return [];
  const { steps, weights, velocity } = context.front.renewal;
  const views = [
    ...(velocity
      ? [
          { value: "thresholds", label: t("Thresholds"), content: <Thresholds {...context} velocity={velocity} /> },
          { value: "velocities", label: t("Velocities"), content: <Histograms velocity={velocity} /> },
        ]
      : []),
    { value: "programme", label: t("Pipes"), content: <Programme {...context} steps={steps} /> },
    { value: "steps", label: t("By step"), content: <StepCharts {...context} steps={steps} /> },
    (context.original.by_hour?.length ?? 0) > 1 && {
      value: "renewal-hours",
      label: t("By hour"),
      content: <ThroughTheDay {...context} />,
    },
    !!weights?.length && { value: "weights", label: t("Weights"), content: <Weights weights={weights} /> },
  ];
  return [{ label: t("Programme"), views: views.filter((view) => view !== false) }];
};
