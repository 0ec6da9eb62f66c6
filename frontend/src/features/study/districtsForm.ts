/** The little that the schema cannot say about the districts form. */
import { DistrictParameters } from "@/api/parameters.gen";
import type { Inspection, NetworkDetail } from "@/api/types";
import { words } from "@/lib/format";

import { asText, type Draft, parametersOf } from "./parameters";

const FIRST = ["mode", "districts", "objective", "min_pressure", "hours", "effort"];
const rank = (name: string) => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);

export const PARAMETERS = parametersOf(DistrictParameters).sort((a, b) => rank(a.name) - rank(b.name));

const CHOICES: Partial<Record<string, string>> = {
  resilience: "Resilience loss",
  gini: "Gini coefficient",
  std: "Standard deviation",
};

export const choiceName = (choice: string) => CHOICES[choice] ?? words(choice);

/** Why a choice cannot be made, if it cannot. */
export function obstacleTo(name: string, choice: string | undefined, draft: Draft): string | undefined {
  const onSizes = name === "objective" && (choice === "gini" || choice === "std");
  return onSizes && draft.mode !== "isolated" ? "isolated only" : undefined;
}

/** What each empty field will come to, as far as is known before the study runs. */
export function modelDefaults(network: NetworkDetail, inspection: Inspection | undefined, draft: Draft): Draft {
  const minimum = asText(draft.min_pressure) || asText(inspection?.min_pressure_m);
  return {
    districts: draft.mode === "isolated" ? "Any" : String(network.suggested_districts),
    min_pressure: asText(inspection?.min_pressure_m),
    resilience_pressure: minimum,
    hours: String(Math.round(network.duration_s / 360) / 10),
  };
}
