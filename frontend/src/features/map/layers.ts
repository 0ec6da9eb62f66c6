/**
 * The map's deck.gl layers. Those that hold the whole network keep `geometry`'s own arrays as their data, so a change
 * of design or colouring rewrites colours and rebuilds no geometry.
 */
import type { Color, Layer } from "@deck.gl/core";
import { BitmapLayer, IconLayer, type IconLayerProps, PathLayer, ScatterplotLayer, TextLayer } from "@deck.gl/layers";

import { FONT, INK, WHITE } from "@/lib/colour";

import { ATLAS_MAPPING } from "./atlas";
import type { Content } from "./content";
import type { Geometry, MapLink, MapNode } from "./geometry";
import { nameLayer } from "./nameLayer";
import { EXTENT, type Point } from "./plane";
import { DIFFERING, type Paint } from "./paint";
import type { Label, Mark, Marker } from "./scene";
import { SYMBOLS } from "./symbols";
import type { TileImage } from "./useTiles";

const CLEAR: Color = [0, 0, 0, 0];
const SPOTLIGHT: Color = [214, 0, 110];
/** Beyond this many links the pipes fill their districts by themselves. */
const MOST_LINKS_WITH_AREAS = 5000;

export interface Drawing extends Content {
  geometry: Geometry;
  paint: Paint;
  labels: Label[];
  district: number | undefined;
  /** While links or nodes are being picked, the others do not answer the pointer. */
  picking?: "links" | "nodes";
  tiles: readonly TileImage[];
  atlas: HTMLCanvasElement;
}

const pathOf = (link: MapLink) => link.path;

/** Leaves a mark in the browser's timeline whenever deck.gl reads the network's paths, which should be once. */
function watchedPathOf(link: MapLink) {
  if (link.index === 0) performance.mark("sectora:geometry");
  return link.path;
}

const positionOf = (item: { position: Point }) => item.position;

function markLayers({ colour, pixels, links, nodes }: Mark, at: number, spacing: number): Layer[] {
  return [
    new ScatterplotLayer<MapNode>({
      id: `mark-${at}-nodes`,
      data: nodes,
      getPosition: positionOf,
      getFillColor: colour,
      getRadius: (spacing * pixels) / 34,
      radiusMinPixels: pixels / (nodes.length > 50 ? 5 : 2),
      radiusMaxPixels: pixels * 0.6,
    }),
    new PathLayer<MapLink>({
      id: `mark-${at}-links`,
      data: links,
      getPath: pathOf,
      getColor: colour,
      getWidth: pixels,
      widthUnits: "pixels",
      widthScale: links.length > 500 ? 0.5 : 1,
      capRounded: true,
      jointRounded: true,
    }),
  ];
}

function networkLayers({ geometry: { links, nodes, spacing, bore, world }, paint, picking, trunk }: Drawing): Layer[] {
  const areas = new PathLayer<MapLink>({
    id: "areas",
    data: links.length > MOST_LINKS_WITH_AREAS ? [] : links,
    // The tint would hide the streets.
    visible: paint.area !== undefined && !world,
    getPath: pathOf,
    getColor: (link) => paint.area?.(link) ?? CLEAR,
    getWidth: spacing * 1.3,
    widthMinPixels: 8,
    widthMaxPixels: 34,
    capRounded: true,
    jointRounded: true,
    updateTriggers: { getColor: paint },
  });
  const stroke = {
    getWidth: (link: MapLink) => Math.min(0.6 + (0.8 * (link.diameter || bore)) / bore, 3.8),
    widthUnits: "pixels" as const,
    widthScale: links.length > MOST_LINKS_WITH_AREAS ? 0.75 : 1,
    antialiasing: true,
  };
  const pipes = new PathLayer<MapLink>({
    id: "links",
    data: links,
    pickable: picking !== "nodes",
    getPath: watchedPathOf,
    getColor: paint.link,
    ...stroke,
    updateTriggers: { getColor: paint },
  });
  const junctions = new ScatterplotLayer<MapNode>({
    id: "nodes",
    data: nodes,
    pickable: picking !== "links",
    getPosition: positionOf,
    getFillColor: paint.node,
    getRadius: spacing / (paint.atNodes ? 5 : 8),
    radiusMaxPixels: paint.atLinks ? 0.8 : 4,
    updateTriggers: { getFillColor: paint },
  });
  const mains = new PathLayer<MapLink>({
    id: "trunk",
    data: paint.trunk ? trunk : [],
    getPath: pathOf,
    getColor: paint.trunk ?? CLEAR,
    ...stroke,
  });
  return [areas, pipes, junctions, mains];
}

// deck.gl takes a canvas here, though its types name only addresses and textures.
const iconsFrom = (atlas: HTMLCanvasElement) => ({
  iconAtlas: atlas as unknown as IconLayerProps["iconAtlas"],
  iconMapping: ATLAS_MAPPING,
});

