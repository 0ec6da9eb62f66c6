import { expect, test } from "vitest";

import type { AuditFinding } from "@/api/types";

import { outcomesOf } from "./findings";

const large = (district: number, message = ""): AuditFinding => ({ kind: "too_large", message, districts: [district] });
const shut = (link: string, district: number): AuditFinding => ({
  kind: "shut_inside",
  message: "",
  districts: [district],
  links: [link],
});

test("each finding of today is mended or remains, and a design's own come last", () => {
  const outcomes = outcomesOf(
    [large(1), large(2, "before"), shut("V", 1)],
    [large(2, "after"), large(3), shut("V", 3)],
  );

  expect(outcomes.map(({ fate }) => fate)).toEqual(["mended", "remains", "remains", "new"]);
  expect(outcomes[1]?.finding.message).toBe("after");
});
