import { useMutation, useQuery } from "@tanstack/react-query";
import { Pencil, Plus, X } from "lucide-react";
import { useState } from "react";

import { pricesQuery, readPrices } from "@/api/tools";
import type { Price } from "@/api/types";
import { Button, IconButton } from "@/ui/Button";
import { FormDialog } from "@/ui/Dialog";
import { FileButton } from "@/ui/FileButton";
import { ErrorNotice } from "@/ui/Notice";

import { inBrief } from "./districtsForm";
import type { Parameter } from "./parameters";
import { NumberInput } from "./Setting";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";

const COLUMNS = [
  ["diameter_mm", "Diameter (mm)"],
  ["pipe_per_m", "Pipe, per m"],
  ["valve", "Valve"],
  ["meter", "Meter"],
] as const;

type Row = Partial<Record<keyof Price, number | null>>;

function PriceDialog({
  prices,
  onUse,
  onClose,
}: {
  prices: Price[];
  onUse: (rows: Row[]) => void;
  onClose: () => void;
}) {
  const [rows, setRows] = useState<Row[]>(prices);
  const upload = useMutation({ mutationFn: readPrices, onSuccess: (read) => setRows(read) });
  return (
    <FormDialog
      wide
      title="Prices"
      action="Use these prices"
      status={upload}
      onSubmit={() => onUse(rows)}
      onClose={onClose}
    >
      <small>
        In any one currency. A pipe takes the row nearest to its diameter. A CSV file has the same four columns.
      </small>
      <div className={styles.prices}>
        <table>
          <thead>
            <tr>
              {COLUMNS.map(([key, title]) => (
                <th key={key}>{title}</th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {rows.map((row, at) => (
              <tr key={at}>
                {COLUMNS.map(([key, title]) => (
                  <td key={key}>
                    <NumberInput
                      aria-label={`${title}, row ${at + 1}`}
                      required
                      min={0}
                      autoFocus={row.diameter_mm === undefined && key === "diameter_mm"}
                      value={row[key]}
                      onChange={(value) => setRows(rows.with(at, { ...row, [key]: value }))}
                    />
                  </td>
                ))}
                <td>
                  <IconButton
                    icon={X}
                    label={`Remove row ${at + 1}`}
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
          Add a row
        </Button>
        <FileButton disabled={upload.isPending} onFile={upload.mutate}>
          Upload CSV
        </FileButton>
      </div>
    </FormDialog>
  );
}

export function PriceSetting({ parameter, draft }: { parameter: Parameter; draft: Draft }) {
  const [editing, setEditing] = useState(false);
  const builtIn = useQuery(pricesQuery);
  const own = draft.settings.prices;
  const prices = own ?? builtIn.data;
  const use = (prices: Row[]) => {
    draft.change({ prices });
    setEditing(false);
  };
  return (
    <div className={styles.row} data-wide>
      <strong>{parameter.title}</strong>
      <div className={styles.ids} role="group" aria-label={parameter.title}>
        <span>{own ? inBrief(parameter, draft.settings) : "Built in"}</span>
        {own && <IconButton icon={X} label="Go back to the built-in prices" onClick={() => use([])} />}
        <Button icon={Pencil} disabled={!prices} onClick={() => setEditing(true)}>
          Edit
        </Button>
      </div>
      <small>{parameter.help}</small>
      <ErrorNotice error={builtIn.error} />
      {editing && prices && <PriceDialog prices={prices} onUse={use} onClose={() => setEditing(false)} />}
    </div>
  );
}
