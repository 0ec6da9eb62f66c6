/** The units that the page shows. The API speaks SI; a number is converted only as it is written or typed. */
import { t } from "./i18n";

export type Quantity =
  | "pressure"
  | "length"
  | "distance"
  | "diameter"
  | "flow"
  | "velocity"
  | "volume"
  | "daily_volume"
  | "roughness"
  | "money";

export interface Unit {
  symbol: string;
  /** The decimals that an engineer expects. */
  digits: number;
  /** From the API's unit to this one. A missing value stays missing. */
  show: <Value extends number | null | undefined>(si: Value) => Value extends number ? number : Value;
  /** From this unit to the API's. */
  toSi: (shown: number) => number;
}

/** `size` is one of the unit, in the API's. */
export const unitOf = (symbol: string, size: number, digits: number): Unit => ({
  symbol,
  digits,
  show: ((si) => (si == null ? si : si / size)) as Unit["show"],
  toSi: (shown) => shown * size,
});

const [FOOT, US_GALLON, DAY] = [0.3048, 3.785411784, 86_400];
/** As EPANET has it, so that the page agrees with its reports. */
const PSI_PER_FOOT = 0.4333;

const SI: Record<Quantity, Unit> = {
  pressure: unitOf("m", 1, 1),
  length: unitOf("m", 1, 1),
  distance: unitOf("km", 1000, 1),
  diameter: unitOf("mm", 1, 0),
  flow: unitOf("L/s", 1, 1),
  velocity: unitOf("m/s", 1, 2),
  volume: unitOf("m³", 1, 0),
  daily_volume: unitOf(t("m³/day"), 1, 1),
  roughness: unitOf("mm", 1, 3),
  money: unitOf("", 1, 0),
};

const US: Record<Quantity, Unit> = {
  ...SI,
  pressure: unitOf("psi", FOOT / PSI_PER_FOOT, 1),
  length: unitOf("ft", FOOT, 1),
  distance: unitOf("mi", 5280 * FOOT, 1),
  diameter: unitOf("in", 25.4, 1),
  velocity: unitOf("ft/s", FOOT, 2),
  volume: unitOf("kgal", US_GALLON, 0),
  daily_volume: unitOf(t("kgal/day"), US_GALLON, 1),
  roughness: unitOf("0.001 ft", FOOT, 3),
};

/** By the file's flow units, which settle all the others. */
const SYSTEMS: Partial<Record<string, Record<Quantity, Unit>>> = {
  LPM: { ...SI, flow: unitOf("L/min", 1 / 60, 0) },
  MLD: { ...SI, flow: unitOf("ML/d", 1e6 / DAY, 2) },
  CMS: { ...SI, flow: unitOf("m³/s", 1000, 4) },
  CMH: { ...SI, flow: unitOf("m³/h", 1000 / 3600, 1) },
  CMD: { ...SI, flow: unitOf("m³/d", 1000 / DAY, 0) },
  CFS: { ...US, flow: unitOf("ft³/s", 1000 * FOOT ** 3, 3) },
  GPM: { ...US, flow: unitOf("gpm", US_GALLON / 60, 0) },
  MGD: { ...US, flow: unitOf("MGD", (1e6 * US_GALLON) / DAY, 3) },
  AFD: { ...US, flow: unitOf("acre-ft/d", (43_560_000 * FOOT ** 3) / DAY, 2) },
  IMGD: { ...US, flow: unitOf("IMGD", 4_546_090 / DAY, 3), volume: SI.volume, daily_volume: SI.daily_volume },
};

export const isQuantity = (name: string): name is Quantity => name in SI;

export const SI_FLOW = "LPS";
let flowUnits = SI_FLOW;

/** Only `InUnits` calls this, since it also draws the page again. */
export function showUnitsOf(chosen: string) {
  flowUnits = chosen;
}

let money = SI.money;

/** Only the workspace calls this, as it draws a study. Amounts are labelled with the currency, never converted. */
export function showCurrency(name: string) {
  money = { ...money, symbol: name };
}

/** The unit in force. It changes with the network, so ask while rendering, not at the top of a module. */
export const unit = (quantity: Quantity): Unit => (quantity === "money" ? money : (SYSTEMS[flowUnits] ?? SI)[quantity]);

/** The unit of a price: so much for each metre, or for each cubic metre. */
export const per = (quantity: Quantity): Unit =>
  unitOf(t("per {unit}", { unit: unit(quantity).symbol }), unit(quantity).show(1), 2);
