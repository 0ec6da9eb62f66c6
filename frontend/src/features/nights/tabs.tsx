import { t } from "@/lib/i18n";
import { type DockTab, tabOf, view } from "@/ui/Dock";

import { remarksOf } from "./districts";
import { NightFlows } from "./NightFlows";
import { NIGHTS_VIEW, useMeasuring } from "./useMeasuring";

/** No tab, for a network that has no loggers' flows. */
export function useNightTabs(networkId: string): DockTab[] {
  const measuring = useMeasuring(networkId);
  if (!measuring.hasFlows) return [];
  const n = measuring.query.data ? remarksOf(measuring.query.data).length : 0;
  return tabOf(t("Night flows"), [
    view(NIGHTS_VIEW, t("Ranking"), <NightFlows view="ranking" measuring={measuring} />),
    view(`${NIGHTS_VIEW}-charts`, t("Nights"), <NightFlows view="charts" measuring={measuring} />),
    n > 0 &&
      view(`${NIGHTS_VIEW}-remarks`, t("To check ({n})", { n }), <NightFlows view="remarks" measuring={measuring} />),
  ]);
}
