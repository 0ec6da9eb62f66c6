import { CostOfCapacity } from "@/features/capacity/CostOfCapacity";
import { NetworkCapacity } from "@/features/capacity/NetworkCapacity";
import { Communities } from "@/features/communities/Communities";
import type { Comparison } from "@/features/communities/useComparison";
import type { ToolProps } from "@/features/setup/SettingsBar";
import { t } from "@/lib/i18n";
import { Dock } from "@/ui/Dock";

const TABS = [
  { label: t("Compare algorithms"), views: [{ value: "communities", label: t("Communities") }] },
  { label: t("Capacity"), views: [{ value: "capacity", label: t("Capacity") }] },
  { label: t("Cost of capacity"), views: [{ value: "sweep", label: t("Cost") }] },
] as const;

/** What can be asked of a network before a study. */
export function NetworkDock({ comparison, ...props }: ToolProps & { comparison: Comparison }) {
  const tools = { ...props, draft: props.draft.of("districts") };
  return (
    <Dock<string> label={t("Tools")} tabs={TABS} shut>
      {(view) =>
        ({
          communities: <Communities {...tools} comparison={comparison} />,
          capacity: <NetworkCapacity {...tools} />,
          sweep: <CostOfCapacity {...tools} />,
        })[view]
      }
    </Dock>
  );
}
