import { expect, test } from "vitest";

import { shadedBy, usualAxes } from "./axes";

const frontOf = (...names: string[]) => ({ objectives: names.map((metric) => ({ metric })) });
const EXPLORED = frontOf("districts", "cost", "readable_share", "guarded_resilience_loss");

test("a range of counts opens on cost by count, coloured by what can be read", () => {
  expect(usualAxes(EXPLORED)).toEqual({ x: "districts", y: "cost" });
  expect(shadedBy(EXPLORED, ["districts", "cost"])).toBe("readable_share");
});

test("the colour never repeats an axis", () => {
  expect(shadedBy(EXPLORED, ["cost", "readable_share"])).toBe("districts");
  expect(shadedBy(EXPLORED, ["districts", "readable_share"])).toBe("cost");
});

test("any other front opens on what it pays and what it buys, with no colour", () => {
  const isolated = frontOf("districts", "valves", "gini");
  expect(usualAxes(isolated)).toEqual({ x: "valves", y: "gini" });
  expect(shadedBy(isolated, ["valves", "gini"])).toBeUndefined();
});
