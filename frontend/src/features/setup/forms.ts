/** Each kind of study's form, which follows from the schema of its parameters. */
import { PARAMETERS } from "@/api/parameters.gen";
import type { Inspection, NetworkDetail, Settings, StudyKind } from "@/api/types";
import { PRESENTATIONS } from "@/features/study/kinds";
import { t, translated } from "@/lib/i18n";

import { changedOnly, type Parameter, parametersOf } from "./parameters";

type Form = ReturnType<typeof formOf>;

/** The main settings come first, in their order. Any other that has no group goes under Method, or Leakage. */
function formOf(kind: StudyKind) {
  const all = parametersOf(PARAMETERS[kind]);
  const main = PRESENTATIONS[kind]?.main ?? all.filter(({ group }) => !group).map(({ name }) => name);
  const groupOf = ({ name, group }: Parameter) => group ?? (name === "leak_share" ? t("Leakage") : t("Method"));
  const first = main.flatMap((name) => all.filter((one) => one.name === name));
  const others = all.filter((one) => !first.includes(one));
  const parameters: Parameter[] = [
    ...first.map((one) => ({ ...one, group: undefined })),
    ...others.map((one) => ({ ...one, group: groupOf(one) })),
  ];
  return { label: translated(kind.charAt(0).toUpperCase() + kind.slice(1)), parameters };
}

export const KINDS = Object.keys(PARAMETERS) as StudyKind[];
export const FORMS = Object.fromEntries(KINDS.map((kind) => [kind, formOf(kind)])) as Record<StudyKind, Form>;

/** The kind that a study, or the address's `setup`, names. */
export const kindOf = (name: string | undefined) => KINDS.find((kind) => kind === name) ?? "districts";

export const settingsOf = (kind: StudyKind, values: Record<string, unknown>): Settings =>
  changedOnly(FORMS[kind].parameters, values);

export const valueIn = (settings: Record<string, unknown>, name: string) => settings[name];

export const USUAL_FIRE = { flow_lps: 16, residual_m: 14 };
const USUAL_MARGIN_M = 0.5;
const DAY_H = 24;

/** What an empty number of districts comes to. Whatever settles a count, or asks for the published method, gives one. */
function countFor(network: NetworkDetail, settings: Settings): string | number {
  const { area, frozen, size_target, size_limits, max_elevation_range, trunk, trunk_diameter } = settings;
  if (settings.mode === "isolated") return t("Any");
  if (settings.districts_range ?? settings.trunk_fed) return t("A range");
  if ((size_target ?? size_limits ?? max_elevation_range) != null) return t("Automatic");
  const { objective, no_safeguards, fixed_boundaries, optimizer } = settings;
  if (![objective, no_safeguards, fixed_boundaries, optimizer === "swarm"].some(Boolean)) return t("A range");
  return (area ?? frozen ?? trunk ?? trunk_diameter) == null ? network.suggested_districts : t("Automatic");
}

/** What each empty field will come to, in the API's unit, as far as is known before the study runs. */
export function placeholders(
  network: NetworkDetail,
  inspection: Inspection | undefined,
  settings: Settings,
): Partial<Record<string, string | number>> {
  const minimum = settings.min_pressure ?? inspection?.min_pressure_m ?? t("Automatic");
  return {
    districts: countFor(network, settings),
    min_pressure: minimum,
    resilience_pressure: minimum,
    required_pressure: minimum,
    hours: inspection?.assumed && !settings.no_safeguards ? DAY_H : Math.round(network.duration_s / 360) / 10,
    fire_flow: settings.no_safeguards && settings.fire_pressure == null ? undefined : USUAL_FIRE.flow_lps,
    fire_pressure: USUAL_FIRE.residual_m,
    pressure_margin: settings.no_safeguards ? 0 : USUAL_MARGIN_M,
    valve_price: t("By size"),
    budget: t("No limit"),
    steps: t("Automatic"),
    max_valves: t("Automatic"),
    evaluations: t("Automatic"),
    leak_share: t("The model’s"),
    leak_exponent: t("Automatic"),
    sizes: t("Built in"),
  };
}
