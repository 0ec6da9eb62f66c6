import { afterEach, expect, test } from "vitest";

import { showUnitsOf, SI_FLOW } from "@/lib/units";

import { withColumn } from "./choices";
import { headingsOf, rowsOf, unitName } from "./kinds";

afterEach(() => showUnitsOf(SI_FLOW));

test("choosing a column forgets its unit, and takes it from whatever had it", () => {
  const choices = { sheet: "C", diameter: "C", diameter_unit: "in", cost: "B", cost_unit: "/ft", decimal: "comma" };
  expect(withColumn(choices, "cost", "C")).toEqual({ sheet: "C", cost: "C", decimal: "comma" });
  expect(withColumn(choices, "cost", "D")).toMatchObject({ diameter: "C", diameter_unit: "in", cost: "D" });
});

test("each shape of value becomes rows in the order of the headings", () => {
  expect(rowsOf("pipe_costs", [{ cost_per_m: 39, diameter_mm: 100 }])).toEqual([[100, 39]]);
  expect(rowsOf("break_rates", { P1: 0.5 })).toEqual([["P1", 0.5]]);
  expect(rowsOf("links", ["P1", "P2"])).toEqual([["P1"], ["P2"]]);
});

test("a break rate is shown by the mile where the model is in US units", () => {
  const rate = () => headingsOf("break_rates")[1]?.unit;
  expect([rate()?.symbol, rate()?.show(1)]).toEqual(["per km a year", 1]);
  showUnitsOf("GPM");
  expect(rate()?.symbol).toBe("per mi a year");
  expect(rate()?.show(1)).toBeCloseTo(1.609344);
});

test("the server's units are put in words", () => {
  expect(["/100mi", "/pipe"].map((name) => unitName(name, "break_rates"))).toEqual([
    "per 100 mi a year",
    "per pipe a year",
  ]);
  expect(["in", "/ft", "mm"].map((name) => unitName(name, "prices"))).toEqual(["Inches", "per ft", "mm"]);
});
