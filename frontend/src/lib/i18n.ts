/**
 * The page's language. A text is its own key in English, and each folder's `es.json` holds the Spanish.
 * The texts that the report uses too are in `sectora/messages/labels`.
 * The language is fixed when the page loads, so `t` may be called anywhere, even at the top of a module.
 */
import { prefer, preferred } from "./storage";

export const LANGUAGES = { en: "English", es: "Español" };
export type Language = keyof typeof LANGUAGES;

const isLanguage = (code: string | null): code is Language => code !== null && Object.hasOwn(LANGUAGES, code);
const ofBrowser = typeof document === "undefined" ? [] : navigator.languages.map((tag) => tag.slice(0, 2));

export const language: Language = [preferred("language"), ...ofBrowser].find(isLanguage) ?? "en";

/** Reloads the page. The address holds the view, and the tab's storage holds the drafts. */
export function chooseLanguage(chosen: Language) {
  prefer("language", chosen);
  location.reload();
}

export type Catalogue = Record<string, string>;

export const CATALOGUES = import.meta.glob<Catalogue>(
  ["../**/es.json", "../../../backend/sectora/messages/labels/es.json"],
  { eager: true, import: "default" },
);
const translations = new Map(language === "es" ? Object.values(CATALOGUES).flatMap(Object.entries<string>) : []);

export const PLACEHOLDER = /\{(\w+)\}/g;

type Names<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | Names<Rest> : never;
type Values<Name extends string> = [Name] extends [never] ? [] : [values: Record<Name, string | number>];
type Filling = Partial<Record<string, string | number>>;

const numbers = new Intl.NumberFormat(language, { maximumFractionDigits: 8 });

/** A number with the decimals that it has. */
export const figure = (value: number) => numbers.format(value);

export const fill = (text: string, values: Filling) =>
  text.replace(PLACEHOLDER, (placeholder, name: string) => {
    const value = values[name] ?? placeholder;
    return typeof value === "number" ? figure(value) : value;
  });

/** For a text that is not written in the source, such as a title from a schema. One that is not known stays. */
export const translated = (text: string) => translations.get(text) ?? text;

/**
 * A text in the page's language, with each `{name}` filled in. Where one English text needs two translations, tell
 * them apart after a bar, which is not shown: `t("Open|adjective")`.
 */
export function t<Text extends string>(text: Text, ...[values]: Values<Names<Text>>): string {
  return fill(translations.get(text) ?? text.replace(/\|.*/, ""), values ?? {});
}

/** The text for one thing or for several. `{n}` is their number. */
export function plural<Many extends string>(
  n: number,
  one: string,
  many: Many,
  ...[values]: Values<Exclude<Names<Many>, "n">>
): string {
  return fill(translated(n === 1 ? one : many), { ...values, n });
}
