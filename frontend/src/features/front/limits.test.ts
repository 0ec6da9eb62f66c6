import { expect, test } from "vitest";

import type { Metrics } from "@/api/types";

import { keeps, parseLimits, writeLimits } from "./limits";

test("limits come back from the address as they went, and nonsense is left out", () => {
  const limits = [
    { name: "cost", least: null, most: 9000 },
    { name: "least_surplus_m", least: -0.5, most: null },
  ];
  expect(parseLimits(writeLimits(limits))).toEqual(limits);
  expect(parseLimits("constructor~1~2*valves~few")).toEqual([{ name: "valves", least: null, most: null }]);
});

test("a limit includes its bound, and a missing figure keeps none", () => {
  const metrics = { valves: 4, payback_years: null } as Metrics;
  const kept = ["valves~4~4", "valves~5~", "payback_years~~10", "payback_years~~"].map((text) =>
    keeps(parseLimits(text), metrics),
  );
  expect(kept).toEqual([true, false, false, true]);
});
