import { expect, test } from "vitest";

import { boundsOf, distance, halfway, heartOf, type Point, projection, similarity } from "./plane";

test("projected coordinates in the millions keep a centimetre in single precision", () => {
  const [a, b, far]: [Point, Point, Point] = [
    [500_000, 4_400_000],
    [500_000, 4_400_000.01],
    [501_000, 4_400_000],
  ];
  const project = projection([a, b, far], false);
  const drawn = (point: Point) => project(point).map(Math.fround) as Point;
  expect(distance(drawn(a), drawn(b)) / distance(drawn(a), drawn(far))).toBeCloseTo(0.01 / 1000, 7);
});

test("at 60 degrees north, two degrees of longitude are as long as one of latitude", () => {
  const corners: Point[] = [
    [10, 59.5],
    [12, 60.5],
  ];
  const { width, height } = boundsOf(corners.map(projection(corners, true)));
  expect(width).toBeCloseTo(height);
});

test("a network whose nodes all coincide is drawn at the origin", () => {
  expect(
    projection(
      [
        [7, 7],
        [7, 7],
      ],
      false,
    )([7, 7]),
  ).toEqual([0, 0]);
});

test("halfway along a bent pipe is measured along the bends", () => {
  expect(
    halfway([
      [0, 0],
      [2, 0],
      [2, 6],
    ]),
  ).toEqual({ position: [2, 2], angle: 90 });
  expect(
    halfway([
      [3, 3],
      [3, 3],
    ]),
  ).toEqual({ position: [3, 3], angle: 0 });
});

test("the heart of a horseshoe lies on the horseshoe", () => {
  expect(
    heartOf([
      [0, 4],
      [0, 0],
      [2, 0],
      [4, 0],
      [4, 4],
    ]),
  ).toEqual([2, 0]);
});

test("a point follows the points around it into a turned and scaled drawing", () => {
  const locate = similarity(
    [
      [10, 10],
      [11, 10],
      [14, 10],
    ],
    [
      [0, 0],
      [0, 2],
      [0, 8],
    ],
  );
  expect(locate([12, 11])).toEqual([-2, 4]);
});
