/**
 * The server writes English. Its sentences are recognised here by their templates, which are the keys of
 * `server/*.json`, and said again in the page's language. A sentence that is not known stays as it came.
 */
import { type Catalogue, fill, language, PLACEHOLDER, translated } from "./i18n";

export const TEMPLATES = Object.values(
  import.meta.glob<Catalogue>("./server/*.json", { eager: true, import: "default" }),
).flatMap(Object.entries<string>);

export function told(text: string): string {
  return language === "en" ? text : fill(translated(text), { PLACEHOLDER: PLACEHOLDER.source });
}
