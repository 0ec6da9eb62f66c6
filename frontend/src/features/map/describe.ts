/** The details shown on hovering over the map. */
import type { Inspection } from "@/api/types";
import { districtName } from "@/features/districts/palette";
import { flow, length, metres, millimetres, number, percent, signed, withUnit } from "@/lib/format";
import type { Fact } from "@/ui/Section";

import type { MapLink, MapNode } from "./geometry";
import { type Label, pressureChange, type Subject } from "./scene";

export type Hovered = MapNode | MapLink | Label;

export interface Details {
  title: string;
  facts: Fact[];
}

const when = (shown: unknown, label: string, value: string): Fact[] => (shown ? [[label, value]] : []);

function ofNode(
  { index, id, kind, elevation, symbol }: MapNode,
  { original, design, districts }: Subject,
  inspection?: Inspection,
): Details {
  const [before, after] = [original?.lowest[index], design?.pressures.lowest_m[index]];
  const highest = inspection?.highest_m[index];
  return {
    title: `${kind} ${id}`,
    facts: [
      ...when(districts?.[index], "District", number(districts?.[index])),
      [symbol === "reservoir" ? "Head" : "Elevation", metres(elevation)],
      ...when(inspection && !symbol, "Mean demand", flow(inspection?.node_demand_lps[index] ?? 0)),
      ...when(original && !symbol, "Lowest pressure", before == null ? "Unsupplied" : metres(after ?? before)),
      ...when(!design && highest != null, "Highest pressure", metres(highest)),
      ...when(after != null, "Change", withUnit(signed(pressureChange(before, after), 1), "m")),
    ],
  };
}

/** "3" for a link inside district 3, and "3 – 5" for one that joins it to district 5. */
export function linkDistricts({ from, to }: MapLink, districts: readonly number[]): string {
  const ends = [...new Set([districts[from] ?? 0, districts[to] ?? 0])].sort((a, b) => a - b);
  return ends.map((district) => district || "none").join(" – ");
}

function ofLink(link: MapLink, { geometry: { nodes }, design, districts }: Subject): Details {
  const resized = design?.resized?.find(({ pipe }) => pipe === link.id);
  return {
    title: `${link.kind} ${link.id}`,
    facts: [
      ...when(design?.closed.includes(link.id), "In this design", "Closed"),
      ...when(design?.meters.includes(link.id), "In this design", "Metered"),
      ...when(design?.already_closed?.includes(link.id), "In the field", "Already closed"),
      ...when(link.closed, "In the model", "Closed at the start"),
      ...when(districts, "District", linkDistricts(link, districts ?? [])),
      ["From", nodes[link.from]?.id],
      ["To", nodes[link.to]?.id],
      ...when(link.diameter, "Diameter", millimetres(link.diameter)),
      ...when(resized, "New diameter", millimetres(resized?.diameter_mm)),
      ...when(link.length, "Length", length(link.length)),
    ],
  };
}

function ofDistrict({ district }: Label, { design }: Subject): Details {
  const report = design?.by_district.find(({ number }) => number === district);
  return {
    title: districtName(district),
    facts: report
      ? [
          ["Junctions", number(report.junctions)],
          ["Pipes", length(report.length_m)],
          ["Mean demand", `${flow(report.demand_lps)} (${percent(report.demand_share)})`],
          ["Lowest pressure", metres(report.pressure_after?.low)],
        ]
      : [],
  };
}

export function describe(hovered: Hovered, subject: Subject, inspection?: Inspection): Details {
  if ("district" in hovered) return ofDistrict(hovered, subject);
  return "path" in hovered ? ofLink(hovered, subject) : ofNode(hovered, subject, inspection);
}
