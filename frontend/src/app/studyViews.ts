import type { ComponentType } from "react";

import { auditTabs } from "@/features/audit/tabs";
import type { DesignContext, DesignTabs } from "@/features/design/tabs";
import { pressureTabs } from "@/features/pressure/tabs";
import { ProgrammeSlider } from "@/features/renewal/ProgrammeSlider";
import { renewalTabs } from "@/features/renewal/tabs";

/** By kind of study: its own tabs, which come first in the dock, and any control to set under its front's chart. */
export const STUDY_VIEWS: Partial<Record<string, { tabs: DesignTabs; Control?: ComponentType<DesignContext> }>> = {
  audit: { tabs: auditTabs },
  pressure: { tabs: pressureTabs },
  renewal: { tabs: renewalTabs, Control: ProgrammeSlider },
};
