import { ChartNoAxesColumn } from "lucide-react";

import type { OpenStudy } from "@/features/study/useOpenStudy";
import { t } from "@/lib/i18n";
import { Dock } from "@/ui/Dock";
import { Empty, Loaded } from "@/ui/State";

import type { DesignTab } from "./tabs";

function waitingTabs({ query, chosen, reports }: OpenStudy): DesignTab[] {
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
  const label = t("Charts and tables");
  return [{ label, views: [{ value: "waiting", label, content }] }];
}

/** `tabs` is absent until there is a design to show. */
export function DesignDock({ open, tabs = waitingTabs(open) }: { open: OpenStudy; tabs: DesignTab[] | undefined }) {
  return (
    <Dock label={t("Charts and tables")} tabs={tabs}>
      {(shown) => tabs.flatMap(({ views }) => views).find(({ value }) => value === shown)?.content}
    </Dock>
  );
}
