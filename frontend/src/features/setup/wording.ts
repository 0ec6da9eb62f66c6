/** How a setting is put to the user: the names of its choices, its unit, and its value in brief. */
import type { Settings } from "@/api/types";
import { withUnit } from "@/lib/format";
import { figure, plural, t } from "@/lib/i18n";
import { asTyped } from "@/lib/typing";
import { per, type Quantity, type Unit, unit, unitOf } from "@/lib/units";

import { valueIn } from "./forms";
import type { Elements, Parameter } from "./parameters";

export const CHOICES: Partial<Record<string, string>> = {
  quick: t("Quick"),
  standard: t("Standard"),
  thorough: t("Thorough"),
  metered: t("Metered|mode"),
  isolated: t("Isolated|mode"),
  resilience: t("Resilience loss"),
  gini: t("Gini coefficient"),
  std: t("Standard deviation"),
  cost: t("Cost"),
  leiden: "Leiden",
  louvain: "Louvain",
  fastgreedy: t("Fast greedy"),
  walktrap: "Walktrap",
  infomap: "Infomap",
  betweenness: t("Edge betweenness"),
  annealing: t("Annealing"),
  swarm: t("Particle swarm"),
  none: t("None|setting"),
  flow: t("Flow"),
  pressure: t("Pressure"),
  energy: t("Energy"),
  "relative-flow": t("Relative flow"),
  "relative-energy": t("Relative energy"),
  length: t("Length"),
  diameter: t("Diameter"),
  elevation: t("Elevation"),
  demand: t("Demand"),
  connections: t("Connections|customers"),
  value: t("By value"),
  gain: t("By gain (Torres)"),
  velocity: t("By velocity"),
  repair: t("Repair a deficit"),
  auto: t("Wherever saves most"),
  influence: t("By influence"),
  sources: t("Source outlets"),
  inlets: t("District inlets"),
  existing: t("Existing PRVs"),
  picked: t("Picked pipes"),
  fixed: t("Fixed|setting"),
  leakage: t("Leakage"),
  "zone-pressure": t("Average zone pressure"),
  hourly: t("Hourly"),
  "day-night": t("Day and night"),
  direct: t("Direct"),
  genetic: t("Genetic algorithm"),
  ants: t("Ant colony"),
  ppo: "PPO",
  orifice: t("Random orifices"),
  mm: t("Millimetres"),
  in: t("Inches"),
};

export const choiceName = (choice: string) => CHOICES[choice] ?? choice;

const QUANTITIES: Partial<Record<string, Quantity>> = {
  demand_per_connection: "flow",
  max_elevation_range: "length",
  max_main_length: "length",
  trunk_diameter: "diameter",
  max_diameter: "diameter",
  max_velocity: "velocity",
  velocity_thresholds: "velocity",
  darcy_weisbach: "roughness",
  leak_volume: "daily_volume",
  night_flow: "flow",
  fire_flow: "flow",
  fire_flows: "flow",
  junction_pressures: "pressure",
  pressure_margin: "pressure",
};

const plain = (symbol: string) => unitOf(symbol, 1, 0);

/** The unit that a setting is typed in. */
export function unitFor(name: string, settings: Settings): Unit | undefined {
  const quantity = name.endsWith("_pressure") ? "pressure" : QUANTITIES[name];
  if (quantity) return unit(quantity);
  const sizes = { demand: unit("flow"), length: unit("length"), connections: plain(t("connections")) };
  const size = sizes[settings.size_by ?? "demand"];
  return {
    hours: plain("h"),
    max_age_rise: plain("h"),
    size_target: size,
    size_limits: size,
    size_range: plain(t("× mean")),
    sizes: plain((valueIn(settings, "size_unit") ?? "mm") as string),
    water_price: per("volume"),
    burst_rate: plain(t("per {unit} a year", { unit: "km" })),
    horizon: plain(t("years")),
  }[name];
}

/** The schema's help names the API's unit. Where the field is typed in another, it names that one. */
export function helpFor({ name, help }: Parameter, settings: Settings): string {
  const typedIn = unitFor(name, settings);
  if (!typedIn || typedIn.show(1) === 1) return help;
  if (name === "water_price") return t("What leaked water costs.");
  return help.replace(/(?<=, [ie]n )(m³ (?:a day|al día)|L\/s|m\/s|mm|m)(?=[.,;:])/u, typedIn.symbol);
}

export const elementCount = (n: number, elements: Elements | undefined) =>
  elements === "nodes" ? plural(n, "{n} node", "{n} nodes") : plural(n, "{n} link", "{n} links");

/** A setting's value in a few words. */
export function inBrief({ name, control, elements }: Parameter, settings: Settings): string {
  const value = valueIn(settings, name);
  if (value == null) return { hours: t("Whole period"), budget: t("No limit") }[name] ?? t("Automatic");
  if (typeof value === "boolean") return value ? t("Yes") : t("No");
  if (control === "text") return value as string;
  const items = [value].flat();
  if (control === "choice" || control === "choices") return (items as string[]).map(choiceName).join(", ");
  if (control === "scenarios") return (settings.scenarios ?? []).map((file) => file.name).join(", ");
  if (control === "ids") return elementCount(items.length, elements);
  if (control === "idGroups") return plural(items.length, "{n} district", "{n} districts");
  if (control === "table") return plural(items.length, "{n} diameter", "{n} diameters");
  if (control === "byJunction") return plural(Object.keys(value).length, "{n} junction", "{n} junctions");
  if (control === "rates") return plural(Object.keys(value).length, "{n} pipe", "{n} pipes");
  const typedIn = unitFor(name, settings);
  const figures = (items as number[]).map((item) => figure(asTyped(item, typedIn, 4)));
  const [low = "", high = ""] = figures;
  return withUnit(control === "range" ? t("{low} to {high}", { low, high }) : figures.join("; "), typedIn?.symbol);
}

/** The server's refusal of a form, with each field called by its title. */
export const refusalOf = (message: string, parameters: readonly Parameter[]) =>
  message.replace(
    /parameters\.(\w+)\S*(?=: )/g,
    (_, field: string) => parameters.find(({ name }) => name === field)?.title ?? field,
  );
