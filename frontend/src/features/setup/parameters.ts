/** A study's form, worked out from the JSON schema of its parameters. */
import type { TableName } from "@/api/types";
import { translated } from "@/lib/i18n";

interface Property {
  type?: string;
  $ref?: string;
  anyOf?: Property[];
  items?: Property;
  prefixItems?: Property[];
  enum?: string[];
  title?: string;
  description?: string;
  default?: unknown;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  group?: string;
  files?: string;
  record?: string;
  by_district?: boolean;
  elements?: string;
  table?: string;
  by_junction?: string;
  additionalProperties?: Property;
}

export interface Schema {
  properties: Record<string, Property>;
}

export type Elements = "links" | "nodes";

export interface Parameter {
  name: string;
  title: string;
  help: string;
  /** Absent for the main settings. */
  group?: string;
  control:
    | "choice"
    | "choices"
    | "integer"
    | "number"
    | "numbers"
    | "switch"
    | "text"
    | "scenarios"
    | "range"
    | "ids"
    | "idGroups"
    | "byJunction"
    | "table"
    | "rates";
  choices: string[];
  min?: number;
  max?: number;
  /** Whether the two ends of a range are counts. */
  whole?: boolean;
  /** What its ids name. */
  elements?: Elements;
  /** What the number is that it gives to each of its junctions. */
  quantity?: "flow" | "pressure";
  /** The kind of table that can give it its value. */
  table?: TableName;
  /** Absent when the default is drawn from the model. */
  initial?: unknown;
}

function controlOf(name: string, field: Property): Parameter["control"] {
  if (field.enum) return "choice";
  if (field.files) return "scenarios";
  if (field.by_junction) return "byJunction";
  if (field.elements) return field.items?.type === "array" ? "idGroups" : "ids";
  if (field.prefixItems) return "range";
  if (field.items?.enum) return "choices";
  if (field.items?.$ref) return "table";
  if (field.items?.type === "number") return "numbers";
  if (field.additionalProperties?.type === "number") return "rates";
  if (field.type === "boolean") return "switch";
  if (field.type === "string") return "text";
  if (field.type === "integer" || field.type === "number") return field.type;
  throw new Error(`The form has no control for the parameter ${name}.`);
}

/** A parameter that names an import has no control: the server fills it in from the network's. */
export function parametersOf(schema: Schema): Parameter[] {
  const settable = Object.entries(schema.properties).filter(([, { record, by_district }]) => !record && !by_district);
  return settable.map(([name, property]) => {
    const field = { ...property.anyOf?.find(({ type }) => type !== "null"), ...property };
    const limits = field.prefixItems?.[0] ?? field.additionalProperties ?? field;
    const step = field.type === "integer" ? 1 : 0;
    return {
      name,
      title: translated(field.title ?? name),
      help: translated(field.description ?? ""),
      group: field.group && translated(field.group),
      control: controlOf(name, field),
      choices: field.enum ?? field.items?.enum ?? [],
      min: limits.exclusiveMinimum === undefined ? limits.minimum : limits.exclusiveMinimum + step,
      max:
        limits.exclusiveMaximum === undefined ? (limits.maximum ?? limits.maxLength) : limits.exclusiveMaximum - step,
      whole: limits.type === "integer",
      elements: (field.by_junction ? "nodes" : field.elements) as Elements | undefined,
      quantity: field.by_junction as Parameter["quantity"],
      table: (field.by_junction ? `junction_${field.by_junction}` : (field.table ?? field.elements)) as
        TableName | undefined,
      initial: field.default ?? undefined,
    };
  });
}

/** The values that differ from their defaults. */
export function changedOnly(parameters: readonly Parameter[], values: Record<string, unknown>) {
  const isEmpty = (value: unknown) => value == null || (Array.isArray(value) && value.every((item) => item == null));
  return Object.fromEntries(
    parameters.flatMap(({ name, initial }) =>
      isEmpty(values[name]) || JSON.stringify(values[name]) === JSON.stringify(initial) ? [] : [[name, values[name]]],
    ),
  );
}
