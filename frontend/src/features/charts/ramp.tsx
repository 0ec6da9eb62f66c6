/** A third quantity of a scatter chart, as the colour of its points. */
import { css, mix, type Rgb, rgb } from "@/lib/colour";

import styles from "./Chart.module.css";

/** From light to dark, so that it reads to every kind of colour vision. */
const STOPS = [rgb(0xfdf0a6), rgb(0x5fbfa8), rgb(0x123f7a)] as const;

/** The colour `share` of the way along the ramp. */
export function rampColour(share: number): Rgb {
  const [light, middle, dark] = STOPS;
  return share < 0.5 ? mix(light, middle, 2 * share) : mix(middle, dark, 2 * share - 1);
}

export function RampKey({ title, low, high }: { title: string; low: string; high: string }) {
  return (
    <span className={styles.ramp}>
      {title}: {low}
      <i style={{ background: `linear-gradient(to right, ${STOPS.map(css).join()})` }} />
      {high}
    </span>
  );
}
