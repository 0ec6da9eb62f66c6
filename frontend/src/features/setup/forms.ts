/** Each kind of study's form: its schema, and the little that the schema cannot say. */
import { DistrictParameters, PressureParameters, RenewalParameters } from "@/api/parameters.gen";
import type { Inspection, NetworkDetail, Settings, StudyKind } from "@/api/types";
import { t } from "@/lib/i18n";

import { changedOnly, type Parameter, parametersOf, type Schema } from "./parameters";

/** The main settings come first, in this order. Any other that has no group goes under Method, or Leakage. */
function arranged(schema: Schema, main: string[]): Parameter[] {
  const rank = (name: string) => (main.includes(name) ? main.indexOf(name) : main.length);
  return parametersOf(schema)
    .map((one) => ({
      ...one,
      group: main.includes(one.name)
        ? undefined
        : (one.group ?? (one.name === "leak_share" ? t("Leakage") : t("Method"))),
    }))
    .sort((a, b) => rank(a.name) - rank(b.name));
}

export const FORMS: Record<StudyKind, { label: string; parameters: Parameter[] }> = {
  districts: {
    label: t("Districts"),
    parameters: arranged(DistrictParameters, ["mode", "districts", "objective", "min_pressure", "hours", "effort"]),
  },
  pressure: {
    label: t("Pressure"),
    parameters: arranged(PressureParameters, [
      "leak_share",
      "sites",
      "schedule",
      "max_valves",
      "min_pressure",
      "hours",
    ]),
  },
  renewal: {
    label: t("Renewal"),
    parameters: arranged(RenewalParameters, [
      "strategy",
      "budget",
      "steps",
      "resilience_weight",
      "min_pressure",
      "hours",
    ]),
  },
};

export const KINDS = Object.keys(FORMS) as StudyKind[];

/** The kind that a study, or the address's `setup`, names. */
export const kindOf = (name: string | undefined) => KINDS.find((kind) => kind === name) ?? "districts";

export const settingsOf = (kind: StudyKind, values: Record<string, unknown>): Settings =>
  changedOnly(FORMS[kind].parameters, values);

export const valueIn = (settings: Record<string, unknown>, name: string) => settings[name];

/** What each empty field will come to, in the API's unit, as far as is known before the study runs. */
export function placeholders(
  network: NetworkDetail,
  inspection: Inspection | undefined,
  settings: Settings,
): Partial<Record<string, string | number>> {
  const minimum = settings.min_pressure ?? inspection?.min_pressure_m ?? t("Automatic");
  const { area, frozen, size_target, size_limits, trunk, trunk_diameter } = settings;
  const usual = (area ?? frozen ?? size_target ?? size_limits ?? trunk ?? trunk_diameter) == null;
  return {
    districts: settings.mode === "isolated" ? t("Any") : usual ? network.suggested_districts : t("Automatic"),
    min_pressure: minimum,
    resilience_pressure: minimum,
    required_pressure: minimum,
    hours: Math.round(network.duration_s / 360) / 10,
    budget: t("No limit"),
    steps: t("Automatic"),
    max_valves: t("Automatic"),
    evaluations: t("Automatic"),
    leak_share: t("The model’s"),
    leak_exponent: t("Automatic"),
    sizes: t("Built in"),
  };
}
