import { expect, test } from "vitest";

import { sortBy } from "./sort";

test("ids sort by the numbers in them", () => {
  expect(sortBy(["d10", "d2", "d1"], (id) => id, false)).toEqual(["d1", "d2", "d10"]);
});

test("missing values come last in both directions", () => {
  expect(sortBy([null, 2, -1], (value) => value, false)).toEqual([-1, 2, null]);
  expect(sortBy([null, -1, 2], (value) => value, true)).toEqual([2, -1, null]);
});
