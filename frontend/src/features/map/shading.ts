/** The values that colour the map. Maps side by side share one scale. */
import type { FireMargins, Frame } from "@/api/types";
import { PALETTE } from "@/features/districts/palette";
import { NEUTRAL } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Quantity, unit } from "@/lib/units";
import type { Fact } from "@/ui/Section";

import { byFireMargin } from "./fire";
import type { Geometry } from "./geometry";
import type { Overlay } from "./overlay";
import { amountScale, bulkOf, changeScale, evenScale, pressureScale, type Scale, steepScale } from "./scales";
import type { Subject, Values } from "./scene";

export const COLOURINGS = {
  district: t("District"),
  pressure: t("Pressure"),
  change: t("Pressure change"),
  fire: t("Fire margin"),
  "fire-before": t("Fire margin before"),
  velocity: t("Velocity"),
  flow: t("Flow"),
  elevation: t("Elevation"),
  leakage: t("Leakage"),
  source: t("Source"),
  plain: t("Nothing"),
};
export type Colouring = keyof typeof COLOURINGS;

export interface Shading {
  /** Names the unit that the values are in. */
  title: string;
  scale: Scale;
  /** Where the classes are things rather than ranges, their names. */
  names?: readonly string[];
  nodes?: Values;
  links?: Values;
  /** Which of its two ends gives a link its value. */
  ends?: (...values: number[]) => number;
  /** What to say of a node that is pointed at, where its value alone is not enough. */
  factsOf?: (node: number) => Fact[];
}

/** One map, and its instant or its fires if the colouring needs them. */
export interface Shown {
  subject: Subject;
  frame?: Frame;
  fires?: FireMargins;
}

export function pressureChange(before: number | null | undefined, after: number | null | undefined) {
  return before == null || after == null ? null : after - before;
}

const lowestOf = ({ design, original }: Subject) => design?.pressures.lowest_m ?? original?.lowest ?? [];
const isInstant = (shown: readonly Shown[]) => shown[0]?.frame?.hour != null;
const converted = (quantity: Quantity, values: Values) => values.map((value) => unit(quantity).show(value));

/** The range of the frames over all hours, so that the legend holds still, or else the range of the values. */
function rangeOf(quantity: Quantity, shown: readonly Shown[], values: readonly Values[]): [number, number] {
  const ranges = shown.flatMap(({ frame }) => (frame ? [frame.low, frame.high] : [])).map(unit(quantity).show);
  return ranges.length > 0 ? [Math.min(...ranges), Math.max(...ranges)] : bulkOf(values.flat());
}

function byPressure(shown: readonly Shown[]): Shading[] {
  const values = shown.map(({ subject, frame }) => converted("pressure", frame?.values ?? lowestOf(subject)));
  const { lowest = [], minimum = 0 } = shown[0]?.subject.original ?? {};
  const range = rangeOf("pressure", shown, [...values, converted("pressure", lowest)]);
  const scale = pressureScale(...range, unit("pressure").show(minimum));
  const title = titled(isInstant(shown) ? t("Pressure") : t("Lowest pressure"), "pressure");
  // A link takes its worse end, so that no weak spot is averaged away.
  return values.map((nodes) => ({ title, scale, nodes, ends: Math.min }));
}

function byChange(shown: readonly Shown[]): Shading[] {
  const changes = ({ subject }: Shown) =>
    lowestOf(subject).map((after, at) => pressureChange(subject.original?.lowest[at], after));
  const values = shown.map((one) => converted("pressure", changes(one)));
  const [title, scale] = [titled(t("Change in lowest pressure"), "pressure"), changeScale(...bulkOf(values.flat()))];
  return values.map((nodes) => ({ title, scale, nodes, ends: Math.min }));
}

function byElevation(shown: readonly Shown[]): Shading[] {
  // What a reservoir has is a head.
  const heights = ({ nodes }: Geometry) => nodes.map((node) => (node.symbol === "reservoir" ? null : node.elevation));
  const values = shown.map(({ subject }) => converted("length", heights(subject.geometry)));
  const scale = evenScale(...bulkOf(values.flat()));
  return values.map((nodes) => ({ title: titled(t("Elevation"), "length"), scale, nodes, ends: Math.max }));
}

function byLeakage(shown: readonly Shown[]): Shading[] {
  const before = shown.map(({ subject }) => converted("flow", subject.original?.leakage ?? []));
  const values = shown.map(({ subject: { design, original }, frame }) =>
    converted("flow", frame?.values ?? design?.leakage_lps ?? original?.leakage ?? []),
  );
  const leaks = [...values, ...before].map((nodes) => nodes.filter(Boolean));
  if (leaks.flat().length === 0) {
    return values.map(() => ({ title: t("This model has no leakage"), scale: { breaks: [], colours: [] } }));
  }
  const scale = amountScale(rangeOf("flow", shown, leaks)[1] || bulkOf(leaks.flat())[1]);
  const title = titled(isInstant(shown) ? t("Leakage") : t("Mean leakage"), "flow");
  return values.map((nodes) => ({ title, scale, nodes, ends: Math.max }));
}

function byLink(quantity: "flow" | "velocity", shown: readonly Shown[]): Shading[] {
  const scale = steepScale(rangeOf(quantity, shown, [])[1], quantity === "flow" ? [1, 3] : undefined);
  const overall = quantity === "flow" ? t("Mean flow") : t("Maximum velocity");
  return shown.map(({ frame }) => ({
    title: titled(isInstant(shown) ? COLOURINGS[quantity] : overall, quantity),
    scale,
    links: converted(quantity, frame?.values ?? []).map((value) => value && Math.abs(value)),
  }));
}

function bySource(shown: readonly Shown[]): Shading[] {
  const names = [...new Set(shown.flatMap(({ frame }) => frame?.sources ?? []))];
  const colours = names.map((_, at) => PALETTE[at % PALETTE.length] ?? NEUTRAL);
  const scale = { breaks: names.slice(1).map((_, at) => at + 1), colours };
  return shown.map(({ frame }) => {
    const places = frame?.sources.map((name) => names.indexOf(name)) ?? [];
    const nodes = frame?.values.map((source) => places[source ?? -1] ?? null);
    return { title: t("Main source"), scale, names, nodes, ends: Math.min };
  });
}

export const isFire = (colouring: Colouring) => colouring === "fire" || colouring === "fire-before";

/** For each map, unless the colouring stands for no values. */
export function shade(colouring: Colouring, shown: readonly Shown[]): Shading[] | undefined {
  if (colouring === "district" || colouring === "plain") return undefined;
  if (colouring === "flow" || colouring === "velocity") return byLink(colouring, shown);
  if (isFire(colouring)) {
    const fires = shown.map((one) => one.fires);
    return byFireMargin(fires, colouring === "fire" ? "after" : "before");
  }
  const by = { pressure: byPressure, change: byChange, elevation: byElevation, leakage: byLeakage, source: bySource };
  return by[colouring](shown);
}

export function shadeOverlay(
  geometry: Geometry,
  { title, nodes, links, ends }: NonNullable<Overlay["values"]>,
): Shading {
  const given = Float64Array.from([...(nodes?.values() ?? []), ...(links?.values() ?? [])]).sort();
  const [low = 0, high = 0] = [given[0], given.at(-1)];
  return {
    title,
    ends,
    scale: evenScale(low, high, Math.max(-low, high) / 100 || 1),
    nodes: nodes && geometry.nodes.map(({ id }) => nodes.get(id) ?? null),
    links: links && geometry.links.map(({ id }) => links.get(id) ?? null),
  };
}
