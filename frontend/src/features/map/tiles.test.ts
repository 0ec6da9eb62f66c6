import { expect, test } from "vitest";

import { addressOf, mercator, tilesIn, type World } from "./tiles";

const WORLD: World = { corner: [0, 1], size: 1 };

test("a place lies on the tile that street maps give it", () => {
  const centre = mercator([-3.7038, 40.4168]);
  const tiles = tilesIn(WORLD, { centre, scale: 256 * 2 ** 12, width: 1, height: 1 });
  expect(tiles.map((tile) => addressOf("/{z}/{x}/{y}.png", tile))).toEqual(["/12/2005/1544.png"]);
  const [left = 0, bottom = 0, right = 0, top = 0] = tiles[0]?.bounds ?? [];
  expect([left < centre[0], centre[0] < right, bottom < centre[1], centre[1] < top]).not.toContain(false);
});

test("no tile is asked for beyond the edge of the world", () => {
  const keys = (x: number) =>
    tilesIn(WORLD, { centre: [x, 0.5], scale: 256, width: 900, height: 900 }).map(({ key }) => key);
  expect([keys(0.5), keys(40)]).toEqual([["0/0/0"], []]);
});
