/**
 * Numbers as they are typed. The browser's own number field reads them by its own language, not the page's, and may
 * drop a decimal comma without a word.
 */
import { language } from "./i18n";
import type { Unit } from "./units";

const DECIMAL_MARK = language === "es" ? "," : ".";
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i;
const MAY_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

/** NaN for anything in doubt. Beside a decimal comma a point will do too, unless it could mark thousands. */
export function numberIn(text: string, decimalMark = DECIMAL_MARK): number {
  const pointed = text.trim().replace(decimalMark, ".");
  const inDoubt = decimalMark !== "." && MAY_BE_THOUSANDS.test(text.trim());
  return PLAIN.test(pointed) && !inDoubt ? Number(pointed) : NaN;
}

/** The numbers of a list, or nothing if any part is not one. A comma parts them only with a blank after it. */
export function numbersIn(text: string, decimalMark = DECIMAL_MARK): number[] | undefined {
  const parts = text.split(/,(?=\s|$)|[\s;]/).filter(Boolean);
  const numbers = parts.map((part) => numberIn(part, decimalMark));
  return numbers.some(Number.isNaN) ? undefined : numbers;
}

export const typed = (value: number) => String(value).replace(".", DECIMAL_MARK);

const rounded = (value: number, figures: number) => Number(value.toPrecision(figures));

/** A number from the API as a field holds it: converted, and without the tail that converting leaves. */
export function asTyped(value: number, unit: Unit | undefined, figures = 6): number {
  return !unit || unit.show(1) === 1 ? value : rounded(unit.show(value), figures);
}

export const fromTyped = (value: number, unit: Unit | undefined) => (unit ? rounded(unit.toSi(value), 12) : value);
