import type { ReactNode } from "react";

import type { ColumnReading, FileColumn, TableName, TablePreview } from "@/api/types";
import { withUnit } from "@/lib/format";
import { figure, plural, t } from "@/lib/i18n";
import { Select } from "@/ui/Form";

import { type Choices, unitChoice, withColumn } from "./choices";
import { type Heading, headingsOf, rowsOf, unitName } from "./kinds";
import styles from "./Tables.module.css";

const ROWS_SHOWN = 5;

/** Three decimals would look like thousands, which is the very mistake that the user is to look for. */
const rounded = (value: number) => Number(value < 1 ? value.toPrecision(3) : value.toFixed(2));

interface Props {
  table: TableName;
  preview: TablePreview;
  choices: Choices;
  /** Whether the preview is of earlier choices. */
  stale: boolean;
  onChange: (choices: Choices) => void;
}

/** A column with no heading is known by its first cells. */
const labelOf = ({ letter, heading, cells }: FileColumn) => `${letter}: ${heading || cells.filter(Boolean).join("; ")}`;

function shown(cell: string | number | undefined, { unit }: Heading) {
  if (typeof cell !== "number") return cell;
  return withUnit(figure(rounded(unit?.show(cell) ?? cell)), unit?.symbol);
}

/** The cells as the file has them, for as long as they cannot be read. */
function unreadRows({ columns, file_columns }: TablePreview) {
  const taken = columns.map((column) => file_columns.find(({ letter }) => letter === column.letter));
  return taken.find(Boolean)?.cells.map((_, at) => taken.map((column) => column?.cells[at])) ?? [];
}

/** Each column that the table needs: where it was found, its unit, and its first values. */
export function Columns({ table, preview, choices, stale, onChange }: Props) {
  const { columns, file_columns, question, value, rows_left_out } = preview;
  const headings = headingsOf(table);
  const rows = value ? rowsOf(table, value) : unreadRows(preview);
  const cells = (cell: (column: ColumnReading, heading: Heading, at: number) => ReactNode) =>
    columns.map((column, at) => <td key={column.name}>{headings[at] && cell(column, headings[at], at)}</td>);
  const columnChooser = ({ name, letter }: ColumnReading, { title }: Heading) => (
    <Select
      aria-label={t("{title}, column", { title })}
      prompt={t("Choose…")}
      data-asked={question === name}
      options={file_columns.map((column) => [column.letter, labelOf(column)])}
      value={choices[name] ?? letter ?? ""}
      onChange={(chosen) => onChange(withColumn(choices, name, chosen))}
    />
  );
  const unitChooser = ({ name, unit, units }: ColumnReading, { title }: Heading) =>
    units.length > 0 && (
      <Select
        aria-label={t("{title}, unit", { title })}
        prompt={t("Choose…")}
        data-asked={question === unitChoice(name)}
        options={units.map((one) => [one, unitName(one, table)])}
        value={choices[unitChoice(name)] ?? unit ?? ""}
        onChange={(chosen) => onChange({ ...choices, [unitChoice(name)]: chosen })}
      />
    );
  return (
    <>
      <table className={styles.columns} aria-label={t("What was read")} aria-busy={stale}>
        <thead>
          <tr>
            <td />
            {headings.map(({ title }) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
          <tr>
            <th scope="row">{t("Column")}</th>
            {cells(columnChooser)}
          </tr>
          {columns.some(({ units }) => units.length > 0) && (
            <tr>
              <th scope="row">{t("Unit")}</th>
              {cells(unitChooser)}
            </tr>
          )}
        </thead>
        <tbody>
          {rows.slice(0, ROWS_SHOWN).map((row, line) => (
            <tr key={line}>
              <th scope="row">{line === 0 && (value ? t("Read as") : t("In the file"))}</th>
              {cells((_, heading, at) => shown(row[at], heading))}
            </tr>
          ))}
        </tbody>
      </table>
      {value && (
        <small>
          {plural(rows.length, "{n} row in all.", "{n} rows in all.")}{" "}
          {rows_left_out > 0 && t("Rows left out for an empty cell: {n}.", { n: rows_left_out })}
        </small>
      )}
    </>
  );
}
