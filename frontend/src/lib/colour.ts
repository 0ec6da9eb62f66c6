export type Rgb = readonly [red: number, green: number, blue: number];

export const rgb = (hex: number): Rgb => [hex >> 16, (hex >> 8) & 255, hex & 255];
export const css = (colour: Rgb) => `rgb(${colour.join(",")})`;

/** The colour `share` of the way from one to another. */
export function mix(from: Rgb, to: Rgb, share: number): Rgb {
  const channel = (at: 0 | 1 | 2) => Math.round(from[at] + (to[at] - from[at]) * share);
  return [channel(0), channel(1), channel(2)];
}

/** The tokens of `ui/theme.css`, for what is drawn by script. */
export const INK = rgb(0x1b2730);
export const MUTED = rgb(0x596772);
export const LINE = rgb(0xe0e4e7);
export const ACCENT = rgb(0x0b5c8a);
export const DANGER = rgb(0xb0301f);
export const GROUND = rgb(0xf3f4f2);
export const WHITE = rgb(0xffffff);
export const NEUTRAL = rgb(0x9aa5ad);
export const FONT = '"Inter Variable", system-ui, sans-serif';

/** The accent, then Okabe and Ito's colours, which colour-blind users can tell apart. */
const SERIES = [0x0b5c8a, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0x1b2730].map(rgb);

/** The colour of a chart's line, by its position. */
export const seriesColour = (at: number) => SERIES[at % SERIES.length] ?? ACCENT;
