import ts from "typescript";
import { expect, test } from "vitest";

import { PARAMETERS } from "@/api/parameters.gen";

import { CATALOGUES, PLACEHOLDER, plural, t } from "./i18n";

const SOURCES = import.meta.glob<string>(["../**/*.{ts,tsx}", "!../**/*.{test,gen,fixture}.ts"], {
  eager: true,
  query: "?raw",
  import: "default",
});
/** The properties whose values people read. */
const READ = /^(aria-label|label|title|placeholder|alt|help|what|action|reason)$/;
const isWording = (text: string) => /\p{L}{2}/u.test(text) && text.trim() !== "Sectora";

/** The texts that an expression may come to, as far as they are written out in it. */
function literalsOf(node: ts.Node | undefined): string[] {
  if (!node) return [];
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isTemplateExpression(node)) return [node.head.text + node.templateSpans.map((s) => s.literal.text).join(" ")];
  if (ts.isJsxExpression(node) || ts.isParenthesizedExpression(node)) return literalsOf(node.expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(literalsOf);
  const isFallback = ts.isBinaryExpression(node) && ["&&", "||", "??"].includes(node.operatorToken.getText());
  return isFallback ? literalsOf(node.right) : [];
}

function shownBy(node: ts.Node): string[] {
  if (ts.isJsxText(node)) return [node.text.trim()];
  if (ts.isJsxExpression(node) && !ts.isJsxAttribute(node.parent)) return literalsOf(node);
  const isProperty = ts.isJsxAttribute(node) || ts.isPropertyAssignment(node);
  return isProperty && READ.test(node.name.getText()) ? literalsOf(node.initializer) : [];
}

const asked = new Map<string, string>();
const bare: string[] = [];
for (const [path, source] of Object.entries(SOURCES)) {
  const visit = (node: ts.Node) => {
    if (ts.isCallExpression(node)) {
      const texts = { t: node.arguments.slice(0, 1), plural: node.arguments.slice(1, 3) }[node.expression.getText()];
      for (const text of texts?.flatMap(literalsOf) ?? []) asked.set(text, path);
    }
    for (const text of shownBy(node).filter(isWording)) bare.push(`${path}: ${text}`);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true));
}
for (const [name, { properties }] of Object.entries(PARAMETERS)) {
  asked.set(name.charAt(0).toUpperCase() + name.slice(1), name);
  for (const { title, description, group, record } of Object.values<Record<string, unknown>>(properties)) {
    // The form has no control for an import.
    for (const text of record ? [] : [title, description, group]) if (typeof text === "string") asked.set(text, name);
  }
}

const entries = Object.entries(CATALOGUES).flatMap(([path, catalogue]) =>
  Object.entries(catalogue).map(([english, spanish]) => ({ path, english, spanish })),
);
const known = new Map(entries.map((entry) => [entry.english, entry]));

test("every text of the page and of its forms has a translation", () => {
  expect([...asked].filter(([text]) => !known.has(text)).map(([text, path]) => `${path}: ${text}`)).toEqual([]);
});

test("no text is shown without being translated", () => {
  expect(bare).toEqual([]);
});

test("no translation is left over", () => {
  // The report's labels are checked with the report.
  const own = entries.filter(({ path }) => !path.includes("/backend/"));
  expect(own.filter(({ english }) => !asked.has(english)).map((e) => `${e.path}: ${e.english}`)).toEqual([]);
});

test("the catalogues agree with each other", () => {
  const differing = entries.filter(({ english, spanish }) => known.get(english)?.spanish !== spanish);
  expect(differing.map((entry) => [entry, known.get(entry.english)])).toEqual([]);
});

test("a translation has the placeholders of its text", () => {
  const names = (text: string) => [...new Set(text.match(PLACEHOLDER))].sort().join();

  expect(entries.filter(({ english, spanish }) => names(english) !== names(spanish))).toEqual([]);
});

test("values are filled in as they are, and numbers as the language writes them", () => {
  expect(t("Pipe {id} costs {cost}|sum", { id: "{cost}$&", cost: 1234.5 })).toBe("Pipe {cost}$& costs 1,234.5");
  expect([0, 1, 2].map((n) => plural(n, "{n} valve", "{n} valves"))).toEqual(["0 valves", "1 valve", "2 valves"]);
});
