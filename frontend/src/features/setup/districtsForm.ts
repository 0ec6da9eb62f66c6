/** The little that the schema cannot say about the districts form. */
import { DistrictParameters } from "@/api/parameters.gen";
import type { Inspection, NetworkDetail, Settings } from "@/api/types";
import { count, withUnit, words } from "@/lib/format";

import { changedOnly, type Parameter, parametersOf } from "./parameters";

const MAIN = ["mode", "districts", "objective", "min_pressure", "hours", "effort"];
const rank = (name: string) => (MAIN.includes(name) ? MAIN.indexOf(name) : MAIN.length);

export const PARAMETERS = parametersOf(DistrictParameters)
  .map((parameter) =>
    MAIN.includes(parameter.name) ? parameter : { ...parameter, group: parameter.group ?? "Method" },
  )
  .sort((a, b) => rank(a.name) - rank(b.name));

export const settingsOf = (values: Record<string, unknown>): Settings => changedOnly(PARAMETERS, values);

export const valueIn = (settings: Record<string, unknown>, name: string) => settings[name];

const CHOICES: Partial<Record<string, string>> = {
  resilience: "Resilience loss",
  gini: "Gini coefficient",
  std: "Standard deviation",
  fastgreedy: "Fast greedy",
  betweenness: "Edge betweenness",
  swarm: "Particle swarm",
};

export const choiceName = (choice: string) => CHOICES[choice] ?? words(choice.replaceAll("-", " "));

export function unitOf(name: string, settings: Settings): string | undefined {
  const size = { demand: "L/s", length: "m", connections: "connections" }[settings.size_by ?? "demand"];
  if (name.endsWith("_pressure")) return "m";
  return {
    hours: "h",
    size_target: size,
    size_limits: size,
    size_range: "× mean",
    demand_per_connection: "L/s",
    max_elevation_range: "m",
    trunk_diameter: "mm",
    max_velocity: "m/s",
  }[name];
}

/** A setting's value in a few words. */
export function inBrief({ name, control, elements = "links" }: Parameter, settings: Settings): string {
  const value = valueIn(settings, name);
  if (value == null) return name === "hours" ? "Whole period" : "Automatic";
  if (typeof value === "string") return choiceName(value);
  if (typeof value === "boolean") return value ? "Yes" : "No";
  const items = [value].flat();
  if (control === "ids") return count(items.length, elements.slice(0, -1));
  if (control === "idGroups") return count(items.length, "district");
  if (control === "prices") return count(items.length, "diameter");
  return withUnit(items.map(String).join(" to "), unitOf(name, settings));
}

/** What each empty field will come to, as far as is known before the study runs. */
export function placeholders(
  network: NetworkDetail,
  inspection: Inspection | undefined,
  settings: Settings,
): Partial<Record<string, string>> {
  const minimum = String(settings.min_pressure ?? inspection?.min_pressure_m ?? "Automatic");
  const { area, frozen, size_target, size_limits, trunk, trunk_diameter } = settings;
  const usual = (area ?? frozen ?? size_target ?? size_limits ?? trunk ?? trunk_diameter) == null;
  return {
    districts: settings.mode === "isolated" ? "Any" : usual ? String(network.suggested_districts) : "Automatic",
    min_pressure: minimum,
    resilience_pressure: minimum,
    required_pressure: minimum,
    hours: String(Math.round(network.duration_s / 360) / 10),
  };
}
