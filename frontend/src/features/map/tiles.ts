/** The arithmetic of street-map tiles. */
import type { Point } from "./plane";

/** The whole world on the map: its north-west corner, and its width. */
export interface World {
  corner: Point;
  size: number;
}

/** What a map shows: its middle, the pixels to one of its units, and its size in pixels. */
export interface Sight {
  centre: Point;
  scale: number;
  width: number;
  height: number;
}

export interface Tile {
  /** z/x/y */
  key: string;
  bounds: [left: number, bottom: number, right: number, top: number];
}

const TILE_PIXELS = 256;
const DEEPEST_LEVEL = 19;

/** From longitude and latitude to Web Mercator, in which the world is a unit square with north at the top. */
export const mercator = ([longitude, latitude]: Point): Point => [
  longitude / 360 + 0.5,
  Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI) + 0.5,
];

export function tilesIn({ corner: [west, north], size }: World, { centre, scale, width, height }: Sight): Tile[] {
  const level = Math.min(Math.max(Math.round(Math.log2((size * scale) / TILE_PIXELS)), 0), DEEPEST_LEVEL);
  const side = size / 2 ** level;
  const across = (middle: number, pixels: number) => {
    const first = Math.max(Math.floor((middle - pixels / 2 / scale) / side), 0);
    const last = Math.min(Math.floor((middle + pixels / 2 / scale) / side), 2 ** level - 1);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  };
  return across(centre[0] - west, width).flatMap((x) =>
    across(north - centre[1], height).map((y): Tile => {
      const [left, top] = [west + x * side, north - y * side];
      return { key: `${level}/${x}/${y}`, bounds: [left, top - side, left + side, top] };
    }),
  );
}

export function addressOf(template: string, { key }: Tile): string {
  const [z = "", x = "", y = ""] = key.split("/");
  return template.replaceAll("{z}", z).replaceAll("{x}", x).replaceAll("{y}", y);
}
