/**
 * The server's sentences, worded from their codes in the reader's language and units.
 * `sectora/messages` holds the catalogue and describes its placeholders.
 */
import type { IdList, Wording } from "@/api/types";

import { amount, number, withUnit } from "./format";
import { type Catalogue, language } from "./i18n";
import { isQuantity, unit } from "./units";

const AREAS = import.meta.glob<Catalogue>("../../../backend/sectora/messages/*/*.json", {
  eager: true,
  import: "default",
});
const TEMPLATES = new Map(
  Object.entries(AREAS).flatMap(([path, area]) => (path.includes(`/${language}/`) ? Object.entries(area) : [])),
);

/** Its groups are the value's name, its type, and the number of decimals or of ids. */
const PLACEHOLDER = /\{(\w+)(?::([^}.]+)(?:\.(\d+))?)?\}/g;
const IDS_NAMED = 3;
const SIGNIFICANT_DIGITS = 6;
/** Of a figure in another unit, whose tail comes only from converting it. */
const CONVERTED_DIGITS = 3;

/** A number with so many decimals, or else with those that its significant digits need. */
function decimal(value: number, digits: number | undefined, maximumSignificantDigits = SIGNIFICANT_DIGITS): string {
  const needed = value.toLocaleString("en", { maximumSignificantDigits }).split(".")[1]?.length;
  return number(value, digits ?? needed);
}

function figure(value: number, type: string, digits: number | undefined): string {
  if (type.includes("|")) return `${decimal(value, digits)} ${type.split("|")[value === 1 ? 0 : 1] ?? ""}`;
  if (type === "clock") return `${Math.floor(value / 3600)}:${new Date(value * 1000).toISOString().slice(14, 16)} h`;
  if (type === "percent") return word("common.percent", { figure: decimal(100 * value, digits) });
  if (type === "money") return amount("money", value, digits);
  if (!isQuantity(type)) return decimal(value, digits);
  const { symbol, show, toSi } = unit(type);
  const size = toSi(1);
  // A larger unit needs more decimals to say as much.
  const decimals = digits === undefined ? undefined : digits + Math.max(Math.ceil(Math.log10(size)), 0);
  return withUnit(decimal(show(value), decimals, size === 1 ? SIGNIFICANT_DIGITS : CONVERTED_DIGITS), symbol);
}

/** "A, B and C", or "A, B, C and 4 more". */
export function listOf({ first, count }: IdList, most = IDS_NAMED): string {
  const named = first.slice(0, most);
  if (count > named.length) return word("common.and_more", { first: named.join(", "), count: count - named.length });
  const last = named.pop() ?? "";
  return named.length > 0 ? word("common.and", { first: named.join(", "), last }) : last;
}

/** Throws if a stored message no longer fits the catalogue. */
export function fillIn(template: string | undefined, values: Wording["values"]): string {
  if (template === undefined) throw new RangeError("The catalogue has no such code.");
  return template.replace(PLACEHOLDER, (_, name: string, type?: string, detail?: string) => {
    const value = values[name];
    const digits = detail ? Number(detail) : undefined;
    if (value === undefined) throw new RangeError(`The message has no value for ${name}.`);
    if (typeof value === "string") return value;
    if (typeof value === "number") return figure(value, type ?? "", digits);
    if ("code" in value) return word(value.code, value.values);
    return type === "ids" ? listOf(value, digits) : figure(value.count, type ?? "", digits);
  });
}

const word = (code: string, values: Wording["values"]) => fillIn(TEMPLATES.get(code), values);

/** A sentence in one of `holder`'s fields. One that has no code, or one no longer known, stays in English. */
export function told(sentence: string | null | undefined, holder: { messages?: Record<string, Wording> }): string {
  const wording = holder.messages?.[sentence ?? ""];
  try {
    return wording ? word(wording.code, wording.values) : (sentence ?? "");
  } catch {
    return sentence ?? "";
  }
}
