/** The map's point symbols, told apart by shape alone. The map and the legend draw these same paths. */
import { ACCENT, MUTED, type Rgb, rgb } from "@/lib/colour";
import { t } from "@/lib/i18n";

export const SYMBOL_BOX = 24;

interface Shape {
  label: string;
  /** The silhouette, filled with ink or `fill` unless `hollow`. */
  body: string;
  /** Lines inside it, in the opposite shade. */
  detail?: string;
  hollow?: boolean;
  fill?: Rgb;
  pixels: number;
}

export type SymbolName =
  | "valve"
  | "meter"
  | "source_meter"
  | "existing_meter"
  | "logger"
  | "critical_logger"
  | "unreadable"
  | "prv"
  | "shut"
  | "cut"
  | "resized"
  | "reservoir"
  | "tank"
  | "pump"
  | "control";

const LOGGER = rgb(0x7a1fa2);

export const SYMBOLS: Record<SymbolName, Shape> = {
  valve: { label: t("Valve to close"), body: "M3 5.5 21 18.5V5.5L3 18.5Z", pixels: 17 },
  meter: {
    label: t("Meter"),
    body: "M4 12a8 8 0 1 0 16 0 8 8 0 1 0-16 0Z",
    detail: "M11 13 15 9",
    hollow: true,
    pixels: 18,
  },
  source_meter: { label: t("Source meter"), body: "M5 5h14v14H5Z", detail: "M11 13 15 9", hollow: true, pixels: 18 },
  existing_meter: {
    label: t("Existing meter"),
    body: "M4 12a8 8 0 1 0 16 0 8 8 0 1 0-16 0Z",
    detail: "M11 13 15 9",
    fill: MUTED,
    pixels: 18,
  },
  logger: { label: t("Average logger"), body: "M12 2 22 12 12 22 2 12Z", detail: "M8 12h8", fill: LOGGER, pixels: 20 },
  critical_logger: {
    label: t("Critical logger"),
    body: "M2.5 4.5h19L12 21Z",
    detail: "M12 8v5",
    fill: LOGGER,
    pixels: 20,
  },
  unreadable: {
    label: t("Not readable"),
    body: "M12 3 22 20.5H2Z",
    detail: "M12 9.5v4M12 17.2v.1",
    fill: rgb(0xb86a00),
    pixels: 16,
  },
  prv: {
    label: t("Reducing valve"),
    body: "M12 2.5 20.5 7.3v9.4L12 21.5 3.5 16.7V7.3Z",
    detail: "M8 10.5l4 4.5 4-4.5",
    fill: ACCENT,
    pixels: 22,
  },
  shut: { label: t("Already closed"), body: "M3 5.5 21 18.5V5.5L3 18.5Z", hollow: true, pixels: 15 },
  cut: { label: t("Cut link"), body: "M9.5 3h5v18h-5Z", pixels: 14 },
  resized: { label: t("New pipe"), body: "M2 10h20v4H2Z", fill: ACCENT, pixels: 19 },
  reservoir: { label: t("Reservoir"), body: "M2.5 6h19l-4.5 13H7Z", detail: "M7.5 11q2.25-2 4.5 0t4.5 0", pixels: 24 },
  tank: { label: t("Tank"), body: "M4 4h16v10h-4.5v6.5h-7V14H4Z", detail: "M7.5 8.5h9", pixels: 20 },
  pump: { label: t("Pump"), body: "M10.5 5H21v6h-3.2A7.5 7.5 0 1 1 10.5 5Z", detail: "M9.5 12.5h2", pixels: 18 },
  control: { label: t("Model valve"), body: "M12 4 20 12 12 20 4 12Z", hollow: true, pixels: 12 },
};

export const SYMBOL_NAMES = Object.keys(SYMBOLS) as SymbolName[];
