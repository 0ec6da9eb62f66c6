import type { MapKind, RecordKind } from "@/api/records";
import { t } from "@/lib/i18n";

export const MAP_KINDS: Record<MapKind, string> = {
  districts: t("Existing districts"),
  customers: t("Customers"),
  valves: t("Isolation valves"),
  shut_valves: t("Shut valves"),
  hydrants: t("Hydrants"),
  meters: t("Existing meters"),
};

export const KIND_NAMES: Record<RecordKind, string> = {
  ...MAP_KINDS,
  flows: t("Loggers’ flows"),
  meter_districts: t("Meters between districts"),
};

export const isOnMap = (kind: string | null | undefined): kind is MapKind => !!kind && kind in MAP_KINDS;

/** A file's name, or else how districts were found without one. */
export function sourceName(name: string): string {
  if (name === "tags") return t("The model’s tags");
  return name === "traced" ? t("Traced from meters and shut valves") : name;
}
