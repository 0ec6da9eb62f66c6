import { expect, test } from "vitest";

import { NEUTRAL } from "@/lib/colour";

import { breakText, bulkOf, changeScale, classify, evenScale, pressureScale, steepScale } from "./scales";

const CHANGE_SCALE = changeScale(-3, 0);

test("pressure classes start at the minimum and go on in round steps", () => {
  expect(pressureScale(22, 70, 20).breaks).toEqual([20, 30, 40, 50, 60]);
});

test("only a pressure under the minimum takes the warning colour", () => {
  const scale = pressureScale(10, 70, 20);
  expect(classify(scale, 19.9)).toBe(scale.colours[0]);
  expect(classify(scale, 20)).toBe(scale.colours[1]);
  expect(classify(scale, null)).toBe(NEUTRAL);
});

test.each([[[]], [[null]], [[-40, -3]], [[35, 35]]])("the classes still rise for the pressures %j", (pressures) => {
  const { breaks } = pressureScale(...bulkOf(pressures), 20);
  expect(breaks).toEqual([...new Set(breaks)].sort((a, b) => a - b));
  expect(breaks).toHaveLength(5);
});

test("a change under half a metre, up or down, counts as none", () => {
  expect(classify(CHANGE_SCALE, -0.4)).toBe(classify(CHANGE_SCALE, 0.4));
  expect(classify(CHANGE_SCALE, -0.6)).not.toBe(classify(CHANGE_SCALE, 0));
});

test("large changes get wider classes", () => {
  expect(changeScale(-30, 0).breaks).toEqual([-20, -10, -2, 2, 10, 20]);
});

test("classes are round at any size, and still rise when there is nothing to show", () => {
  expect(evenScale(0.01, 0.05, 0.001).breaks).toEqual([0.02, 0.03, 0.04, 0.05]);
  expect(steepScale(1.4).breaks).toEqual([0.05, 0.1, 0.2, 0.5, 1]);
  expect(steepScale(420, [1, 3]).breaks).toEqual([3, 10, 30, 100, 300]);
  expect(steepScale(0).breaks).toEqual(steepScale(1).breaks);
});

test("the legend writes each break with the digits that it needs", () => {
  expect([0.15, 0.005, -0.5, 28.432, 1025].map(breakText)).toEqual(["0.15", "0.005", "−0.5", "28.4", "1,025"]);
});
