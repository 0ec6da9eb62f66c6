import { expect, test } from "vitest";

import { differences } from "./differences";

const prv = (...settings_m: number[]) => [{ pipe: "V", node: "J", existing: false, settings_m }];

test("only the links on which two designs differ are listed", () => {
  const first = { meters: ["same", "turned"], closed: ["shut", "gone"] };
  const second = { meters: ["same"], closed: ["turned"], already_closed: ["shut"] };
  expect(differences(first, second)).toEqual([
    { link: "turned", first: "Meter", second: "Closed" },
    { link: "gone", first: "Closed", second: "" },
  ]);
  expect(differences(first, undefined)).toHaveLength(4);
});

test("two schedules differ though their ranges are the same", () => {
  const [early, late] = [prv(20, 30), prv(30, 20)].map((prvs) => ({ meters: [], closed: [], prvs }));
  expect([differences(early, late).length, differences(early, early).length]).toEqual([1, 0]);
});
