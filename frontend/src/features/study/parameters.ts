/** A study's form, worked out from the JSON schema of its parameters. */
import { words } from "@/lib/format";

interface Property {
  type?: string;
  anyOf?: Property[];
  enum?: string[];
  title?: string;
  description?: string;
  unit?: string;
  default?: unknown;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
}

export interface Parameter {
  name: string;
  title: string;
  help: string;
  unit?: string;
  control: "choice" | "integer" | "number" | "switch" | "numbers" | "text";
  choices: string[];
  min?: number;
  max?: number;
  /** The default as it stands in the form; empty when it is drawn from the model. */
  initial: string;
}

/** What stands in each field. */
export type Draft = Partial<Record<string, string>>;

const CONTROLS: Partial<Record<string, Parameter["control"]>> = {
  integer: "integer",
  number: "number",
  boolean: "switch",
  array: "numbers",
};

export function asText(value: unknown): string {
  if (Array.isArray(value)) return value.map(asText).join(" ");
  return typeof value === "string" ? value : value == null ? "" : JSON.stringify(value);
}

export function parametersOf(schema: { properties: Record<string, Property> }): Parameter[] {
  return Object.entries(schema.properties).map(([name, property]) => {
    const field = { ...property.anyOf?.find(({ type }) => type !== "null"), ...property };
    const step = field.type === "integer" ? 1 : 0;
    return {
      name,
      title: field.title ?? words(name),
      help: field.description ?? "",
      unit: field.unit,
      control: field.enum ? "choice" : (CONTROLS[field.type ?? ""] ?? "text"),
      choices: field.enum ?? [],
      min: field.exclusiveMinimum === undefined ? field.minimum : field.exclusiveMinimum + step,
      max: field.exclusiveMaximum === undefined ? field.maximum : field.exclusiveMaximum - step,
      initial: asText(field.default),
    };
  });
}

export function draftOf(parameters: readonly Parameter[], values: Record<string, unknown> = {}): Draft {
  return Object.fromEntries(parameters.map(({ name, initial }) => [name, asText(values[name]) || initial]));
}

function parse({ control }: Parameter, text: string): unknown {
  if (control === "switch") return text === "true";
  if (control === "numbers") return text.split(/\s+/).map(Number);
  return control === "integer" || control === "number" ? Number(text) : text;
}

/** The values to send. An empty field is left out, and so takes its default. */
export function valuesOf(parameters: readonly Parameter[], draft: Draft): Record<string, unknown> {
  return Object.fromEntries(
    parameters.flatMap((parameter) => {
      const text = draft[parameter.name]?.trim();
      return text ? [[parameter.name, parse(parameter, text)]] : [];
    }),
  );
}
