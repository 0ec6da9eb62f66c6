/** Plane geometry for the map. */

export type Point = [x: number, y: number];

/** Every network is drawn this wide or high, about the origin. */
export const EXTENT = 1000;

export function boundsOf(points: readonly Point[]) {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const [x, y] of points) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  const centre: Point = [(left + right) / 2, (bottom + top) / 2];
  return { centre, width: right - left, height: top - bottom };
}

/**
 * From a model's coordinates to the map's. Centring keeps projected coordinates, which run to millions, exact in the
 * graphics card's single precision. Degrees of longitude are shortened to what they measure at that latitude.
 */
export function projection(points: readonly Point[], geographic: boolean): (point: Point) => Point {
  const { centre, width, height } = boundsOf(points);
  const squeeze = geographic ? Math.cos((centre[1] * Math.PI) / 180) : 1;
  const scale = EXTENT / (Math.max(width * squeeze, height) || 1);
  return ([x, y]) => [(x - centre[0]) * squeeze * scale, (y - centre[1]) * scale];
}

export const distance = (a: Point, b: Point) => Math.hypot(b[0] - a[0], b[1] - a[1]);

/** The shift, turn and scale that take one drawing of some points to another, as between two projections of a town. */
export function similarity(from: readonly Point[], to: readonly Point[]): (point: Point) => Point {
  const [start = [0, 0], image = [0, 0]] = [from[0], to[0]];
  const spans = from.map((point) => distance(start, point));
  const far = spans.indexOf(spans.reduce((a, b) => Math.max(a, b), 0));
  const offset = ([x, y]: Point, origin: Point): Point => [x - origin[0], y - origin[1]];
  const [[ax, ay], [bx, by]] = [offset(from[far] ?? start, start), offset(to[far] ?? image, image)];
  const square = ax * ax + ay * ay || 1;
  const [along, across] = [(ax * bx + ay * by) / square, (ax * by - ay * bx) / square];
  return (point) => {
    const [x, y] = offset(point, start);
    return [image[0] + along * x - across * y, image[1] + across * x + along * y];
  };
}

/** The point halfway along a path, and the path's direction there in degrees. */
export function halfway(path: readonly Point[]): { position: Point; angle: number } {
  const legs = path.slice(1).map((to, at) => ({ from: path[at] ?? to, to }));
  let left = legs.reduce((sum, { from, to }) => sum + distance(from, to), 0) / 2;
  for (const { from, to } of legs) {
    const length = distance(from, to);
    if (length > 0 && left <= length) {
      const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
      return {
        position: [from[0] + (dx * left) / length, from[1] + (dy * left) / length],
        angle: (Math.atan2(dy, dx) * 180) / Math.PI,
      };
    }
    left -= length;
  }
  return { position: path[0] ?? [0, 0], angle: 0 };
}

/** Of some points, the one nearest their mean: inside the group even when it is shaped like a horseshoe. */
export function heartOf(points: readonly Point[]): Point {
  const mean = (axis: 0 | 1) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  const centre: Point = [mean(0), mean(1)];
  return points.reduce((best, point) => (distance(point, centre) < distance(best, centre) ? point : best));
}