/** Symbols shrink with the map, within bounds, so that they do not bury the pipes of a city seen whole. */
function markerLayer(
  id: string,
  data: Marker[],
  { atlas, geometry, paint }: Drawing,
  [least, most]: [number, number],
): Layer {
  return new IconLayer<Marker>({
    id,
    data,
    pickable: true,
    ...iconsFrom(atlas),
    getIcon: ({ symbol }) => symbol,
    getPosition: positionOf,
    getPixelOffset: ({ stacked = 0 }) => [0, -stacked * least],
    getAngle: ({ angle }) => angle,
    getSize: ({ symbol }) => SYMBOLS[symbol].pixels,
    getColor: ({ element }) => [0, 0, 0, paint.faint?.(element) ? 80 : 255],
    updateTriggers: { getColor: paint },
    sizeUnits: "common",
    sizeScale: Math.max(geometry.spacing, EXTENT / 90) / 13,
    sizeMinPixels: least,
    sizeMaxPixels: most,
  });
}

/** The size of devices on a map seen whole. The hundreds of a city, any larger, would hide its districts. */
const leastPixelsOf = ({ length }: readonly Marker[]) => (length > 200 ? 6 : length > 70 ? 10 : 14);

function labelLayers({ geometry, labels, district, atlas }: Drawing): Layer[] {
  const small = geometry.links.length > MOST_LINKS_WITH_AREAS;
  const numbered = labels.filter(({ name }) => !name);
  const discs = new ScatterplotLayer<Label>({
    id: "label-discs",
    data: numbered,
    pickable: true,
    stroked: true,
    getPosition: positionOf,
    getRadius: small ? 9 : 11,
    radiusUnits: "pixels",
    getLineWidth: 2,
    lineWidthUnits: "pixels",
    getFillColor: (label) => (label.district === district ? INK : WHITE),
    getLineColor: (label) => label.colour,
    updateTriggers: { getFillColor: district },
  });
  const numbers = new TextLayer<Label>({
    id: "label-numbers",
    data: numbered,
    getPosition: positionOf,
    getText: (label) => String(label.district),
    getColor: (label) => (label.district === district ? WHITE : INK),
    getSize: small ? 10 : 12,
    characterSet: "0123456789",
    fontFamily: FONT,
    fontWeight: 700,
    fontSettings: { fontSize: 24 },
    updateTriggers: { getColor: district },
  });
  const names = nameLayer(labels, district, small ? 10 : 12);
  const warnings = new IconLayer<Label>({
    id: "label-warnings",
    data: labels.filter(({ unreadable }) => unreadable),
    ...iconsFrom(atlas),
    getIcon: () => "unreadable",
    getPosition: positionOf,
    getPixelOffset: ({ name }) => (name ? [0, -16] : small ? [10, -9] : [12, -10]),
    getSize: SYMBOLS.unreadable.pixels,
  });
  return [discs, numbers, names, warnings];
}

export function layersOf(drawing: Drawing): Layer[] {
  const { geometry, assets, devices, loggers, marks, rings, differing, tiles } = drawing;
  const equipment = assets.filter(({ element }) => "path" in element);
  const sources = assets.filter(({ element }) => !("path" in element));
  const streets = tiles.map(
    ({ key, bounds, image }) => new BitmapLayer({ id: `tile-${key}`, bounds, image, desaturate: 0.7, opacity: 0.45 }),
  );
  const halos = new ScatterplotLayer<Point>({
    id: "differing",
    data: differing,
    getPosition: (point) => point,
    getRadius: devices.length > 70 ? 7.5 : 10,
    radiusUnits: "pixels",
    getFillColor: DIFFERING,
  });
  const spotlight = new ScatterplotLayer<Point>({
    id: "spotlight",
    data: rings,
    filled: false,
    stroked: true,
    getPosition: (point) => point,
    getRadius: rings.length > 200 ? 4 : rings.length > 20 ? 7 : 14,
    radiusUnits: "pixels",
    getLineColor: SPOTLIGHT,
    getLineWidth: rings.length > 20 ? 1.5 : 2.5,
    lineWidthUnits: "pixels",
  });
  return [
    ...streets,
    ...networkLayers(drawing),
    halos,
    ...marks.flatMap((mark, at) => markLayers(mark, at, geometry.spacing)),
    markerLayer("equipment", equipment, drawing, [assets.length > 200 ? 6 : 10, 17]),
    markerLayer("sources", sources, drawing, [16, 24]),
    markerLayer("devices", devices, drawing, [leastPixelsOf(devices), 19]),
    ...labelLayers(drawing),
    markerLayer("loggers", loggers, drawing, [18, 22]),
    spotlight,
  ];
}
