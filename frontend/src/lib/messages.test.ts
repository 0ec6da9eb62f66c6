import { readFileSync } from "node:fs";

import { afterEach, expect, test, vi } from "vitest";

import type { Wording } from "@/api/types";

type Case = Record<"language" | "flow_units" | "template" | "text", string> & Pick<Wording, "values">;

/** The report is checked against the same cases. */
const CASES = JSON.parse(
  readFileSync(new URL("../../../tests/messages/wordings.json", import.meta.url), "utf8"),
) as Case[];

/** The module as the web app loads it in this language. */
async function speaking(language: string, flowUnits = "LPS") {
  vi.resetModules();
  vi.stubGlobal("localStorage", { getItem: () => language });
  (await import("./units")).showUnitsOf(flowUnits);
  return import("./messages");
}

afterEach(() => vi.unstubAllGlobals());

test.each(CASES)(
  "a message is worded as in the report: $text",
  async ({ language, flow_units, template, values, text }) => {
    const { fillIn } = await speaking(language, flow_units);
    expect(fillIn(template, values).replaceAll("\u00a0", " ").replaceAll("−", "-")).toBe(text);
  },
);

test("a sentence is worded from its code, and stays in English without one that fits the catalogue", async () => {
  const { told } = await speaking("es");
  const messages: Record<string, Wording> = {
    "At least 0.5.": { code: "request.at_least", values: { bound: 0.5 } },
    "Retired.": { code: "request.retired", values: {} },
    "Reworded.": { code: "request.at_least", values: { least: 1 } },
  };
  const sentences = [...Object.keys(messages), "Stored long ago.", "constructor"];
  expect(sentences.map((sentence) => told(sentence, { messages }))).toEqual([
    "Debe ser al menos 0,5.",
    ...sentences.slice(1),
  ]);
});
