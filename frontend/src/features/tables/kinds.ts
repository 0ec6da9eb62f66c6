/** The kinds of table that the server reads, as the page names and shows their columns. */
import type { TableName, TablePreview } from "@/api/types";
import { t } from "@/lib/i18n";
import { per, type Unit, unit, unitOf } from "@/lib/units";

export type TableValue = NonNullable<TablePreview["value"]>;

export interface Heading {
  title: string;
  /** The unit that the page shows it in. */
  unit?: Unit;
  /** Its key in a row of prices. */
  key?: string;
}

const METRES_A_KM = 1000;

function breakRate(): Unit {
  const { symbol, show } = unit("distance");
  return unitOf(t("per {unit} a year", { unit: symbol }), show(METRES_A_KM), 2);
}

/** In the order of the server's columns. */
export function headingsOf(table: TableName): Heading[] {
  const diameter = { title: t("Diameter"), unit: unit("diameter"), key: "diameter_mm" };
  const pipe = { title: t("Pipe"), unit: per("length") };
  const junction = { title: t("Junction") };
  return {
    prices: [
      diameter,
      { ...pipe, key: "pipe_per_m" },
      { title: t("Valve"), key: "valve" },
      { title: t("Meter"), key: "meter" },
    ],
    pipe_costs: [diameter, { ...pipe, key: "cost_per_m" }],
    valve_prices: [diameter, { title: t("Valve"), key: "price" }],
    break_rates: [{ title: t("Pipe") }, { title: t("Breaks|of pipes"), unit: breakRate() }],
    junction_flow: [junction, { title: t("Flow"), unit: unit("flow") }],
    junction_pressure: [junction, { title: t("Pressure"), unit: unit("pressure") }],
    links: [{ title: t("Link|of a network") }],
    nodes: [{ title: t("Node") }],
  }[table];
}

/** A table's value as rows of cells, in the API's units. */
export function rowsOf(table: TableName, value: TableValue): (string | number | undefined)[][] {
  if (!Array.isArray(value)) return Object.entries(value);
  const keys = headingsOf(table).map(({ key }) => key ?? "");
  return value.map((row) => (typeof row === "string" ? [row] : keys.map((key) => row[key])));
}

/** A unit of the server's, such as "in", "/100ft" or "/pipe", in words. */
export function unitName(name: string, table: TableName): string {
  if (name === "/pipe") return t("per pipe a year");
  const [, count, length] = /^\/(\d*)(.+)/.exec(name) ?? [];
  if (!length) return name === "in" ? t("Inches") : name.replace("m3", "m³");
  const unit = count ? `${count} ${length}` : length;
  return table === "break_rates" ? t("per {unit} a year", { unit }) : t("per {unit}", { unit });
}
