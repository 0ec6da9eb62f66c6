import { afterEach, expect, test } from "vitest";

import { flow, length, metres, millimetres, pressure } from "./format";
import { asTyped } from "./typing";
import { showUnitsOf, SI_FLOW, unit } from "./units";

afterEach(() => showUnitsOf(SI_FLOW));

test("a model in gallons is shown in US units throughout", () => {
  showUnitsOf("GPM");
  const shown = [pressure(30.48), metres(30.48), millimetres(304.8), flow(100), length(1000), length(16_093.44)];
  expect(shown.join("; ").replaceAll("\u00a0", " ")).toBe("43.3 psi; 100.0 ft; 12.0 in; 1,585 gpm; 3,281 ft; 10.0 mi");
});

/** One cubic foot a second, as EPANET's own table has it. */
const ONE_CFS = { CFS: 1, GPM: 448.831, MGD: 0.64632, IMGD: 0.5382, AFD: 1.9837, LPS: 28.317, LPM: 1699, MLD: 2.4466 };

test.each(Object.entries({ ...ONE_CFS, CMS: 0.028317, CMH: 101.94, CMD: 2446.6 }))("flow in %s", (name, amount) => {
  showUnitsOf(name);
  expect(unit("flow").show(28.3168) / amount).toBeCloseTo(1, 3);
});

test("what was typed in the model's units comes back as it was typed", () => {
  showUnitsOf("GPM");
  const psi = unit("pressure");
  expect([20, 35.5, 0.07].map((typed) => asTyped(psi.toSi(typed), psi))).toEqual([20, 35.5, 0.07]);
});
