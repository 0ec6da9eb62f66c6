/** The map of fire margins. */
import type { FireMargins, HydrantMargins } from "@/api/types";
import { pressure, titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import type { Fact } from "@/ui/Section";

import { bulkOf, pressureScale } from "./scales";
import type { Shading } from "./shading";

/** The server's figure for a fire that EPANET cannot solve, and for anything worse. */
const UNSOLVABLE_M = -1000;

export function marginText({ margins_m, at_least }: HydrantMargins, node: number): string {
  const margin = margins_m[node];
  if (margin === UNSOLVABLE_M) return t("Far short");
  return (at_least[node] ? "≥ " : "") + pressure(margin);
}

function factsOf({ before, after }: FireMargins, node: number): Fact[] {
  if (before.margins_m[node] == null) return [];
  const original: Fact = [t("Fire margin before"), marginText(before, node)];
  return after ? [[t("Fire margin"), marginText(after, node)], original] : [original];
}

/** Before and after share one scale, which is red where a hydrant fails. */
export function byFireMargin(maps: readonly (FireMargins | undefined)[], side: "before" | "after"): Shading[] {
  const shown = (margins: HydrantMargins | null | undefined) => margins?.margins_m.map(unit("pressure").show) ?? [];
  const scale = pressureScale(...bulkOf(maps.flatMap((margins) => shown(margins?.before))), 0);
  const title = titled(side === "before" ? t("Fire margin before") : t("Fire margin"), "pressure");
  return maps.map((margins) => ({
    title,
    scale,
    nodes: shown(margins?.[side] ?? margins?.before),
    ends: Math.min,
    factsOf: (node) => (margins ? factsOf(margins, node) : []),
  }));
}
