import { expect, test } from "vitest";

import type { Check } from "@/api/types";

import { checksOf, tally } from "./checks";

const over = (hours: number) => ({ by_hour: Array.from({ length: hours }) });

test("a checklist opens with what is broken, and ends with what was not checked", () => {
  const checks: Check[] = [
    { rule: "other", status: "unchecked", claim: "" },
    { rule: "supply", status: "passed", claim: "" },
    { rule: "pressure", status: "passed", claim: "", finding: "A margin" },
    { rule: "fire_flow", status: "broken", claim: "", finding: "A hydrant" },
  ];
  const shown = checksOf({ checks, pressures: over(24) }, 20);
  expect(shown.map(({ rule }) => rule)).toEqual(["fire_flow", "pressure", "supply", "other"]);
  expect(tally(shown)).toBe("Checks: 1 broken, 2 passed, 1 not checked");
});

test("a design that was stored without a checklist says what it was not held to", () => {
  const unchecked = (hours: number) =>
    checksOf({ checks: [], pressures: over(hours) }, 20)
      .filter(({ status }) => status === "unchecked")
      .map(({ claim }) => claim)
      .join(" ");
  expect(unchecked(1)).toMatch(/rest of the day.*Fire flow/);
  expect(unchecked(25)).toMatch(/^Fire flow/);
});
