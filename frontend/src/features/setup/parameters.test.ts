import { expect, test } from "vitest";

import { DistrictParameters } from "@/api/parameters.gen";

import { inBrief, PARAMETERS, settingsOf } from "./districtsForm";
import { parametersOf } from "./parameters";

test("each kind of parameter gets its control and its limits from the schema", () => {
  const form = parametersOf({
    properties: {
      pressure: { anyOf: [{ type: "number", minimum: 0, maximum: 1000 }, { type: "null" }] },
      seed: { type: "integer", exclusiveMaximum: 100, default: 0 },
      effort: { type: "string", enum: ["quick", "standard"], default: "standard" },
      fixed_boundaries: { type: "boolean", default: false, group: "Method" },
      size_range: { anyOf: [{ type: "array", prefixItems: [{ minimum: 0 }, { minimum: 0 }] }, { type: "null" }] },
      trunk: { type: "array", items: { type: "string" }, elements: "links" },
      frozen: { type: "array", items: { type: "array" }, elements: "nodes" },
    },
  });
  expect(form).toMatchObject([
    { control: "number", min: 0, max: 1000, initial: undefined },
    { control: "integer", max: 99, initial: 0 },
    { control: "choice", choices: ["quick", "standard"] },
    { control: "switch", title: "Fixed boundaries", group: "Method" },
    { control: "range", min: 0 },
    { control: "ids", elements: "links" },
    { control: "idGroups", elements: "nodes" },
  ]);
});

test("a parameter that the form cannot show is an error, not an omission", () => {
  expect(() => parametersOf({ properties: { curve: { type: "object" } } })).toThrow("curve");
});

test("the districts form offers every parameter of the API, each with help", () => {
  const offered = PARAMETERS.filter(({ help }) => help).map(({ name }) => name);
  expect(offered.sort()).toEqual(Object.keys(DistrictParameters.properties).sort());
});

test("settings hold only what differs from the defaults, and zero is a value", () => {
  const kept = { min_pressure: 0, effort: "quick", size_range: [0.5, 2], trunk: ["P1"] };
  const defaults = { seed: 0, mode: "metered", hours: null, area: [], size_limits: [null, null], gone: 1 };
  expect(settingsOf({ ...kept, ...defaults })).toEqual(kept);
});

test("a setting is summed up with its unit", () => {
  const settings = settingsOf({ size_by: "length", size_limits: [500, 900], trunk: ["P1", "P2"] });
  const said = PARAMETERS.filter(({ name }) => name in settings).map((parameter) => inBrief(parameter, settings));
  expect(said).toEqual(["Length", "500 to 900\u00a0m", "2 links"]);
});
