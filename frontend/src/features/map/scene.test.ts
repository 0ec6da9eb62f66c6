import { expect, test } from "vitest";

import type { DesignReport, DistrictReport, Frame, Meter } from "@/api/types";
import { NEUTRAL, type Rgb } from "@/lib/colour";

import { find } from "./find";
import { layersOf } from "./layers";
import { paint as paintBy } from "./paint";
import { geometry } from "./row.fixture";
import { changeScale, classify } from "./scales";
import { assetMarkers, deviceMarkers, districtLabels, loggerMarkers, type Subject, uncrowded } from "./scene";
import { type Colouring, shade } from "./shading";
import { trunkOf } from "./trunk";

const districtColours = (district: number): Rgb => (district ? [district, 0, 0] : NEUTRAL);

function subjectWith(districts: number[], meters: string[]): Subject {
  const design = {
    districts,
    meters,
    closed: [] as string[],
    by_district: [] as DistrictReport[],
    pressures: { lowest_m: [40, 39, 30, null] },
  } as DesignReport;
  return { geometry, design, districts, districtColours, original: { lowest: [40, 40, 40, null], minimum: 20 } };
}

const paint = (subject: Subject, colouring: Colouring, district: number | undefined) =>
  paintBy(subject, shade(colouring, [{ subject }])?.[0] ?? "district", district);

const SPLIT = subjectWith([1, 2, 2, 1], ["A-B"]);

test("a bend belongs to its own pipe", () => {
  expect(geometry.links.map(({ path }) => path.length)).toEqual([2, 2, 3]);
});

test("a link takes its district's colour, and a boundary link none", () => {
  expect(geometry.links.map(paint(SPLIT, "district", undefined).link)).toEqual([[1, 0, 0], NEUTRAL, [2, 0, 0]]);
});

test("choosing a district fades the others only", () => {
  const [first, , last] = geometry.links.map(paint(SPLIT, "district", 2).link);
  expect(first).not.toEqual([1, 0, 0]);
  expect(last).toEqual([2, 0, 0]);
});

test("a link shows the pressure change of its worse end", () => {
  const expected = [0, -1, -10].map((change) => classify(changeScale(0, 0), change));
  expect(geometry.links.map(paint(SPLIT, "change", undefined).link)).toEqual(expected);
});

test("equipment and devices each get their own symbol", () => {
  const markers = [...assetMarkers(geometry), ...deviceMarkers(SPLIT)];
  expect(markers.map(({ symbol, element }) => `${symbol} ${element.id}`)).toEqual([
    "pump R-A",
    "reservoir R",
    "meter A-B",
  ]);
});

const changed = (subject: Subject, design: Partial<DesignReport>): Subject => ({
  ...subject,
  design: { ...subject.design, ...design } as DesignReport,
});

test("a source's meter stands at its node, and a meter that exists is told apart", () => {
  const metering = [
    { id: "A-B", at_source: false, exists: true },
    { id: "R", at_source: true, exists: false },
  ] as Meter[];
  const markers = deviceMarkers(changed(SPLIT, { source_meters: ["R"], metering }));
  expect(markers.map(({ symbol, element }) => `${symbol} ${element.id}`)).toEqual([
    "source_meter R",
    "existing_meter A-B",
  ]);
});

test("only the chosen district shows its loggers, and only one that cannot be read is flagged", () => {
  const measurement = { readable: false, average_pressure_logger: "B", critical_logger: "C" };
  const subject = changed(SPLIT, { by_district: [{ number: 1 }, { number: 2, measurement }] as DistrictReport[] });
  const sites = (district?: number) => loggerMarkers(subject, district).map(({ element }) => element.id);
  expect([sites(), sites(1), sites(2)]).toEqual([[], [], ["C", "B"]]);
  expect(districtLabels(subject).map(({ unreadable }) => unreadable)).toEqual([false, true]);
});

test("the trunk runs from the source to the meters, without dead ends or an area left alone", () => {
  const trunk = (subject: Subject) =>
    trunkOf(subject)
      .map(({ id }) => id)
      .sort();
  const fed = subjectWith([0, 0, 1, 0], ["B-C"]);
  expect(trunk(fed)).toEqual(["A-B", "R-A"]);
  expect(trunk(subjectWith([0, 0, 0, 1], ["R-A"]))).toEqual([]);
  expect(trunk({ ...fed, partial: true })).toEqual([]);
  const beside = (diameter: number) =>
    geometry.links.filter(({ id }) => id === "A-B").map((link) => ({ ...link, id: "twin", diameter }));
  const looped = (diameter: number) =>
    trunk({ ...fed, geometry: { ...geometry, links: [...geometry.links, ...beside(diameter)] } });
  expect(looped(25)).not.toContain("twin");
  expect(looped(900)).toContain("twin");
});

test("nodes in no district get no label", () => {
  expect(districtLabels(subjectWith([0, 2, 2, 0], [])).map(({ district }) => district)).toEqual([2]);
});

test("labels that would overlap give way, but never the chosen district's", () => {
  const labels = districtLabels(subjectWith([1, 2, 3, 1], []));
  const shown = (scale: number, chosen?: number) => uncrowded(labels, scale, chosen).map(({ district }) => district);
  expect([shown(1), shown(0.1), shown(0.1, 2)]).toEqual([
    [1, 2, 3],
    [1, 3],
    [2, 3],
  ]);
});

test("another design or colouring hands deck.gl the same geometry, and asks only for new colours", () => {
  const networkLayers = (subject: Subject, colouring: Colouring) =>
    layersOf({
      geometry,
      paint: paint(subject, colouring, undefined),
      assets: [],
      devices: [],
      loggers: [],
      trunk: [],
      labels: [],
      district: undefined,
      marks: [],
      rings: [],
      differing: [],
      tiles: [],
      atlas: {} as HTMLCanvasElement,
    }).filter(({ id }) => ["areas", "links", "nodes"].includes(id));
  const before = networkLayers(SPLIT, "district");
  const after = networkLayers(subjectWith([1, 1, 2, 1], ["B-C"]), "pressure");
  expect(after.map(({ props }, at) => props.data === before[at]?.props.data)).toEqual([true, true, true]);
  expect(after.flatMap(({ props }) => Object.keys(props.updateTriggers))).toEqual([
    "getColor",
    "getColor",
    "getFillColor",
  ]);
});

test("a partition without a design shows the links that it cuts", () => {
  const cut = deviceMarkers({ geometry, districts: [1, 1, 2, 1], districtColours });
  expect(cut.map(({ symbol, element }) => `${symbol} ${element.id}`)).toEqual(["cut B-C"]);
});

test("two maps share one scale, and a source has one colour on both", () => {
  const frame = (sources: string[], high: number) => ({ values: [0, 0, null, 0], low: 0, high, sources }) as Frame;
  const shown = [frame(["R", "T"], 1), frame(["T"], 60)].map((frame) => ({ subject: SPLIT, frame }));
  expect(shade("flow", shown)?.map(({ scale }) => scale.breaks.at(-1))).toEqual([30, 30]);
  expect(shade("source", shown)?.map(({ names, nodes }) => names?.[nodes?.[0] ?? -1])).toEqual(["R", "T"]);
});

test("the very id is found first, in either case", () => {
  expect(find(geometry, " b ").map(({ id }) => id)).toEqual(["B", "B-C", "A-B"]);
  expect(find(geometry, ".*")).toEqual([]);
});
