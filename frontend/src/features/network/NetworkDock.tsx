import { CostOfCapacity } from "@/features/capacity/CostOfCapacity";
import { NetworkCapacity } from "@/features/capacity/NetworkCapacity";
import { Communities } from "@/features/communities/Communities";
import type { Comparison } from "@/features/communities/useComparison";
import type { ToolProps } from "@/features/setup/SettingsBar";
import { Dock } from "@/ui/Dock";

const TABS = [
  { label: "Compare algorithms", views: [{ value: "communities", label: "Communities" }] },
  { label: "Capacity", views: [{ value: "capacity", label: "Capacity" }] },
  { label: "Cost of capacity", views: [{ value: "sweep", label: "Cost" }] },
] as const;

/** What can be asked of a network before a study. */
export function NetworkDock({ comparison, ...tools }: ToolProps & { comparison: Comparison }) {
  return (
    <Dock<string> label="Tools" tabs={TABS} shut>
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
