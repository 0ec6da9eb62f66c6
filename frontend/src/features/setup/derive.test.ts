import { expect, test } from "vitest";

import { geometry } from "@/features/map/row.fixture";

import { freeze, subdivide } from "./derive";

const DESIGN = { districts: [1, 2, 3, 1], closed: ["A-B", "B-C"], already_closed: ["R-A"] };

test("freezing keeps a district's nodes and its own valves, and leaves one district fewer to find", () => {
  expect(freeze({ districts: 5 }, geometry, DESIGN, 1)).toEqual({
    districts: 4,
    frozen: [["A", "R"]],
    already_closed: ["A-B"],
  });
});

test("frozen districts add up, but none twice", () => {
  const both = freeze(freeze({ districts: 5 }, geometry, DESIGN, 1), geometry, DESIGN, 3);
  expect(both).toMatchObject({ districts: 3, frozen: [["A", "R"], ["C"]] });
  expect(freeze(both, geometry, DESIGN, 3)).toEqual(both);
});

test("a range of counts shrinks with each frozen district, and gives way to a subdivision's count", () => {
  expect(freeze({ districts_range: [5, 5] }, geometry, DESIGN, 1).districts_range).toEqual([4, 4]);
  expect(subdivide({ districts_range: [5, 9] }, geometry, DESIGN, 1).districts_range).toBeUndefined();
});

test("subdividing takes one district as the area, with every valve of the design closed", () => {
  expect(subdivide({ frozen: [["C"]], size_target: 9, hours: 24 }, geometry, DESIGN, 2)).toEqual({
    area: ["B"],
    already_closed: ["R-A", "A-B", "B-C"],
    mode: "metered",
    districts: 2,
    hours: 24,
  });
});
