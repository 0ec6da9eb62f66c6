import type { Metrics } from "@/api/types";
import { number, withUnit, words } from "@/lib/format";

export interface Metric {
  title: string;
  unit?: string;
  help?: string;
  digits: number;
  value: (metrics: Metrics) => number | null;
  /** The value with its unit. */
  write: (metrics: Metrics) => string;
}

const KNOWN: Partial<Record<string, Omit<Metric, "value" | "write">>> = {
  districts: { title: "Districts", digits: 0 },
  meters: { title: "Meters", digits: 0, help: "Flow meters to fit" },
  valves: { title: "Valves", digits: 0, help: "Links to close" },
  resilience_loss: { title: "Resilience loss", digits: 4, help: "One minus Todini's index. Lower is better." },
  gini: { title: "Gini coefficient", digits: 3, help: "Of the districts' demands. 0 means that all are equal." },
  std: {
    title: "Standard deviation",
    digits: 3,
    help: "Of the districts' shares of demand. 0 means that all are equal.",
  },
  min_pressure_m: { title: "Lowest pressure", unit: "m", digits: 1, help: "At any junction with demand, at any time" },
};

/** How to read and write a field of `Metrics`. One that the page does not know yet is shown by its name. */
export function metric(name: string): Metric {
  const known = KNOWN[name] ?? { title: words(name), digits: 3 };
  const value = (metrics: Partial<Record<string, number | null>>) => metrics[name] ?? null;
  return { ...known, value, write: (metrics) => withUnit(number(value(metrics), known.digits), known.unit) };
}

/** The metrics worth showing for a front: what it trades, then what an engineer always asks. */
export function metricsShown(objectives: readonly { metric: string }[]): Metric[] {
  const traded = objectives.map(({ metric }) => metric);
  const names = [...traded.slice(0, -1), "valves", ...traded.slice(-1), "resilience_loss", "min_pressure_m"];
  return [...new Set(names)].map(metric);
}
