import { expect, test } from "vitest";

import type { FlowCurve } from "@/api/types";

import { along, formulaOf } from "./curve";

const curve: FlowCurve = {
  coefficients: [20, 1e-12, -0.01],
  points: [
    [10, 19],
    [30, 11],
  ],
  rms_error_m: 0,
  most_under_m: 0,
  most_over_m: 0,
};

test("the curve is drawn over the valve's own flows", () => {
  const line = along(curve).map((point) => point.map(Math.round));
  expect([line[0], line[12], line.at(-1)]).toEqual([
    [10, 19],
    [20, 16],
    [30, 11],
  ]);
});

test("the formula leaves out a term that is only rounding", () => {
  expect(formulaOf(curve)).toBe("p = 20 − 0.01·Q²");
});
