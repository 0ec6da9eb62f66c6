import { CostOfCapacity } from "@/features/capacity/CostOfCapacity";
import { NetworkCapacity } from "@/features/capacity/NetworkCapacity";
import { Communities } from "@/features/communities/Communities";
import type { Comparison } from "@/features/communities/useComparison";
import { useNightTabs } from "@/features/nights/tabs";
import type { ToolProps } from "@/features/setup/SettingsBar";
import { t } from "@/lib/i18n";
import { Dock, singleTab } from "@/ui/Dock";

/** What can be asked of a network before a study. */
export function NetworkDock({ comparison, ...props }: ToolProps & { comparison: Comparison }) {
  const tools = { ...props, draft: props.draft.of("districts") };
  const tabs = [
    ...useNightTabs(props.network.id),
    singleTab("communities", t("Compare algorithms"), <Communities {...tools} comparison={comparison} />),
    singleTab("capacity", t("Capacity"), <NetworkCapacity {...tools} />),
    singleTab("sweep", t("Cost of capacity"), <CostOfCapacity {...tools} />),
  ];
  return <Dock label={t("Tools")} tabs={tabs} shut />;
}
