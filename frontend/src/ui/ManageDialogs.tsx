import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";

import { t } from "@/lib/i18n";

import { FormDialog } from "./Dialog";
import { Field } from "./Form";

interface RenameProps {
  title: string;
  /** Lets the name be removed. */
  optional?: boolean;
  name: string;
  rename: (name: string) => Promise<unknown>;
  onClose: () => void;
}

export function RenameDialog({ title, optional, name, rename, onClose }: RenameProps) {
  const [draft, setDraft] = useState(name);
  const renaming = useMutation({ mutationFn: rename, onSuccess: onClose });
  return (
    <FormDialog
      title={title}
      action={optional ? t("Save") : t("Rename")}
      status={renaming}
      onSubmit={() => renaming.mutate(draft.trim())}
      onClose={onClose}
    >
      <Field label={t("Name")} required={!optional} pattern=".*\S.*" value={draft} onChange={setDraft} />
    </FormDialog>
  );
}

interface DeleteProps {
  noun: string;
  remove: () => Promise<unknown>;
  onClose: () => void;
  /** What will be lost. */
  children: ReactNode;
}

export function DeleteDialog({ noun, remove, onClose, children }: DeleteProps) {
  const removal = useMutation({ mutationFn: remove, onSuccess: onClose });
  return (
    <FormDialog
      title={t("Delete this {noun}?", { noun })}
      action={t("Delete")}
      danger
      status={removal}
      onSubmit={() => removal.mutate()}
      onClose={onClose}
    >
      <p>
        {children} {t("This cannot be undone.")}
      </p>
    </FormDialog>
  );
}
