import { ArrowDown, ArrowUp } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from "react";

import { number } from "@/lib/format";
import { sortBy, type SortValue } from "@/lib/sort";
import { type Quantity, unit } from "@/lib/units";

import styles from "./Table.module.css";

export interface Column<T> {
  title: string;
  unit?: string;
  help?: string;
  /** Text is set to the left; all else is a number, set to the right. */
  text?: boolean;
  /** A remark, which may wrap. */
  prose?: boolean;
  value: (row: T) => SortValue;
  show?: (row: T) => ReactNode;
}

export function numberColumn<T>(
  column: Omit<Column<T>, "value"> & { value: (row: T) => number | null | undefined },
  digits = 0,
): Column<T> {
  return { ...column, show: (row) => number(column.value(row), digits) };
}

/** A column of a quantity, which `value` gives in the API's unit. */
export function amountColumn<T>(
  quantity: Quantity,
  column: Parameters<typeof numberColumn<T>>[0],
  moreDigits = 0,
): Column<T> {
  const { symbol, digits, show } = unit(quantity);
  return numberColumn({ ...column, unit: symbol, value: (row) => show(column.value(row)) }, digits + moreDigits);
}

interface Props<T, Key> {
  label: string;
  columns: readonly Column<T>[];
  rows: readonly T[];
  /** A row to compare the others with: always first, and never chosen. */
  reference?: T;
  keyOf: (row: T) => Key;
  /** The key of the chosen row; or else a test, where several rows may count as chosen. */
  chosen?: Key;
  isChosen?: (row: T) => boolean;
  onChoose?: (key: Key, row: T) => void;
}

/** A sortable table with one chosen row, which the arrow keys move. */
export function Table<T, Key extends string | number>(props: Props<T, Key>) {
  const { label, columns, rows, reference, keyOf, onChoose } = props;
  const isChosen = props.isChosen ?? ((row: T) => keyOf(row) === props.chosen);
  const [order, setOrder] = useState<{ title: string; descending: boolean }>();
  const body = useRef<HTMLTableSectionElement>(null);
  const scroller = useRef<HTMLDivElement>(null);
  const sortedOn = columns.find((column) => column.title === order?.title);
  const sorted = order && sortedOn ? sortBy(rows, sortedOn.value, order.descending) : rows;
  const chosenAt = sorted.findIndex(isChosen);

  useEffect(() => {
    const reveal = () => {
      // A row that has just been clicked is in view already, and may be the second of two that count as chosen.
      if (body.current?.contains(document.activeElement)) return;
      body.current?.rows[chosenAt]?.scrollIntoView({ block: "nearest" });
    };
    // It also reports the size at once. The room for the table shrinks as the panels around it load.
    const observer = new ResizeObserver(reveal);
    if (scroller.current) observer.observe(scroller.current);
    return () => observer.disconnect();
  }, [chosenAt]);

  const move = (event: KeyboardEvent, at: number) => {
    const to = { ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: sorted.length - 1, Enter: at, " ": at }[event.key];
    const row = to === undefined ? undefined : sorted[to];
    if (to === undefined || row === undefined) return;
    event.preventDefault();
    onChoose?.(keyOf(row), row);
    body.current?.rows[to]?.focus();
  };
  const cells = (row: T) =>
    columns.map((column, at) => (
      <td key={at} data-text={column.text} data-prose={column.prose}>
        {(column.show ?? column.value)(row)}
      </td>
    ));

  return (
    <div ref={scroller} className={styles.scroller}>
      <table className={styles.table} role="grid" aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ title, unit, help, text, prose }, at) => {
              const descending = order?.title === title ? order.descending : undefined;
              const sort = descending === undefined ? undefined : descending ? "descending" : "ascending";
              return (
                <th key={at} data-text={text} data-prose={prose} aria-sort={sort}>
                  <button title={help} onClick={() => setOrder({ title, descending: descending === false })}>
                    {title}
                    {unit && <span> ({unit})</span>}
                    {sort && (descending ? <ArrowDown /> : <ArrowUp />)}
                  </button>
                </th>
              );
            })}
          </tr>
          {reference && <tr className={styles.reference}>{cells(reference)}</tr>}
        </thead>
        <tbody ref={body}>
          {sorted.map((row, at) => (
            <tr
              key={keyOf(row)}
              aria-selected={onChoose && isChosen(row)}
              tabIndex={at === Math.max(chosenAt, 0) ? 0 : -1}
              onClick={() => onChoose?.(keyOf(row), row)}
              onKeyDown={(event) => move(event, at)}
            >
              {cells(row)}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
