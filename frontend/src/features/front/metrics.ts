import type { Front, Metrics } from "@/api/types";
import { PRESENTATIONS } from "@/features/study/kinds";
import { number, withUnit } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Quantity, type Unit, unit, unitOf } from "@/lib/units";

import { seeksReadable } from "./axes";

export interface Metric {
  name: string;
  title: string;
  help: string;
  /** The unit in force, and its symbol. */
  readonly measure: Unit;
  readonly unit: string;
  readonly digits: number;
  /** In the unit in force. */
  value: (figures: object) => number | null;
  /** The value with its unit. */
  write: (figures: object) => string;
}

type Entry = [title: string, digits: number, unit: Quantity | Unit, help?: string];

export const BARE = unitOf("", 1, 0);
const PERCENT = unitOf("%", 0.01, 0);

/** In the order in which they are listed. The type makes a new field of the API fail the build until it is here. */
const KNOWN: Record<keyof Metrics, Entry> = {
  districts: [t("Districts"), 0, BARE, t("Not counting trunk mains and what is left alone")],
  meters: [t("Meters"), 0, BARE, t("Flow meters on boundaries")],
  source_meters: [t("Meters at sources"), 0, BARE, t("At the sources and tanks inside districts")],
  valves: [t("Valves"), 0, BARE, t("Links to close")],
  prvs: [t("Reducing valves"), 0, BARE, t("To buy; those that are only set anew do not count")],
  resized: [t("Pipes replaced"), 0, BARE, t("With larger or smoother ones")],
  resized_length_m: [t("Length replaced"), 0, "length", t("Of those pipes")],
  cost: [t("Cost"), 0, "money", t("Of new meters, valves and pipes, in the currency of the prices")],
  readable_share: [t("Readable share"), 0, PERCENT, t("Of the demand, in districts whose night flow can be read")],
  sound_share: [
    t("Sound share"),
    0,
    PERCENT,
    t("Of the demand, in districts that are one piece, tight, readable and not too large"),
  ],
  findings: [t("Findings"), 0, BARE, t("What the audit still finds wrong")],
  undivided_share: [t("Demand in no district"), 0, PERCENT, t("On trunk mains, or in an area that is left alone")],
  resilience: [t("Resilience"), 4, BARE, t("Todini’s index at the peak of demand; higher is better")],
  resilience_loss: [t("Resilience loss"), 4, BARE, t("One minus Todini’s index; lower is better")],
  guarded_resilience_loss: [
    t("Guarded resilience loss"),
    4,
    BARE,
    t("The resilience loss, counted so that a design gains nothing by starving a tank or a customer; lower is better"),
  ],
  network_resilience: [t("Network resilience"), 4, BARE, t("Prasad and Park’s index, which rewards even diameters")],
  modified_resilience: [t("Modified resilience"), 4, BARE, t("Jayaram’s index: surplus over required power")],
  gini: [t("Gini coefficient"), 3, BARE, t("Of the districts’ demands or pressures; 0 when all are equal")],
  std: [t("Standard deviation"), 3, BARE, t("Of the districts’ shares; 0 when all are equal")],
  min_pressure_m: [t("Lowest pressure"), 1, "pressure", t("At any junction with demand, at any time")],
  max_pressure_m: [t("Highest pressure"), 1, "pressure", t("At any junction with demand, at any time")],
  mean_pressure_m: [t("Mean pressure"), 1, "pressure", t("Over the junctions")],
  average_zone_pressure_m: [
    t("Average zone pressure"),
    1,
    "pressure",
    t("Over the period, weighted by imported customers or else by length of main"),
  ],
  pressure_range_m: [t("Range of pressure"), 1, "pressure", t("Maximum minus minimum junction pressure")],
  pressure_uniformity: [t("Pressure uniformity"), 3, BARE, t("Mean over maximum junction pressure")],
  least_surplus_m: [t("Least surplus head"), 1, "pressure", t("Over the resilience pressure")],
  total_surplus_m: [t("Total surplus head"), 0, "pressure", t("Summed over the junctions with demand")],
  mean_deficit_m: [t("Mean deficit"), 2, "pressure", t("Under the minimum pressure, weighted by demand")],
  mean_excess_m: [t("Mean excess"), 2, "pressure", t("Over the minimum pressure, weighted by demand")],
  demand_satisfied: [t("Demand satisfied"), 2, PERCENT, t("Delivered over requested when demand depends on pressure")],
  junctions_short: [t("Junctions short"), 2, PERCENT, t("Of those with demand, under the required pressure")],
  capacity_lps: [t("Maximum flow"), 1, "flow", t("The most that can be drawn while keeping the minimum pressure")],
  capacity_factor: [t("Capacity factor"), 3, BARE, t("How many times the model’s demand can be carried")],
  leakage_m3_per_day: [t("Leakage"), 1, "daily_volume", t("From the model’s emitters and leaks")],
  leakage_saved: [t("Leakage saved"), 1, PERCENT, t("As a share of the original’s")],
  leakage_cost_per_year: [t("Yearly cost of leakage"), 0, "money", t("At the study’s price of water")],
  bursts_avoided_per_year: [t("Bursts avoided a year"), 1, BARE, t("By lower maximum pressures")],
  saving_per_year: [t("Yearly saving"), 0, "money", t("Against the original")],
  payback_years: [t("Payback"), 2, unitOf(t("years"), 1, 0), t("Cost over yearly saving")],
  max_velocity_m_per_s: [t("Maximum velocity"), 2, "velocity", t("In any pipe, at any time")],
  max_unit_power_kw: [t("Maximum unit power"), 2, unitOf("kW", 1, 0), t("The most that one pipe dissipates")],
  flow_entropy: [t("Flow entropy"), 3, unitOf("nats", 1, 0), t("Tanyimboh’s: higher when water has more routes")],
  loops: [t("Loops"), 0, BARE, t("Independent loops of open links")],
  bridges: [t("Bridges"), 0, BARE, t("Links whose loss would split the network")],
  articulation_points: [t("Articulation points"), 0, BARE, t("Nodes whose loss would split the network")],
};

