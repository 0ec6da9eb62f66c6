/** The limits that filter a front. They are kept in the address, in the API's units: `cost~~9000*valves~2~10`. */
import type { Metrics } from "@/api/types";

import { ALL_METRICS, rawValue } from "./metrics";

export interface Limit {
  name: string;
  least: number | null;
  most: number | null;
}

const bound = (text = "") => (text !== "" && Number.isFinite(Number(text)) ? Number(text) : null);

export function parseLimits(text = ""): Limit[] {
  return text.split("*").flatMap((part) => {
    const [name = "", least, most] = part.split("~");
    return ALL_METRICS.some((metric) => metric.name === name) ? [{ name, least: bound(least), most: bound(most) }] : [];
  });
}

export const writeLimits = (limits: readonly Limit[]) =>
  limits.map(({ name, least, most }) => [name, least, most].join("~")).join("*");

/** A design that lacks a figure cannot be said to keep a limit on it. */
export const keeps = (limits: readonly Limit[], metrics: Metrics) =>
  limits.every(({ name, least, most }) => {
    const value = rawValue(metrics, name);
    return (least === null || (value ?? -Infinity) >= least) && (most === null || (value ?? Infinity) <= most);
  });
