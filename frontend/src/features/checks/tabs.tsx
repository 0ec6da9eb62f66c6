import type { DesignContext } from "@/features/design/tabs";
import { t } from "@/lib/i18n";
import { type DockTab, tabOf, view } from "@/ui/Dock";

import { Checklist } from "./Checklist";
import { DeadEnds } from "./DeadEnds";
import { Hydrants } from "./Hydrants";

/** While this view is open, the map is coloured by fire margin unless the address asks for something else. */
export const HYDRANTS_VIEW = "hydrants";

/** Fire margins need a saved design. One stored by release 0.1 has neither a checklist nor its dead ends. */
export function checkTabs(context: DesignContext, adjusted: boolean): DockTab[] {
  const { checks = [], closed } = context.design;
  return tabOf(t("Checks"), [
    view("checklist", t("Checklist"), <Checklist {...context} />),
    !adjusted && view(HYDRANTS_VIEW, t("Fire margin"), <Hydrants {...context} />),
    checks.length > 0 && closed.length > 0 && view("dead-ends", t("Dead ends"), <DeadEnds {...context} />),
  ]);
}
