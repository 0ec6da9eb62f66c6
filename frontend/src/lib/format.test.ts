import { expect, test } from "vitest";

import { digitsToTell, length, metres, period, signed } from "./format";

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

test("values that lie close get more digits, within reason", () => {
  const columns = [[0.1, 0.2], [0.0517, 0.0519], [0.3, 0.3 + 1e-12], [0.3, null], []];
  expect(columns.map((values) => digitsToTell(values, 4))).toEqual([4, 5, 6, 4, 4]);
});
