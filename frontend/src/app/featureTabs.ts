import type { DesignTabs } from "@/features/design/tabs";

/** The tabs of one kind of study, which come first in the dock. */
export const STUDY_TABS: DesignTabs[] = [];

/** What can be done with any design, which comes last. */
export const DECISION_TABS: DesignTabs[] = [];
