import { useQuery } from "@tanstack/react-query";
import { Pencil, Plus, X } from "lucide-react";
import { useState } from "react";

import { pricesQuery } from "@/api/tools";
import type { TableName } from "@/api/types";
import { TableUpload } from "@/features/tables/TableUpload";
import { AmountInput } from "@/lib/AmountInput";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { per, type Unit, unit } from "@/lib/units";
import { Button, IconButton } from "@/ui/Button";
import { FormDialog } from "@/ui/Dialog";
import { ErrorNotice } from "@/ui/Notice";

import { valueIn } from "./forms";
import type { Parameter } from "./parameters";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";
import { inBrief } from "./wording";

type Row = Partial<Record<string, number | null>>;

interface Layout {
  columns: [key: string, title: string, unit?: Unit][];
  note: string;
  /** What holds when the user gives no table. */
  otherwise: string;
  table: TableName;
}

function layoutOf({ name }: Parameter): Layout {
  const diameter: Layout["columns"][number] = ["diameter_mm", titled(t("Diameter"), "diameter"), unit("diameter")];
  const pipe = [`${t("Pipe")}, ${per("length").symbol}`, per("length")] as const;
  if (name === "prices") {
    return {
      columns: [diameter, ["pipe_per_m", ...pipe], ["valve", t("Valve")], ["meter", t("Meter")]],
      note: t("In any one currency. A pipe takes the row nearest to its diameter."),
      otherwise: t("Built in"),
      table: "prices",
    };
  }
  if (name === "valve_prices") {
    return {
      columns: [diameter, ["price", t("Valve")]],
      note: t("In any one currency."),
      otherwise: t("Built in"),
      table: "valve_prices",
    };
  }
  return {
    columns: [diameter, ["cost_per_m", ...pipe]],
    note: t("In any one currency."),
    otherwise: t("By the formula"),
    table: "pipe_costs",
  };
}

interface DialogProps extends Layout {
  networkId: string;
  title: string;
  initial: Row[];
  onUse: (rows: Row[]) => void;
  onClose: () => void;
}

function TableDialog({ networkId, title, columns, note, table, initial, onUse, onClose }: DialogProps) {
  const [rows, setRows] = useState(initial);
  return (
    <FormDialog
      wide
      title={title}
      action={t("Use these prices")}
      status={{ isPending: false, error: null }}
      onSubmit={() => onUse(rows)}
      onClose={onClose}
    >
      <small>{note}</small>
      <div className={styles.prices}>
        <table>
          <thead>
            <tr>
              {columns.map(([key, title]) => (
                <th key={key}>{title}</th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {rows.map((row, at) => (
              <tr key={at}>
                {columns.map(([key, title, unit]) => (
                  <td key={key}>
                    <AmountInput
                      aria-label={t("{title}, row {n}", { title, n: at + 1 })}
                      required
                      min={0}
                      unit={unit}
                      autoFocus={row.diameter_mm === undefined && key === "diameter_mm"}
                      value={row[key]}
                      onChange={(value) => setRows(rows.with(at, { ...row, [key]: value }))}
                    />
                  </td>
                ))}
                <td>
                  <IconButton
                    icon={X}
                    label={t("Remove row {n}", { n: at + 1 })}
                    disabled={rows.length === 1}
                    onClick={() => setRows(rows.toSpliced(at, 1))}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div className={styles.actions}>
        <Button icon={Plus} onClick={() => setRows([...rows, {}])}>
          {t("Add a row")}
        </Button>
        <TableUpload networkId={networkId} table={table} onUse={(found) => setRows(found as Row[])}>
          {t("Upload a table")}
        </TableUpload>
      </div>
    </FormDialog>
  );
}

interface Props {
  networkId: string;
  parameter: Parameter;
  draft: Draft;
}

/** Prices by diameter, typed or uploaded. */
export function TableSetting({ networkId, parameter, draft }: Props) {
  const { name, title, help } = parameter;
  const [editing, setEditing] = useState(false);
  const builtIn = useQuery({ ...pricesQuery, enabled: name === "prices" });
  const layout = layoutOf(parameter);
  const own = valueIn(draft.settings, name) as Row[] | undefined;
  const rows = own ?? (name === "prices" ? builtIn.data : [{}]);
  const use = (rows: Row[]) => {
    draft.change({ [name]: rows });
    setEditing(false);
  };
  return (
    <div className={styles.row} data-wide>
      <strong>{title}</strong>
      <div className={styles.ids} role="group" aria-label={title}>
        <span>{own ? inBrief(parameter, draft.settings) : layout.otherwise}</span>
        {own && <IconButton icon={X} label={t("Go back to the built-in prices")} onClick={() => use([])} />}
        <Button icon={Pencil} disabled={!rows} onClick={() => setEditing(true)}>
          {t("Edit")}
        </Button>
      </div>
      <small>{help}</small>
      <ErrorNotice error={builtIn.error} />
      {editing && rows && (
        <TableDialog
          {...layout}
          networkId={networkId}
          title={title}
          initial={rows}
          onUse={use}
          onClose={() => setEditing(false)}
        />
      )}
    </div>
  );
}

/** Break rates by pipe, which are too many to type. */
export function RatesSetting({ parameter, draft, networkId }: Props) {
  const { name, title, help } = parameter;
  const given = name in draft.settings;
  return (
    <div className={styles.row} data-wide>
      <strong>{title}</strong>
      <div className={styles.ids} role="group" aria-label={title}>
        <span>{given ? inBrief(parameter, draft.settings) : t("None|setting")}</span>
        {given && <IconButton icon={X} label={t("Clear")} onClick={() => draft.change({ [name]: null })} />}
        <TableUpload networkId={networkId} table="break_rates" onUse={(rates) => draft.change({ [name]: rates })}>
          {t("Upload a table")}
        </TableUpload>
      </div>
      <small>{help}</small>
    </div>
  );
}
