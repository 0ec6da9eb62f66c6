import { NEUTRAL, type Rgb, rgb } from "@/lib/colour";

/** Classes of a value in metres: `colours[i]` lies below `breaks[i]`, and the last colour above them all. */
export interface Scale {
  title: string;
  breaks: number[];
  colours: Rgb[];
}

const UNDER_MINIMUM = rgb(0xd7301f);
const PRESSURE = [0xe0b400, 0x5ec962, 0x21918c, 0x3b528b, 0x440154].map(rgb);
const CHANGE = [0x7f3b08, 0xc96a0b, 0xf2b05e, 0xb9c0c6, 0x74add1, 0x3c73b5, 0x253582].map(rgb);

/** The least of 1, 2, 5, 10, 20 and so on, times any power of ten, that is no less than `value`. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

/** Red under the minimum, then round steps over the range that most pressures lie in. */
export function pressureScale(pressures: readonly (number | null)[], minimum: number): Scale {
  const sorted = pressures.filter((value) => value !== null).sort((a, b) => a - b);
  const quantile = (share: number) => Math.max(sorted[Math.floor(sorted.length * share)] ?? minimum, minimum);
  const [low, high] = [quantile(0.05), quantile(0.95)];
  const step = roundUp(Math.max((high - low) / 6.5, 1));
  const first = (Math.floor(low / step) + 1) * step;
  return {
    title: "Lowest pressure",
    breaks: [minimum, ...[0, 1, 2, 3].map((at) => first + at * step)],
    colours: [UNDER_MINIMUM, ...PRESSURE],
  };
}

/** Fixed classes, so that a colour means the same in every design. */
export const CHANGE_SCALE: Scale = {
  title: "Change in lowest pressure",
  breaks: [-5, -2, -0.5, 0.5, 2, 5],
  colours: CHANGE,
};

export function classify({ breaks, colours }: Scale, value: number | null | undefined): Rgb {
  if (value == null) return NEUTRAL;
  return colours[breaks.filter((limit) => value >= limit).length] ?? NEUTRAL;
}
