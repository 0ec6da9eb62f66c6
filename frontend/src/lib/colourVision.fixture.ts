import type { Rgb } from "./colour";

type Vector = readonly [number, number, number];
type Matrix = readonly [Vector, Vector, Vector];

/** On linear RGB: full colour vision, then protanopia, deuteranopia and tritanopia (Machado and others, 2009). */
// prettier-ignore
const VISIONS: readonly Matrix[] = [
  [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
  [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
  [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
];

/** The two steps from linear RGB to Oklab, where distance follows perceived difference. */
// prettier-ignore
const TO_CONES: Matrix = [[0.412221, 0.536333, 0.051446], [0.211903, 0.6807, 0.107397], [0.088302, 0.281719, 0.629979]];
// prettier-ignore
const TO_OKLAB: Matrix = [[0.210454, 0.793618, -0.004072], [1.977998, -2.428592, 0.450594], [0.025904, 0.782772, -0.808676]];

const each = <T>([a, b, c]: readonly [T, T, T], map: (value: T) => number): Vector => [map(a), map(b), map(c)];
const times = (matrix: Matrix, [x, y, z]: Vector) => each(matrix, ([a, b, c]) => a * x + b * y + c * z);
const linear = (share: number) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4);

function seenAs(colour: Rgb, vision: Matrix): Vector {
  const light = each(colour, (channel) => linear(channel / 255));
  return times(TO_OKLAB, each(times(TO_CONES, times(vision, light)), Math.cbrt));
}

/** How far apart two colours look to whoever finds them most alike. Black and white are 1 apart. */
export function leastDifference(first: Rgb, second: Rgb): number {
  return Math.min(
    ...VISIONS.map((vision) => {
      const [a, b] = [seenAs(first, vision), seenAs(second, vision)];
      return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    }),
  );
}