/** As the API gives it. */
export const rawValue = (figures: object, name: string) => (figures as Record<string, number | null>)[name] ?? null;

/** A field of `Metrics`. One that the web app does not know yet is shown by its name. */
export const metric = (name: string) =>
  metricOf(name, ...((KNOWN as Partial<Record<string, Entry>>)[name] ?? [name, 3, BARE]));

/** How to read and write a number that has this name in the API. */
export function metricOf(name: string, ...[title, usual, kind, help = ""]: Entry): Metric {
  const measure = () => (typeof kind === "string" ? unit(kind) : kind);
  const digits = () => (kind === "flow" ? measure().digits : usual);
  const value = (figures: object) => measure().show(rawValue(figures, name));
  return {
    name,
    title,
    help,
    get measure() {
      return measure();
    },
    get unit() {
      return measure().symbol;
    },
    get digits() {
      return digits();
    },
    value,
    write: (figures) => withUnit(number(value(figures), digits()), measure().symbol),
  };
}

export const ALL_METRICS = Object.keys(KNOWN).map(metric);

export const titleOf = ({ title, unit }: Metric) => (unit ? `${title} (${unit})` : title);

const BRIEF: Partial<Record<string, string>> = {
  guarded_resilience_loss: t("Guarded loss"),
  min_pressure_m: t("Lowest pressure|brief"),
  pressure_uniformity: t("Uniformity"),
  readable_share: t("Readable|share"),
  resized: t("New pipes"),
  sound_share: t("Sound|share"),
  undivided_share: t("No district"),
};

/** With a title that fits an axis or a narrow column. */
export const briefly = (one: Metric): Metric => ({ ...one, title: BRIEF[one.name] ?? one.title });

/** Those that say something of these designs: a count that is nothing in all of them does not. */
export const metricsOf = (all: readonly { metrics: Metrics }[]) =>
  ALL_METRICS.filter(({ name, value }) =>
    all.some(({ metrics }) => value(metrics) !== null && (value(metrics) !== 0 || name.includes("deficit"))),
  );

/** Of the demand. Less decides nothing, so it is left to the indicators, and the lowest pressure gets the room. */
const NOTICED_SHARE = 0.02;

/** Whether every design can read nearly all of the demand. A column or a key then adds nothing to the suggestion. */
export const allReadable = (all: readonly { metrics: Metrics }[]) =>
  all.every(({ metrics }) => (metrics.readable_share ?? 0) > 1 - NOTICED_SHARE);

export function withoutFullShare(shown: Metric[], all: readonly { metrics: Metrics }[]): Metric[] {
  return allReadable(all) ? shown.filter(({ name }) => name !== "readable_share") : shown;
}

/** The metrics worth showing for a front: what it trades, and what an engineer always asks. */
export function metricsShown({ kind, objectives, designs }: Front): Metric[] {
  const traded = objectives.map(({ metric }) => metric);
  const asked = PRESENTATIONS[kind]?.metrics;
  if (asked) return [...new Set([...asked, ...traded])].map(metric);
  if (seeksReadable({ objectives })) {
    // Beside four objectives there is room for one more. The cost stands for the devices.
    const leavesSomeOut = designs.some(({ metrics }) => (metrics.undivided_share ?? 0) >= NOTICED_SHARE);
    const more = leavesSomeOut ? "undivided_share" : "min_pressure_m";
    return [...traded.slice(0, -1), more, ...traded.slice(-1)].map(metric);
  }
  const loss = traded.includes("guarded_resilience_loss") ? [] : ["resilience_loss"];
  const names = [...traded.slice(0, -1), "valves", ...traded.slice(-1), ...loss, "min_pressure_m"];
  return [...new Set([...names, ...(new Set(names).size < 5 ? ["cost"] : [])])].map(metric);
}
