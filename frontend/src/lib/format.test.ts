import { expect, test } from "vitest";

import { count, length, metres, period, signed } from "./format";

const plain = (text: string) => text.replaceAll("\u00a0", " ");

test("a number carries its unit, and a missing one does not", () => {
  expect([metres(17.24), metres(null), length(950), length(1_234_500), period(24)].map(plain)).toEqual([
    "17.2 m",
    "–",
    "950 m",
    "1,234.5 km",
    "24 h",
  ]);
});

test("a change too small to show has no sign", () => {
  expect([-0.01, -1.25, 2].map((change) => signed(change, 1))).toEqual(["0.0", "−1.3", "+2.0"]);
});

test("one of a thing is singular", () => {
  expect([0, 1, 2].map((valves) => count(valves, "valve"))).toEqual(["0 valves", "1 valve", "2 valves"]);
});
