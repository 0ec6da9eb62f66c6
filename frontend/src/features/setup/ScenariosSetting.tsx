import { useMutation } from "@tanstack/react-query";
import { X } from "lucide-react";

import { uploadScenario } from "@/api/networks";
import { t } from "@/lib/i18n";
import { IconButton } from "@/ui/Button";
import { FileButton } from "@/ui/FileButton";
import { ErrorNotice } from "@/ui/Notice";

import type { Parameter } from "./parameters";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";

interface Props {
  parameter: Parameter;
  draft: Draft;
  networkId: string;
}

/** Other files of the same network. Each is uploaded at once, and the settings keep its name and digest. */
export function ScenariosSetting({ parameter: { title, help }, draft, networkId }: Props) {
  const files = draft.settings.scenarios ?? [];
  const without = (digest: string) => files.filter(({ sha256 }) => sha256 !== digest);
  const upload = useMutation({
    mutationFn: (file: File) => uploadScenario(networkId, file),
    onSuccess: (added) => draft.change({ scenarios: [...without(added.sha256), added] }),
  });
  return (
    <div className={styles.row} data-wide role="group" aria-label={title}>
      <strong>{title}</strong>
      <FileButton accept=".inp" disabled={upload.isPending} onFile={upload.mutate}>
        {t("Add a file")}
      </FileButton>
      <small>{help}</small>
      {files.map(({ name, sha256 }) => (
        <div key={sha256} className={styles.ids}>
          <span>{name}</span>
          <IconButton
            icon={X}
            label={t("Remove {name}", { name })}
            onClick={() => draft.change({ scenarios: without(sha256) })}
          />
        </div>
      ))}
      <ErrorNotice error={upload.error} />
    </div>
  );
}
