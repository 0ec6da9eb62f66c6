import { expect, test } from "vitest";

import { numberIn, numbersIn } from "./typing";

test("a number is read with the language's decimal mark", () => {
  expect(["2.5", " -3 ", ".5", "1.185", "1e-5"].map((text) => numberIn(text, "."))).toEqual([
    2.5, -3, 0.5, 1.185, 1e-5,
  ]);
  expect(["2,5", "2.5", "1,185", "0.125"].map((text) => numberIn(text, ","))).toEqual([2.5, 2.5, 1.185, 0.125]);
});

test("what could be read in two ways is not guessed at", () => {
  expect(["2,5", "500,000", "0x10", "", "ten"].map((text) => numberIn(text, "."))).toEqual(Array(5).fill(NaN));
  expect(["500.000", "1.200,5", "1,2,3"].map((text) => numberIn(text, ","))).toEqual(Array(3).fill(NaN));
});

test("a list is parted by blanks, semicolons, and commas with a blank after them", () => {
  expect(numbersIn("3, 2.5;2  1.5,", ".")).toEqual([3, 2.5, 2, 1.5]);
  expect(numbersIn("3; 2,5, 2.25", ",")).toEqual([3, 2.5, 2.25]);
  expect([numbersIn("1,200", "."), numbersIn("100,150,200", ",")]).toEqual([undefined, undefined]);
});
