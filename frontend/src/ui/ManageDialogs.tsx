import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";

import { t } from "@/lib/i18n";

import { FormDialog } from "./Dialog";
import { Field } from "./Field";

interface RenameProps {
  noun: string;
  name: string;
  rename: (name: string) => Promise<unknown>;
  onClose: () => void;
}

export function RenameDialog({ noun, name, rename, onClose }: RenameProps) {
  const [draft, setDraft] = useState(name);
  const renaming = useMutation({ mutationFn: rename, onSuccess: onClose });
  return (
    <FormDialog
      title={t("Rename {noun}", { noun })}
      action={t("Rename")}
      status={renaming}
      onSubmit={() => renaming.mutate(draft.trim())}
      onClose={onClose}
    >
      <Field
        label={t("Name")}
        required
        pattern=".*\S.*"
        value={draft}
        onChange={(event) => setDraft(event.target.value)}
      />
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
