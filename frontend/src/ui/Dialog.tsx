import { X } from "lucide-react";
import { type ReactNode, useEffect, useId, useRef } from "react";
import { createPortal } from "react-dom";

import { t } from "@/lib/i18n";

import { Button, IconButton } from "./Button";
import styles from "./Dialog.module.css";
import { Form } from "./Form";
import { ErrorNotice } from "./Notice";

interface DialogProps {
  title: string;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is mounted. */
export function Dialog({ title, wide, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    const first = dialog.current?.querySelector<HTMLElement>("input, textarea");
    if (first instanceof HTMLInputElement) first.select();
    first?.focus();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, []);
  // In a portal, since a dialog's form may be opened from within another form.
  return createPortal(
    <dialog
      ref={dialog}
      className={styles.dialog}
      data-wide={wide}
      aria-labelledby={titleId}
      // React also passes on the closing of a dialog that was opened from this one.
      onClose={({ target }) => target === dialog.current && onClose()}
    >
      <header>
        <h2 id={titleId}>{title}</h2>
        <IconButton icon={X} label={t("Close")} onClick={onClose} />
      </header>
      <div className={styles.body}>{children}</div>
    </dialog>,
    document.body,
  );
}

interface FormDialogProps extends DialogProps {
  action: string;
  danger?: boolean;
  status: { isPending: boolean; error: Error | null };
  onSubmit: () => void;
}

/** A dialog that asks for one action, and stays open to say why if that fails. */
export function FormDialog({ action, danger, status, onSubmit, children, ...dialog }: FormDialogProps) {
  return (
    <Dialog {...dialog}>
      <Form onSubmit={onSubmit}>
        {children}
        <ErrorNotice error={status.error} />
        <footer>
          <Button onClick={dialog.onClose}>{t("Cancel")}</Button>
          <Button type="submit" variant={danger ? "danger" : "primary"} disabled={status.isPending}>
            {action}
          </Button>
        </footer>
      </Form>
    </Dialog>
  );
}
