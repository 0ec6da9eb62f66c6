/** Classes of values and their colours. All values here are in the unit that the page shows. */
import { NEUTRAL, type Rgb, rgb } from "@/lib/colour";
import { language } from "@/lib/i18n";

import type { Values } from "./scene";

/** `colours[i]` lies below `breaks[i]`, and the last colour above them all. */
export interface Scale {
  breaks: number[];
  colours: Rgb[];
}

const UNDER_MINIMUM = rgb(0xd7301f);
const RISING = [0xe0b400, 0x5ec962, 0x21918c, 0x3b528b, 0x440154].map(rgb);
const INTENSITY = [0xb9c0c6, 0xf6b04a, 0xe8703a, 0xc23a5b, 0x7d1f74, 0x2a0b54].map(rgb);
const CHANGE = [0x7f3b08, 0xc96a0b, 0xf2b05e, 0xb9c0c6, 0x74add1, 0x3c73b5, 0x253582].map(rgb);

/** The least of 1, 2, 5, 10, 20 and so on, times any power of ten, that is no less than `value`. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((step) => step * power >= value) ?? 10);
}

const tidy = (value: number) => Number(value.toPrecision(10));

/** The range that most values lie in. */
export function bulkOf(values: Values): [low: number, high: number] {
  const sorted = Float64Array.from(values.filter((value) => value !== null)).sort();
  const quantile = (share: number) => sorted[Math.floor(sorted.length * share)] ?? 0;
  return [quantile(0.05), quantile(0.95)];
}

/** Round, even steps over a range. */
export function evenScale(low: number, high: number, leastStep = 1): Scale {
  const step = roundUp(Math.max((high - low) / 6.5, leastStep));
  const first = Math.floor(low / step) + 1;
  // Where five classes fall short of the range, they lie in its middle.
  const skipped = Math.max(Math.floor((high / step - first - 3) / 2), 0);
  return { breaks: [0, 1, 2, 3].map((at) => tidy((first + skipped + at) * step)), colours: RISING };
}

/** Red under the minimum, then round steps. */
export function pressureScale(low: number, high: number, minimum: number): Scale {
  const { breaks, colours } = evenScale(Math.max(low, minimum), Math.max(high, minimum));
  return { breaks: [minimum, ...breaks], colours: [UNDER_MINIMUM, ...colours] };
}

/** For amounts that are small nearly everywhere: each class is two or three times the last, up to `high`. */
export function steepScale(high: number, steps: readonly number[] = [1, 2, 5]): Scale {
  const top = high > 0 ? high : 1;
  const ladder = [-4, -3, -2, -1, 0].flatMap((at) =>
    steps.map((step) => tidy(step * 10 ** (Math.floor(Math.log10(top)) + at))),
  );
  return { breaks: ladder.filter((limit) => limit <= top).slice(-5), colours: INTENSITY };
}

/** For amounts that are spread evenly from nothing up to `high`. */
export const amountScale = (high: number): Scale => ({
  ...evenScale(0, high, Number.MIN_VALUE),
  colours: INTENSITY.slice(0, 5),
});

/** One of two sets of classes, so that a colour means the same in designs that are alike. */
export function changeScale(low: number, high: number): Scale {
  const limits = Math.max(-low, high) > 10 ? [2, 10, 20] : [0.5, 2, 5];
  return { breaks: [...limits.map((limit) => -limit).reverse(), ...limits], colours: CHANGE };
}

const [SMALL, LARGE] = [{ maximumSignificantDigits: 3 }, { maximumFractionDigits: 0 }];

/** A break with just the digits that it has, up to three for one that a change of units has left ragged. */
export const breakText = (limit: number) =>
  limit.toLocaleString(language, Math.abs(limit) < 100 ? SMALL : LARGE).replace("-", "−");

export function classify({ breaks, colours }: Scale, value: number | null | undefined): Rgb {
  if (value == null) return NEUTRAL;
  return colours[breaks.filter((limit) => value >= limit).length] ?? NEUTRAL;
}
