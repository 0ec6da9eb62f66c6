import type { DesignTabs } from "@/features/design/tabs";
import { t } from "@/lib/i18n";

import { DemandGrowth } from "./DemandGrowth";
import { FireFlow } from "./FireFlow";
import { LostInlets } from "./LostInlets";
import { WaterAge } from "./WaterAge";

/** Each test sets the design against the original, and runs when its view opens. */
export const stressTabs: DesignTabs = (context) => [
  {
    label: t("Stress"),
    views: [
      { value: "lost-inlets", label: t("Lost inlets"), content: <LostInlets {...context} /> },
      { value: "fire", label: t("Fire flow"), content: <FireFlow {...context} /> },
      { value: "age", label: t("Water age"), content: <WaterAge {...context} /> },
      { value: "growth", label: t("Demand growth"), content: <DemandGrowth {...context} /> },
    ],
  },
];
