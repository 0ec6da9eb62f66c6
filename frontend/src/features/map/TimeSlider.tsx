import { Pause, Play } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";

import { t } from "@/lib/i18n";
import { IconButton } from "@/ui/Button";

import styles from "./MapTools.module.css";
import { clockAt } from "./time";

const STEP_MS = 450;

export interface Time {
  /** Absent for the whole period, which is the slider's first stop. */
  hour: number | undefined;
  hours: number;
  /** Known once an instant has been fetched. */
  clock_start_s: number | undefined;
  /** Whether the map has yet to catch up. */
  waiting: boolean;
  onChange: (hour: number | undefined) => void;
}

/** `assumed` says why the period is not the model's own. */
export function TimeSlider({ hour, hours, clock_start_s, waiting, onChange, assumed }: Time & { assumed?: string }) {
  const [playing, setPlaying] = useState(false);
  const advance = useEffectEvent(() => onChange(((hour ?? -1) + 1) % hours));
  useEffect(() => {
    if (!playing || waiting) return;
    const timer = setTimeout(advance, STEP_MS);
    return () => clearTimeout(timer);
  }, [playing, waiting, hour]);

  const clock = hour === undefined || clock_start_s === undefined ? "…" : clockAt(hour, { clock_start_s, hours });
  const text = hour === undefined ? t("Whole period") : clock;
  return (
    <div className={styles.time}>
      <IconButton
        icon={playing ? Pause : Play}
        label={playing ? t("Pause") : t("Play through the period")}
        onClick={() => setPlaying(!playing)}
      />
      <input
        type="range"
        aria-label={t("Time")}
        aria-valuetext={text}
        min={-1}
        max={hours - 1}
        value={hour ?? -1}
        onChange={({ target: { valueAsNumber } }) => {
          setPlaying(false);
          onChange(valueAsNumber < 0 ? undefined : valueAsNumber);
        }}
      />
      <span title={assumed}>
        {text}
        {assumed && <small>{t("24 h assumed")}</small>}
      </span>
    </div>
  );
}
