import { commissionTabs } from "@/features/commission/tabs";
import type { DesignTabs } from "@/features/design/tabs";
import { pressureTabs } from "@/features/pressure/tabs";
import { renewalTabs } from "@/features/renewal/tabs";
import { stressTabs } from "@/features/stress/tabs";

/** The tabs of one kind of study, which come first in the dock. */
export const STUDY_TABS: DesignTabs[] = [pressureTabs, renewalTabs];

/** What can be done with any design, which comes last. */
export const DECISION_TABS: DesignTabs[] = [stressTabs, commissionTabs];
