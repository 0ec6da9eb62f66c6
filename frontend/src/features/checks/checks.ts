/** A design's checklist, in the order in which it is shown. */
import type { Check, DesignReport } from "@/api/types";
import { pressure } from "@/lib/format";
import { t } from "@/lib/i18n";

type Checked = Pick<DesignReport, "checks"> & { pressures: { by_hour: readonly unknown[] } };

export const STATUS_NAMES: Record<Check["status"], string> = {
  broken: t("Broken"),
  passed: t("Passed"),
  unchecked: t("Not checked"),
};

/** Of pressure, in release 0.1. */
const EARLIER_ALLOWANCE_M = 0.5;
const DAY_H = 24;

/** Release 0.1 stored no checklist. This is what it held every design to, and what it did not. */
function earlierChecks({ pressures }: Checked, minimum: number): Check[] {
  const held: Check = {
    rule: "pressure",
    status: "passed",
    claim: t(
      "Every junction with demand keeps {pressure}; one that was already under that loses at most {allowance}. No node loses its supply, and no tank runs low.",
      { pressure: pressure(minimum), allowance: pressure(EARLIER_ALLOWANCE_M) },
    ),
    finding: t("This design is older than the safeguards, and its margins were not recorded."),
  };
  const day: Check = { rule: "whole_day", status: "unchecked", claim: t("The rest of the day.") };
  const others: Check = {
    rule: "other",
    status: "unchecked",
    claim: t("Fire flow, delivered demand, water age, dead ends and pipe bursts."),
  };
  return pressures.by_hour.length < DAY_H ? [held, day, others] : [held, others];
}

/** What is broken comes first, then what passed with a margin, what passed without one, and what was not checked. */
export function checksOf(design: Checked, minimum: number): Check[] {
  const checks = design.checks?.length ? design.checks : earlierChecks(design, minimum);
  const rank = ({ status }: Check) => Object.keys(STATUS_NAMES).indexOf(status);
  return checks.toSorted((a, b) => rank(a) - rank(b) || Number(!a.finding) - Number(!b.finding));
}

/** "Checks: 1 broken, 8 passed, 2 not checked". */
export function tally(checks: readonly Check[]): string {
  const count = (status: Check["status"]) => checks.filter((check) => check.status === status).length;
  const [broken, passed, unchecked] = [count("broken"), count("passed"), count("unchecked")];
  const parts = [
    broken > 0 && t("{n} broken", { n: broken }),
    passed > 0 && t("{n} passed", { n: passed }),
    unchecked > 0 && t("{n} not checked", { n: unchecked }),
  ];
  return t("Checks: {counts}", { counts: parts.filter(Boolean).join(", ") });
}
