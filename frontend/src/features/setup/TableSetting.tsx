import { useMutation, useQuery } from "@tanstack/react-query";
import { Pencil, Plus, X } from "lucide-react";
import { useState } from "react";

import { pricesQuery, readBreakRates, readPipeCosts, readPrices } from "@/api/tools";
import { AmountInput } from "@/lib/AmountInput";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { per, type Unit, unit } from "@/lib/units";
import { Button, IconButton } from "@/ui/Button";
import { FormDialog } from "@/ui/Dialog";
import { FileButton } from "@/ui/FileButton";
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
  read: (file: File) => Promise<Row[]>;
}

function layoutOf({ name }: Parameter): Layout {
  const diameter: Layout["columns"][number] = ["diameter_mm", titled(t("Diameter"), "diameter"), unit("diameter")];
  const pipe = [`${t("Pipe")}, ${per("length").symbol}`, per("length")] as const;
  if (name === "prices") {
    return {
      columns: [diameter, ["pipe_per_m", ...pipe], ["valve", t("Valve")], ["meter", t("Meter")]],
      note: t("In any one currency. A pipe takes the row nearest to its diameter."),
      otherwise: t("Built in"),
      read: readPrices,
    };
  }
  return {
    columns: [diameter, ["cost_per_m", ...pipe]],
    note: t("In any one currency."),
    otherwise: t("By the formula"),
    read: readPipeCosts,
  };
}

interface DialogProps extends Layout {
  title: string;
  initial: Row[];
  onUse: (rows: Row[]) => void;
  onClose: () => void;
}

function TableDialog({ title, columns, note, read, initial, onUse, onClose }: DialogProps) {
  const [rows, setRows] = useState(initial);
  const upload = useMutation({ mutationFn: read, onSuccess: (found) => setRows(found) });
  return (
    <FormDialog
      wide
      title={title}
      action={t("Use these prices")}
      status={upload}
      onSubmit={() => onUse(rows)}
      onClose={onClose}
    >
      <small>
        {note} {t("A CSV file has the columns {names}.", { names: columns.map(([key]) => key).join(", ") })}
      </small>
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
        <FileButton disabled={upload.isPending} onFile={upload.mutate}>
          {t("Upload CSV")}
        </FileButton>
      </div>
    </FormDialog>
  );
}

interface Props {
  parameter: Parameter;
  draft: Draft;
}

/** Prices by diameter, typed or uploaded. */
export function TableSetting({ parameter, draft }: Props) {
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
        <TableDialog {...layout} title={title} initial={rows} onUse={use} onClose={() => setEditing(false)} />
      )}
    </div>
  );
}

/** Break rates by pipe, which are too many to type. */
export function RatesSetting({ parameter, draft, networkId }: Props & { networkId: string }) {
  const { name, title, help } = parameter;
  const upload = useMutation({
    mutationFn: (file: File) => readBreakRates(networkId, file),
    onSuccess: (rates) => draft.change({ [name]: rates }),
  });
  const given = name in draft.settings;
  return (
    <div className={styles.row} data-wide>
      <strong>{title}</strong>
      <div className={styles.ids} role="group" aria-label={title}>
        <span>{given ? inBrief(parameter, draft.settings) : t("None|setting")}</span>
        {given && <IconButton icon={X} label={t("Clear")} onClick={() => draft.change({ [name]: null })} />}
        <FileButton disabled={upload.isPending} onFile={upload.mutate}>
          {t("Upload CSV")}
        </FileButton>
      </div>
      <small>
        {help} {t("The file has two columns: the pipe’s id, and its rate.")}
      </small>
      <ErrorNotice error={upload.error} />
    </div>
  );
}
