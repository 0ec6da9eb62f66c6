import type { Metrics } from "@/api/types";
import { number, withUnit, words } from "@/lib/format";

export interface Metric {
  name: string;
  title: string;
  unit?: string;
  help: string;
  digits: number;
  value: (metrics: Metrics) => number | null;
  /** The value with its unit. */
  write: (metrics: Metrics) => string;
}

type Entry = [title: string, digits: number, unit: string, help: string];

/** In the order in which they are listed. The type makes a new field of the API fail the build until it is here. */
const KNOWN: Record<keyof Metrics, Entry> = {
  districts: ["Districts", 0, "", "Not counting trunk mains and what is left alone"],
  meters: ["Meters", 0, "", "Flow meters to fit"],
  valves: ["Valves", 0, "", "Links to close"],
  cost: ["Cost", 0, "", "Of meters, valves and larger pipes, in the price table’s currency"],
  resilience: ["Resilience", 4, "", "Todini’s index at the peak of demand; higher is better"],
  resilience_loss: ["Resilience loss", 4, "", "One minus Todini’s index; lower is better"],
  network_resilience: ["Network resilience", 4, "", "Prasad and Park’s index, which rewards even diameters"],
  modified_resilience: ["Modified resilience", 4, "", "Jayaram’s index: surplus over required power"],
  gini: ["Gini coefficient", 3, "", "Of the districts’ demands or pressures; 0 when all are equal"],
  std: ["Standard deviation", 3, "", "Of the districts’ shares; 0 when all are equal"],
  min_pressure_m: ["Lowest pressure", 1, "m", "At any junction with demand, at any time"],
  max_pressure_m: ["Highest pressure", 1, "m", "At any junction with demand, at any time"],
  pressure_uniformity: ["Pressure uniformity", 3, "", "Mean over greatest junction pressure"],
  least_surplus_m: ["Least surplus head", 1, "m", "Over the resilience pressure"],
  total_surplus_m: ["Total surplus head", 0, "m", "Summed over the junctions with demand"],
  mean_deficit_m: ["Mean deficit", 2, "m", "Under the minimum pressure, weighted by demand"],
  mean_excess_m: ["Mean excess", 2, "m", "Over the minimum pressure, weighted by demand"],
  demand_satisfied: ["Demand satisfied", 2, "%", "Delivered over requested when demand depends on pressure"],
  junctions_short: ["Junctions short", 2, "%", "Of those with demand, under the required pressure"],
  capacity_lps: ["Maximum flow", 1, "L/s", "The most that can be drawn while keeping the minimum pressure"],
  capacity_factor: ["Capacity factor", 3, "", "How many times the model’s demand can be carried"],
  leakage_m3_per_day: ["Leakage", 1, "m³/day", "From the model’s emitters and leaks"],
  max_velocity_m_per_s: ["Greatest velocity", 2, "m/s", "In any pipe, at any time"],
  max_unit_power_kw: ["Greatest unit power", 2, "kW", "The most that one pipe dissipates"],
  flow_entropy: ["Flow entropy", 3, "nats", "Tanyimboh’s: higher when water has more routes"],
  loops: ["Loops", 0, "", "Independent loops of open links"],
  bridges: ["Bridges", 0, "", "Links whose loss would split the network"],
  articulation_points: ["Articulation points", 0, "", "Nodes whose loss would split the network"],
};

/** How to read and write a field of `Metrics`. One that the page does not know yet is shown by its name. */
export function metric(name: string): Metric {
  const [title, digits, unit, help] = (KNOWN as Partial<Record<string, Entry>>)[name] ?? [words(name), 3, "", ""];
  const value = (metrics: Partial<Record<string, number | null>>) => {
    const amount = metrics[name] ?? null;
    return amount !== null && unit === "%" ? amount * 100 : amount;
  };
  return { name, title, unit, help, digits, value, write: (metrics) => withUnit(number(value(metrics), digits), unit) };
}

export const ALL_METRICS = Object.keys(KNOWN).map(metric);

/** The metrics worth showing for a front: what it trades, then what an engineer always asks. */
export function metricsShown(objectives: readonly { metric: string }[]): Metric[] {
  const traded = objectives.map(({ metric }) => metric);
  const names = [...traded.slice(0, -1), "valves", ...traded.slice(-1), "resilience_loss", "min_pressure_m"];
  return [...new Set([...names, ...(new Set(names).size < 5 ? ["cost"] : [])])].map(metric);
}
