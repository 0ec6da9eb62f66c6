import { expect, test } from "vitest";

import { combine, idsWithin, outlineOf } from "./picking";
import type { Point } from "./plane";
import { geometry } from "./row.fixture";

// On the map, R, A, B and C lie at x = -500, -250, 0 and 500.

test("a box takes the nodes inside it, whichever way it is dragged", () => {
  const corners: Point[] = [
    [-300, -50],
    [90, 900],
    [50, 50],
  ];
  for (const trail of [corners, corners.toReversed()]) {
    expect(idsWithin(geometry, "nodes", outlineOf("box", trail))).toEqual(["A", "B"]);
  }
});

test("a link goes by its middle", () => {
  expect(
    idsWithin(
      geometry,
      "links",
      outlineOf("box", [
        [-200, -50],
        [50, 50],
      ]),
    ),
  ).toEqual(["A-B"]);
});

test("a lasso leaves out what lies in its hollow", () => {
  const horseshoe: Point[] = [
    [-300, -50],
    [-300, 99],
    [550, 99],
    [550, -50],
    [450, -50],
    [450, 50],
    [-200, 50],
    [-200, -50],
  ];
  expect(idsWithin(geometry, "nodes", outlineOf("lasso", horseshoe))).toEqual(["A", "C"]);
});

test("picking adds without repeating, and removes", () => {
  expect(combine(["A", "B"], ["B", "C"], false)).toEqual(["A", "B", "C"]);
  expect(combine(["A", "B"], ["B", "C"], true)).toEqual(["A"]);
});
