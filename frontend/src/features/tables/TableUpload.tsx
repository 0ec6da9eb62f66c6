import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { type ReactNode, useId, useState } from "react";

import { COSTLY } from "@/api/cache";
import { previewTable } from "@/api/tools";
import type { TableName, TablePreview } from "@/api/types";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { FormDialog } from "@/ui/Dialog";
import { FileButton } from "@/ui/FileButton";
import { Select } from "@/ui/Form";
import { Notice } from "@/ui/Notice";
import { Loading } from "@/ui/State";

import type { Choices } from "./choices";
import { Columns } from "./Columns";
import type { TableValue } from "./kinds";
import styles from "./Tables.module.css";

interface Props {
  networkId: string;
  table: TableName;
  /** Takes the value as its parameter does, in the API's units. */
  onUse: (value: TableValue) => void;
}

interface FileProps {
  preview: TablePreview;
  choices: Choices;
  onChange: (choices: Choices) => void;
}

/** What concerns the whole file. Each is offered only where there is something to choose. */
function FileChoices({ preview: { sheets, sheet, question }, choices, onChange }: FileProps) {
  const asksMark = question === "decimal" || "decimal" in choices;
  if (sheets.length < 2 && !asksMark) return null;
  return (
    <div className={styles.file}>
      {sheets.length > 1 && (
        <label>
          {t("Sheet")}
          <Select
            prompt={t("Choose…")}
            data-asked={question === "sheet"}
            options={sheets.map((name) => [name, name])}
            value={choices.sheet ?? sheet ?? ""}
            onChange={(sheet) => onChange({ sheet })}
          />
        </label>
      )}
      {asksMark && (
        <label>
          {t("Decimal mark")}
          <Select
            prompt={t("Choose…")}
            data-asked={question === "decimal"}
            options={[
              ["point", t("Point: 1,234.5")],
              ["comma", t("Comma: 1.234,5")],
            ]}
            value={choices.decimal ?? ""}
            onChange={(decimal) => onChange({ ...choices, decimal })}
          />
        </label>
      )}
    </div>
  );
}

function PreviewDialog({ networkId, table, file, onUse, onClose }: Props & { file: File; onClose: () => void }) {
  const [choices, setChoices] = useState<Choices>({});
  // A file cannot be part of a key, and the next one may have the same name.
  const upload = useId();
  const query = useQuery({
    queryKey: ["table", upload, choices],
    queryFn: ({ signal }) => previewTable(networkId, table, file, choices, signal),
    placeholderData: keepPreviousData,
    ...COSTLY,
    gcTime: 0,
  });
  const preview = query.data;
  const value = query.isPlaceholderData ? undefined : preview?.value;
  const use = () => {
    if (value) onUse(value);
    onClose();
  };
  return (
    <FormDialog
      wide={table !== "links" && table !== "nodes"}
      title={file.name}
      action={t("Use")}
      status={{ isPending: !value, error: query.error }}
      onSubmit={use}
      onClose={onClose}
    >
      {query.isPending && <Loading>{t("Reading the table…")}</Loading>}
      {preview && <FileChoices preview={preview} choices={choices} onChange={setChoices} />}
      {preview && preview.file_columns.length > 0 && (
        <Columns table={table} preview={preview} choices={choices} stale={query.isFetching} onChange={setChoices} />
      )}
      {preview?.problem && (
        <div className={styles.problem} role={preview.question ? "status" : undefined}>
          <Notice tone={preview.question ? "warning" : "danger"}>{told(preview.problem, preview)}</Notice>
        </div>
      )}
    </FormDialog>
  );
}

/** A button that reads a CSV file or a workbook, and shows how it was read before anything is used. */
export function TableUpload({ children, ...props }: Props & { children: ReactNode }) {
  const [file, setFile] = useState<File>();
  return (
    <>
      <FileButton onFile={setFile}>{children}</FileButton>
      {file && <PreviewDialog {...props} file={file} onClose={() => setFile(undefined)} />}
    </>
  );
}
