import { expect, test } from "vitest";

import type { Metrics } from "@/api/types";

import { metric, withoutFullShare } from "./metrics";

function columnsFor(...shares: number[]): string[] {
  const designs = shares.map((readable_share) => ({ metrics: { readable_share } as Metrics }));
  return withoutFullShare(["cost", "readable_share"].map(metric), designs).map(({ name }) => name);
}

test("the readable share has a column only if some design cannot read a noticeable part of the demand", () => {
  expect(columnsFor(1, 0.99)).toEqual(["cost"]);
  expect(columnsFor(1, 0.9)).toEqual(["cost", "readable_share"]);
  expect(columnsFor(0.8, 0.8)).toEqual(["cost", "readable_share"]);
});
