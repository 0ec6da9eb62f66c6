import { expect, test } from "vitest";

import { DistrictParameters } from "@/api/parameters.gen";

import { PARAMETERS } from "./districtsForm";
import { draftOf, parametersOf, valuesOf } from "./parameters";

const FORM = parametersOf({
  properties: {
    pressure: { anyOf: [{ type: "number", minimum: 0, maximum: 1000 }, { type: "null" }], unit: "m" },
    seed: { type: "integer", exclusiveMaximum: 100, default: 0 },
    effort: { type: "string", enum: ["quick", "standard"], default: "standard" },
    fixed_boundaries: { type: "boolean", default: false },
    size_range: { anyOf: [{ type: "array" }, { type: "null" }] },
  },
});

test("each kind of parameter gets its control and its limits from the schema", () => {
  expect(FORM).toMatchObject([
    { control: "number", min: 0, max: 1000, unit: "m", initial: "" },
    { control: "integer", max: 99, initial: "0" },
    { control: "choice", choices: ["quick", "standard"] },
    { control: "switch", title: "Fixed boundaries" },
    { control: "numbers" },
  ]);
});

test("an empty field is left to the model", () => {
  expect(valuesOf(FORM, draftOf(FORM))).toEqual({ seed: 0, effort: "standard", fixed_boundaries: false });
});

test("a study's parameters come back from the form as they went in", () => {
  const asked = { pressure: 0, seed: 7, effort: "quick", fixed_boundaries: true, size_range: [0.5, 2] };
  expect(valuesOf(FORM, draftOf(FORM, asked))).toEqual(asked);
});

test("the districts form offers every parameter of the API, each with help", () => {
  expect(
    PARAMETERS.filter(({ help }) => help)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(Object.keys(DistrictParameters.properties).sort());
});
