/** Numbers as the page writes them. Each function takes the API's unit, and writes the unit in force. */
import { language, t } from "./i18n";
import { type Quantity, unit } from "./units";

const MISSING = "–";
const NO_BREAK = "\u00a0";

type Value = number | null | undefined;

const formats = new Map<string, Intl.NumberFormat>();

function write(value: Value, digits: number, signDisplay: "negative" | "exceptZero"): string {
  if (value == null || !Number.isFinite(value)) return MISSING;
  const key = `${digits} ${signDisplay}`;
  const format =
    formats.get(key) ??
    new Intl.NumberFormat(language, { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay });
  formats.set(key, format);
  return format.format(value).replace("-", "−");
}

export const number = (value: Value, digits = 0) => write(value, digits, "negative");
export const signed = (value: Value, digits = 0) => write(value, digits, "exceptZero");

/** The usual digits, or up to two more where the values lie so close that they would all read alike. */
export function digitsToTell(values: readonly Value[], usual: number): number {
  const known = values.filter((value) => value != null);
  const spread = Math.max(...known) - Math.min(...known);
  if (usual === 0 || !(spread > 0)) return usual;
  return Math.min(Math.max(usual, Math.ceil(1 - Math.log10(spread))), usual + 2);
}

export const withUnit = (text: string, unit: string | undefined) =>
  text === MISSING || !unit ? text : text + NO_BREAK + unit;

/** A quantity with its unit. */
export function amount(quantity: Quantity, si: Value, digits = unit(quantity).digits): string {
  return withUnit(number(unit(quantity).show(si), digits), unit(quantity).symbol);
}

/** A title with its unit, for an axis or a label: "Pressure (psi)". */
export const titled = (title: string, quantity: Quantity) => `${title} (${unit(quantity).symbol})`;

export const pressure = (m: Value) => amount("pressure", m);
/** An elevation or a head. */
export const metres = (m: Value) => amount("length", m);
export const millimetres = (mm: Value) => amount("diameter", mm);
export const flow = (lps: number) => amount("flow", lps, unit("flow").digits + (Math.abs(lps) < 10 ? 1 : 0));
export const percent = (share: number, digits = 0) => withUnit(number(share * 100, digits), "%");
export const length = (m: number) => (unit("distance").show(m) < 1 ? amount("length", m, 0) : amount("distance", m));

export const period = (hours: number) =>
  hours === 0 ? t("One instant") : withUnit(number(hours, Number.isInteger(hours) ? 0 : 1), "h");

/** The day comes before the month in both languages. */
export const DATE_LOCALE = language === "en" ? "en-GB" : language;

export const moment = (iso: string) =>
  new Date(iso).toLocaleString(DATE_LOCALE, {
    day: "numeric",
    month: "short",
    hour: "2-digit",
    minute: "2-digit",
  });
