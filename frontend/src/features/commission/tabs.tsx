import type { DesignTabs } from "@/features/design/tabs";
import { t } from "@/lib/i18n";

import { Commission } from "./Commission";

export const commissionTabs: DesignTabs = (context) => {
  const label = t("Commission");
  return [{ label, views: [{ value: "commission", label, content: <Commission {...context} /> }] }];
};
