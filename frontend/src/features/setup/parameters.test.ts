import { afterEach, expect, test } from "vitest";

import { showUnitsOf, SI_FLOW } from "@/lib/units";

import { FORMS, KINDS, settingsOf } from "./forms";
import { parametersOf } from "./parameters";
import { CHOICES, helpFor, inBrief, refusalOf, unitFor } from "./wording";

afterEach(() => showUnitsOf(SI_FLOW));

test("each kind of parameter gets its control and its limits from the schema", () => {
  const form = parametersOf({
    properties: {
      pressure: { anyOf: [{ type: "number", minimum: 0, maximum: 1000 }, { type: "null" }] },
      seed: { type: "integer", exclusiveMaximum: 100, default: 0 },
      effort: { type: "string", enum: ["quick", "standard"], default: "standard" },
      fixed_boundaries: { title: "Fixed boundaries", type: "boolean", default: false, group: "Method" },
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

test.each(KINDS)("every setting of a %s study has help, and every choice a name", (kind) => {
  const { parameters } = FORMS[kind];
  expect(parameters.filter(({ help }) => !help)).toEqual([]);
  expect(parameters.flatMap(({ choices }) => choices).filter((choice) => !CHOICES[choice])).toEqual([]);
});

test.each(KINDS)("in US units, no setting of a %s study is asked for in SI", (kind) => {
  showUnitsOf("GPM");
  const metric = FORMS[kind].parameters.filter((one) => /, in (m|mm|L\/s)\b/.test(helpFor(one, {})));
  expect(metric.map(({ name }) => name)).toEqual([]);
  expect(unitFor("water_price", {})?.toSi(3.785411784)).toBeCloseTo(1);
});

test("a refusal calls each field by its title", () => {
  const refusal =
    "parameters.leak_share: Input should be less than 1. parameters.sizes.0: Input should be greater than 0.";
  expect(refusalOf(refusal, FORMS.renewal.parameters)).toBe(
    "Leak share: Input should be less than 1. Sizes: Input should be greater than 0.",
  );
});

test("settings hold only what differs from the defaults, and zero is a value", () => {
  const kept = { min_pressure: 0, effort: "quick", size_range: [0.5, 2], trunk: ["P1"] };
  const defaults = { seed: 0, mode: "metered", hours: null, area: [], size_limits: [null, null], gone: 1 };
  expect(settingsOf("districts", { ...kept, ...defaults })).toEqual(kept);
});

test("a setting is summed up with its unit", () => {
  const settings = settingsOf("districts", { size_by: "length", size_limits: [500, 900], trunk: ["P1", "P2"] });
  const said = FORMS.districts.parameters
    .filter(({ name }) => name in settings)
    .map((parameter) => inBrief(parameter, settings));
  expect(said).toEqual(["Length", "500 to 900\u00a0m", "2 links"]);
});
