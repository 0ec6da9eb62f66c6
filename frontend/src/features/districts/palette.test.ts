import { expect, test } from "vitest";

import { NEUTRAL, rgb } from "@/lib/colour";
import { leastDifference } from "@/lib/colourVision.fixture";

import { assignColours, colourOf, findNeighbours, PALETTE } from "./palette";
import CASES from "./palette.cases.json";

/** Neighbours must look at least this different, to every kind of colour vision. */
const DISTINCT = 0.07;

const touching = (size: number, pairs: [number, number][]) =>
  findNeighbours(
    pairs.map(([from, to]) => ({ from, to })),
    Array.from({ length: size + 1 }, (_, district) => district),
  );

test("a red and a green that differ only in hue count as alike", () => {
  expect(leastDifference(rgb(0xc0503c), rgb(0x5a8c3c))).toBeLessThan(DISTINCT);
  expect(leastDifference(rgb(0x000000), rgb(0xffffff))).toBeCloseTo(1, 2);
});

test("in a honeycomb of 100 districts, all neighbours can be told apart", () => {
  const pairs = Array.from({ length: 100 }, (_, at) => at + 1)
    .flatMap((a) => (a % 10 ? [1, 10, 11] : [10]).map((step): [number, number] => [a, a + step]))
    .filter(([, b]) => b <= 100);
  const places = assignColours(touching(100, pairs));
  const differences = pairs.map(([a, b]) => leastDifference(colourOf(places, a), colourOf(places, b)));
  expect(Math.min(...differences)).toBeGreaterThanOrEqual(DISTINCT);
});

test("any two colours of the palette can be told apart", () => {
  const differences = PALETTE.flatMap((a, at) => PALETTE.slice(0, at).map((b) => leastDifference(a, b)));
  expect(Math.min(...differences)).toBeGreaterThanOrEqual(DISTINCT);
});

test("a district keeps its colour when another design adds a neighbour", () => {
  const first = assignColours(touching(2, [[1, 2]]));
  expect(
    assignColours(
      touching(3, [
        [1, 3],
        [2, 3],
      ]),
    ),
  ).toMatchObject(first);
});

test("districts of one colour that come to touch are told apart again", () => {
  expect(assignColours(touching(9, []))).toMatchObject({ 1: 0, 9: 0 });
  const places = assignColours(touching(9, [[1, 9]]));
  expect(places[1]).not.toBe(places[9]);
});

test.each(CASES)("the colours are the report's: $name", ({ touching: pairs, colours }) => {
  const wanted = colours.split(" ").map((hex) => rgb(parseInt(hex.slice(1), 16)));
  const links = pairs.split(" ").map((pair) => pair.split("-").map(Number) as [number, number]);
  const places = assignColours(touching(wanted.length - 1, links));
  expect(wanted.map((_, district) => colourOf(places, district))).toEqual(wanted);
});

test("nodes in no district are grey, and nobody's neighbour", () => {
  const neighbours = touching(1, [[0, 1]]);
  expect(neighbours).toEqual(new Map([[1, new Set()]]));
  expect(colourOf(assignColours(neighbours), 0)).toEqual(NEUTRAL);
});
