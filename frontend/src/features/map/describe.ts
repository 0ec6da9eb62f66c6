/** The details of what is pointed at or chosen on the map. */
import type { Inspection, Measurement, Meter } from "@/api/types";
import { districtLabel } from "@/features/districts/names";
import { districtName } from "@/features/districts/palette";
import { flow, length, metres, millimetres, number, percent, pressure, signed, withUnit } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import type { Fact } from "@/ui/Section";

import { isLink, type MapElement, type MapLink, type MapNode } from "./geometry";
import { type Label, meterOn, type Subject } from "./scene";
import { pressureChange, type Shading } from "./shading";

export type Hovered = MapElement | Label;

export interface Details {
  title: string;
  facts: Fact[];
}

const when = (shown: unknown, label: string, value: string): Fact[] => (shown ? [[label, value]] : []);

export const nameOf = ({ kind, id }: MapElement) => `${kind} ${id}`;

/** Three significant figures, for a value of any size. */
export const figures = (value: number) =>
  number(value, value === 0 ? 0 : Math.min(Math.max(2 - Math.floor(Math.log10(Math.abs(value))), 0), 6));

/** A valve's one setting, or the range of its schedule. */
export function settingsText(settings: readonly number[]): string {
  if (settings.length === 0) return pressure(null);
  const [low, high] = [Math.min(...settings), Math.max(...settings)];
  return low === high ? pressure(low) : `${number(unit("pressure").show(low), 1)} – ${pressure(high)}`;
}

/** What a buyer must know of a meter beyond its size; empty if nothing. */
export const meterRemarks = ({ reverses, too_slow }: Meter) =>
  [reverses && t("Two-way"), too_slow && t("Too slow")].filter(Boolean).join(" · ");

const ofMeter = (meter: Meter | undefined): Fact[] =>
  meter
    ? [
        [meter.exists ? t("Existing meter") : t("Meter size"), millimetres(meter.size_mm)],
        ...when(meterRemarks(meter), t("Remark"), meterRemarks(meter)),
      ]
    : [];

/** An error of more than the flow itself says nothing further. */
export function errorText({ error }: Measurement): string {
  if (error === null) return t("No flow");
  return error > 1 ? `> ${percent(1)}` : percent(error, 1);
}

function ofNode({ index, elevation, symbol }: MapNode, subject: Subject, inspection?: Inspection): Fact[] {
  const { original, design, districts } = subject;
  const [before, after] = [original?.lowest[index], design?.pressures.lowest_m[index]];
  const [lowest, highest] = [design ? after : before, inspection?.highest_m[index]];
  const { show, symbol: pressureUnit } = unit("pressure");
  return [
    ...when(districts?.[index], t("District"), districtLabel(districts?.[index] ?? 0)),
    [symbol === "reservoir" ? t("Head") : t("Elevation"), metres(elevation)],
    ...when(inspection && !symbol, t("Mean demand"), flow(inspection?.node_demand_lps[index] ?? 0)),
    ...when(original && !symbol, t("Lowest pressure"), lowest == null ? t("Unsupplied") : pressure(lowest)),
    ...when(!design && highest != null, t("Highest pressure"), pressure(highest)),
    ...when(after != null, t("Change"), withUnit(signed(show(pressureChange(before, after)), 1), pressureUnit)),
  ];
}

/** "3" for a link inside district 3, and "3 – 5" for one that joins it to district 5. */
export function linkDistricts({ from, to }: MapLink, districts: readonly number[]): string {
  const ends = [...new Set([districts[from] ?? 0, districts[to] ?? 0])].sort((a, b) => a - b);
  return ends.map((district) => (district ? districtLabel(district) : t("none|district"))).join(" – ");
}

function ofLink(link: MapLink, { geometry: { nodes }, design, districts }: Subject): Fact[] {
  const resized = design?.resized?.find(({ pipe }) => pipe === link.id);
  const prv = design?.prvs?.find(({ pipe }) => pipe === link.id);
  return [
    ...when(design?.closed.includes(link.id), t("In this design"), t("Closed")),
    ...when(design?.meters.includes(link.id), t("In this design"), t("Metered|link")),
    ...when(design?.opened?.includes(link.id), t("In this design"), t("Reopened")),
    ...when(prv, t("Reducing valve"), settingsText(prv?.settings_m ?? [])),
    ...when(design?.already_closed?.includes(link.id), t("In the field"), t("Already closed")),
    ...when(link.closed, t("In the model"), t("Closed at the start")),
    ...when(districts, t("District"), linkDistricts(link, districts ?? [])),
    [t("From"), nodes[link.from]?.id],
    [t("To"), nodes[link.to]?.id],
    ...when(link.diameter, t("Diameter"), millimetres(link.diameter)),
    ...when(resized, t("New diameter"), millimetres(resized?.diameter_mm)),
    ...when(link.length, t("Length"), length(link.length)),
  ];
}

const ofMeasurement = (measurement: Measurement): Fact[] => [
  [t("Average zone pressure"), pressure(measurement.average_zone_pressure_m)],
  [t("Night flow error"), errorText(measurement)],
  [t("Readable|district"), measurement.readable ? t("Yes") : t("No")],
];

function ofDistrict({ district }: Label, { design }: Subject): Fact[] {
  const report = design?.by_district.find(({ number }) => number === district);
  if (!report) return [];
  return [
    [t("Junctions"), number(report.junctions)],
    [t("Pipes"), length(report.length_m)],
    [t("Mean demand"), `${flow(report.demand_lps)} (${percent(report.demand_share)})`],
    [t("Lowest pressure"), pressure(report.pressure_after?.low)],
    ...(report.measurement ? ofMeasurement(report.measurement) : []),
  ];
}

export function describe(hovered: Hovered, subject: Subject, inspection?: Inspection, shading?: Shading): Details {
  if ("district" in hovered) return { title: districtName(hovered.district), facts: ofDistrict(hovered, subject) };
  const facts = isLink(hovered) ? ofLink(hovered, subject) : ofNode(hovered, subject, inspection);
  facts.push(...ofMeter(meterOn(hovered, subject.design)));
  const value = (isLink(hovered) ? shading?.links : shading?.nodes)?.[hovered.index];
  if (shading?.factsOf && !isLink(hovered)) {
    facts.unshift(...shading.factsOf(hovered.index));
  } else if (shading && value != null && !facts.some(([label]) => shading.title.startsWith(`${label} (`))) {
    facts.unshift([shading.title, shading.names?.[value] ?? figures(value)]);
  }
  return { title: nameOf(hovered), facts };
}
