import type { DesignTabs } from "@/features/design/tabs";
import { t } from "@/lib/i18n";
import { tabOf, view } from "@/ui/Dock";

import { DemandGrowth } from "./DemandGrowth";
import { FireFlow } from "./FireFlow";
import { LostInlets } from "./LostInlets";
import { WaterAge } from "./WaterAge";

/** Each test sets the design against the original, and runs when its view opens. */
export const stressTabs: DesignTabs = (context) =>
  tabOf(t("Stress"), [
    view("lost-inlets", t("Lost inlets"), <LostInlets {...context} />),
    view("fire", t("Fire flow"), <FireFlow {...context} />),
    view("age", t("Water age"), <WaterAge {...context} />),
    view("growth", t("Demand growth"), <DemandGrowth {...context} />),
  ]);
