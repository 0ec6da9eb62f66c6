import { ChartNoAxesColumn } from "lucide-react";

import type { OpenStudy } from "@/features/study/useOpenStudy";
import { t } from "@/lib/i18n";
import { Dock, type DockTab, singleTab } from "@/ui/Dock";
import { Empty, Loaded } from "@/ui/State";

function waitingTabs({ query, chosen, reports }: OpenStudy): DockTab[] {
  const content =
    (chosen ?? query.isLoading) && !reports.data ? (
      <Loaded query={reports} what={t("the design")}>
        {() => null}
      </Loaded>
    ) : (
      <Empty icon={ChartNoAxesColumn} title={t("No design to show")}>
        {t("A design’s pressures, districts and devices appear here.")}
      </Empty>
    );
  return [singleTab("waiting", t("Charts and tables"), content)];
}

/** `tabs` is absent until there is a design to show. */
export function DesignDock({ open, tabs = waitingTabs(open) }: { open: OpenStudy; tabs: DockTab[] | undefined }) {
  return <Dock label={t("Charts and tables")} tabs={tabs} />;
}
