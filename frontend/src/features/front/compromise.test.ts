import { expect, test } from "vitest";

import type { FrontDesign, Metrics } from "@/api/types";

import { compromise, reasonFor } from "./compromise";

const designs = (...all: Partial<Metrics>[]) =>
  all.map((metrics, at) => ({ id: `d${at + 1}`, metrics: { districts: 4, ...metrics } }) as FrontDesign);

test("the knee of a metered front is shown first", () => {
  const front = designs(
    { meters: 3, resilience_loss: 0.6 },
    { meters: 5, resilience_loss: 0.42 },
    { meters: 20, resilience_loss: 0.4 },
  );
  expect(compromise({ designs: front, objectives: [{ metric: "meters" }, { metric: "resilience_loss" }] })?.id).toBe(
    "d2",
  );
});

test("of isolated designs, one with the most districts is shown first", () => {
  const front = designs({ districts: 2, valves: 2, gini: 0.1 }, { districts: 3, valves: 9, gini: 0.3 });
  const objectives = [{ metric: "districts", goal: "max" as const }, { metric: "valves" }, { metric: "gini" }];
  expect(compromise({ designs: front, objectives })?.id).toBe("d2");
});

test("an empty front has no compromise", () => {
  expect(compromise({ designs: [], objectives: [{ metric: "meters" }] })).toBeUndefined();
});

test("the reason gives what the compromise gains and what it pays", () => {
  const front = designs({ cost: 0, resilience: 0.5 }, { cost: 10, resilience: 0.58 }, { cost: 50, resilience: 0.6 });
  const objectives = [{ metric: "cost" }, { metric: "resilience", goal: "max" as const }];
  expect(reasonFor({ designs: front, objectives })).toMatch(/80\s%.*resilience for 20\s%.*cost/);
});

test("the reason names a third objective too", () => {
  const front = designs(
    { cost: 0, resilience: 0.5, pressure_uniformity: 0.7 },
    { cost: 10, resilience: 0.55, pressure_uniformity: 0.79 },
    { cost: 50, resilience: 0.6, pressure_uniformity: 0.8 },
  );
  const gains = ["pressure_uniformity", "resilience"].map((metric) => ({ metric, goal: "max" as const }));
  expect(reasonFor({ designs: front, objectives: [{ metric: "cost" }, ...gains] })).toMatch(
    /50\s%.*resilience and 90\s% in pressure uniformity for 20\s%/,
  );
});

test("a design that breaks a safeguard is suggested only if all do", () => {
  const [safe, better] = designs({ districts: 2, valves: 2 }, { districts: 3, valves: 1 }) as [
    FrontDesign,
    FrontDesign,
  ];
  const broken = (design: FrontDesign) => ({ ...design, breaks: "Fire flow is lost." });
  const objectives = [{ metric: "districts", goal: "max" as const }, { metric: "valves" }];
  expect(compromise({ designs: [safe, broken(better)], objectives })?.id).toBe("d1");
  expect(compromise({ designs: [broken(safe), broken(better)], objectives })?.id).toBe("d2");
});

test("a design that gains less than it spends is not suggested", () => {
  const front = designs({ meters: 13, gini: 0.5 }, { meters: 16, gini: 0.4 }, { meters: 18, gini: 0.2 });
  expect(compromise({ designs: front, objectives: [{ metric: "meters" }, { metric: "gini" }] })?.id).toBe("d1");
});
