import { expect, test } from "vitest";

import { NEUTRAL } from "@/lib/colour";

import { CHANGE_SCALE, classify, pressureScale } from "./scales";

const from = (low: number, high: number) => Array.from({ length: high - low + 1 }, (_, at) => low + at);

test("pressure classes start at the minimum and go on in round steps", () => {
  expect(pressureScale(from(22, 70), 20).breaks).toEqual([20, 30, 40, 50, 60]);
});

test("only a pressure under the minimum takes the warning colour", () => {
  const scale = pressureScale(from(10, 70), 20);
  expect(classify(scale, 19.9)).toBe(scale.colours[0]);
  expect(classify(scale, 20)).toBe(scale.colours[1]);
  expect(classify(scale, null)).toBe(NEUTRAL);
});

test.each([[[]], [[null]], [[-40, -3]], [[35, 35]]])("the classes still rise for the pressures %j", (pressures) => {
  const { breaks } = pressureScale(pressures, 20);
  expect(breaks).toEqual([...new Set(breaks)].sort((a, b) => a - b));
  expect(breaks).toHaveLength(5);
});

test("a change under half a metre, up or down, counts as none", () => {
  expect(classify(CHANGE_SCALE, -0.4)).toBe(classify(CHANGE_SCALE, 0.4));
  expect(classify(CHANGE_SCALE, -0.6)).not.toBe(classify(CHANGE_SCALE, 0));
});
