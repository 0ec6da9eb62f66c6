import type { DesignTabs } from "@/features/design/tabs";
import { t } from "@/lib/i18n";
import { tabOf, view } from "@/ui/Dock";

import { Findings, Work } from "./Audit";

export const auditTabs: DesignTabs = (context) => {
  const { audit, key } = context.design;
  if (!audit) return [];
  return tabOf(t("Audit"), [
    view("findings", t("Findings"), <Findings {...context} audit={audit} />),
    view("work", t("Changes against today"), <Work key={key} {...context} audit={audit} />),
  ]);
};
