import type { DesignReport } from "@/api/types";
import { settingsText } from "@/features/map/describe";
import { stillClosed } from "@/features/map/scene";
import { SYMBOLS } from "@/features/map/symbols";
import { millimetres } from "@/lib/format";
import { t } from "@/lib/i18n";

type Devices = Pick<DesignReport, "closed" | "meters" | "prvs" | "resized" | "already_closed" | "opened">;

export interface Difference {
  link: string;
  /** What each design has there, in words; empty for nothing. */
  first: string;
  second: string;
}

/** By link: what a design has on it, in words and exactly. */
function worksOf(design: Devices | undefined) {
  const works = new Map<string, { words: string[]; exact: string }>();
  const add = (link: string, words: string, ...figures: (number | null | undefined)[]) => {
    const known = works.get(link) ?? { words: [], exact: "" };
    works.set(link, { words: [...known.words, words], exact: known.exact + words + figures.join() });
  };
  for (const link of design?.meters ?? []) add(link, SYMBOLS.meter.label);
  for (const link of [...(design?.closed ?? []), ...stillClosed(design ?? {})]) add(link, t("Closed"));
  for (const link of design?.opened ?? []) add(link, t("Reopened"));
  for (const { pipe, settings_m } of design?.prvs ?? []) {
    add(pipe, `${SYMBOLS.prv.label}, ${settingsText(settings_m)}`, ...settings_m);
  }
  for (const { pipe, diameter_mm, roughness } of design?.resized ?? []) {
    add(pipe, `${SYMBOLS.resized.label}, ${millimetres(diameter_mm)}`, diameter_mm, roughness);
  }
  return works;
}

/** The links on which two designs differ. The original, which has no devices, is given as nothing. */
export function differences(first: Devices | undefined, second: Devices | undefined): Difference[] {
  const [ours, theirs] = [worksOf(first), worksOf(second)];
  return [...new Set([...ours.keys(), ...theirs.keys()])]
    .filter((link) => ours.get(link)?.exact !== theirs.get(link)?.exact)
    .map((link) => ({
      link,
      first: ours.get(link)?.words.join("; ") ?? "",
      second: theirs.get(link)?.words.join("; ") ?? "",
    }));
}
