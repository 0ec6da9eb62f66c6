import { useState } from "react";

import { nameOf } from "@/features/map/describe";
import type { MapLink } from "@/features/map/geometry";
import { AmountInput } from "@/lib/AmountInput";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Button } from "@/ui/Button";
import { Form } from "@/ui/Form";
import { Section } from "@/ui/Section";

import styles from "./Adjust.module.css";
import type { Adjusting } from "./useAdjusting";

const HOURS = 24;

function Diameter({ now, changed, onSet }: { now: number; changed: boolean; onSet: (mm: number | null) => void }) {
  const [mm, setMm] = useState<number | null>(now);
  return (
    <Form className={styles.row} onSubmit={() => onSet(mm)}>
      <label>
        {titled(t("Diameter"), "diameter")}
        <AmountInput required min={1} unit={unit("diameter")} value={mm} onChange={setMm} />
      </label>
      <Button type="submit" disabled={mm === now}>
        {t("Change|verb")}
      </Button>
      {changed && (
        <Button variant="quiet" onClick={() => onSet(null)}>
          {t("Keep the old pipe")}
        </Button>
      )}
    </Form>
  );
}

function Settings({ now, onSet }: { now: readonly number[]; onSet: (settings_m: number[]) => void }) {
  const [settings, setSettings] = useState<readonly (number | null)[]>(now.length > 0 ? now : [null]);
  const hourly = settings.length > 1;
  const title = titled(t("Setting|valve"), "pressure");
  const highest = Math.max(...settings.map((setting) => setting ?? 0));
  return (
    <Form className={styles.row} onSubmit={() => onSet(settings.map((setting) => setting ?? 0))}>
      <div className={hourly ? styles.hours : undefined} role="group" aria-label={hourly ? title : undefined}>
        {hourly && <span>{title}</span>}
        {settings.map((setting, hour) => (
          <label key={hour}>
            {hourly ? `${hour}:00` : title}
            <AmountInput
              required
              min={0}
              unit={unit("pressure")}
              value={setting}
              onChange={(value) => setSettings(settings.with(hour, value))}
            />
          </label>
        ))}
      </div>
      <Button type="submit">{t("Set")}</Button>
      <label>
        <input
          type="checkbox"
          checked={hourly}
          onChange={() => setSettings(Array<number>(hourly ? 1 : HOURS).fill(highest))}
        />
        {t("By hour")}
      </label>
    </Form>
  );
}

/** What can be changed on one link. */
export function LinkEdits({ link, adjusting: { design, apply, flip } }: { link: MapLink; adjusting: Adjusting }) {
  const { id } = link;
  const [metered, closed] = [design.meters.includes(id), design.closed.includes(id)];
  const resized = design.resized?.find(({ pipe }) => pipe === id)?.diameter_mm;
  const settings = design.prvs?.find(({ pipe }) => pipe === id)?.settings_m ?? (link.kind === "PRV" ? [] : undefined);
  return (
    <Section title={t("Chosen link")}>
      <div className={styles.row}>
        <h3>{nameOf(link)}</h3>
        {(metered || closed) && (
          <Button onClick={() => flip(id)}>
            {metered ? t("Turn the meter into a valve") : t("Turn the valve into a meter")}
          </Button>
        )}
      </div>
      {!link.symbol && (
        <Diameter
          key={`diameter ${id} ${resized ?? ""}`}
          now={resized ?? link.diameter}
          changed={resized !== undefined}
          onSet={(diameter_mm) => apply({ kind: "diameter", pipe: id, diameter_mm })}
        />
      )}
      {settings && (
        <Settings
          key={`setting ${id} ${settings.join()}`}
          now={settings}
          onSet={(settings_m) => apply({ kind: "setting", link: id, settings_m })}
        />
      )}
      {link.symbol && !settings && !metered && !closed && <small>{t("Nothing can be changed on it.")}</small>}
    </Section>
  );
}
