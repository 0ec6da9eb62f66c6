import { useId, useMemo } from "react";

import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { rgb } from "@/lib/colour";
import { length, millimetres } from "@/lib/format";
import { t } from "@/lib/i18n";
import { adjust } from "@/lib/route";

import styles from "./Renewal.module.css";

const THIS_STEP = rgb(0xe69f00);

/** Moves through the programme. The map draws every pipe up to the chosen step, and this lights the last. */
export function ProgrammeSlider({ front, chosen: { key: chosen } }: DesignContext) {
  const id = useId();
  const stops = front.renewal?.steps.filter(({ design }) => design !== null) ?? [];
  const at = stops.findIndex(({ design }) => design === chosen);
  const step = stops[at];
  useOverlay(
    useMemo(() => {
      const links = front.renewal?.steps.find(({ design }) => design === chosen)?.pipes.map(({ pipe }) => pipe);
      return links && { marks: [{ label: t("Added at this step"), colour: THIS_STEP, pixels: 9, links }] };
    }, [front, chosen]),
  );
  if (!step) return null;
  const [first, ...others] = step.pipes;
  const added =
    first && others.length === 0
      ? `${first.pipe}: ${millimetres(first.from_mm)} → ${millimetres(first.to_mm)}`
      : t("{n} pipes", { n: step.pipes.length });
  const place = t("Step {step} of {steps}", { step: step.step, steps: stops.at(-1)?.step ?? 0 });
  return (
    <div className={styles.slider}>
      <label htmlFor={id}>{place}</label>
      <small>
        {added} · {length(step.pipes.reduce((sum, { length_m }) => sum + length_m, 0))}
      </small>
      <input
        id={id}
        type="range"
        min={0}
        max={stops.length - 1}
        value={at}
        aria-valuetext={`${place}, ${added}`}
        onChange={({ target }) => adjust({ design: stops[target.valueAsNumber]?.design ?? chosen })}
      />
    </div>
  );
}
