/**
 * The server writes English, in SI. Each of its sentences is recognised here by its template, a key of `server/*.json`,
 * and said again in the page's language and units. One that is not known stays as it came.
 */
import { number, withUnit } from "./format";
import { type Catalogue, fill, language, PLACEHOLDER } from "./i18n";
import { type Quantity, unit } from "./units";

export const TEMPLATES = Object.values(
  import.meta.glob<Catalogue>("./server/*.json", { eager: true, import: "default" }),
).flatMap(Object.entries<string>);

const NUMBER = String.raw`-?\d+(?:,\d{3})*(?:\.\d+)?`;
const LONGEST_SENTENCE = 600;

function restated(text: string, quantity?: Quantity): string {
  const [figure = "", symbol] = text.split(/ (.*)/);
  const [value, digits] = [Number(figure.replaceAll(",", "")), figure.split(".")[1]?.length ?? 0];
  const shown = quantity && unit(quantity);
  if (!shown || shown.symbol === symbol) return language === "en" ? text : withUnit(number(value, digits), symbol);
  return withUnit(number(shown.show(value), Math.max(digits, shown.digits)), shown.symbol);
}

interface Kind {
  pattern: string;
  say: (text: string) => string;
}

const measured = (quantity: Quantity, symbol: string): Kind => ({
  pattern: `${NUMBER} ${symbol}`,
  say: (text) => restated(text, quantity),
});

/** By a placeholder's name, less any digit. Any other name stands for the user's own text, which is never touched. */
const KINDS: Partial<Record<string, Kind>> = {
  n: { pattern: NUMBER, say: restated },
  pressure: measured("pressure", "m"),
  length: measured("length", "m"),
  diameter: measured("diameter", "mm"),
  flow: measured("flow", "L/s"),
  volume: measured("dailyVolume", "m³ a day"),
  velocity: measured("velocity", "m/s"),
  /** Words of the server's, which have a template of their own. */
  what: { pattern: ".+?", say: reworded },
  /** "A, B and C", or "A, B and 4 more". */
  ids: {
    pattern: ".+?",
    say: (text) => (language === "es" ? text.replace(/ and (\S+) more$/, " y $1 más").replace(" and ", " y ") : text),
  },
};

const kindOf = (name: string) => KINDS[name.replace(/\d$/, "")];
const fixedLength = (template: string) => template.replace(PLACEHOLDER, "").length;

/** The most exact first. */
const RULES = TEMPLATES.toSorted(([a], [b]) => fixedLength(b) - fixedLength(a)).map(([english, spanish]) => {
  const source = english
    .replace(/[.*+?^$()|[\]\\]/g, "\\$&")
    .replace(PLACEHOLDER, (_, name: string) => `(?<${name}>${kindOf(name)?.pattern ?? ".+?"})`);
  return { pattern: new RegExp(`^${source}$`), template: language === "es" ? spanish : english };
});

function reworded(text: string): string {
  for (const { pattern, template } of text.length > LONGEST_SENTENCE ? [] : RULES) {
    const found = pattern.exec(text);
    if (!found) continue;
    const values = Object.entries(found.groups ?? {}).map(([name, part]) => [name, kindOf(name)?.say(part) ?? part]);
    return fill(template, Object.fromEntries(values) as Catalogue);
  }
  return text;
}

/** What the server said, in the page's language and units. */
export const told = (text: string) =>
  text
    .split(/((?<=\S[.?]) +|\n\s*)/)
    .map((part, at) => (at % 2 ? part : reworded(part)))
    .join("");
