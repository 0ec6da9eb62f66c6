import { useQuery } from "@tanstack/react-query";
import { CircleCheck, TriangleAlert } from "lucide-react";
import { useState } from "react";

import { compatibilityQuery } from "@/api/handover";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Dialog } from "@/ui/Dialog";
import { Notice } from "@/ui/Notice";

import styles from "./HandOver.module.css";

/** What EPANET 2.2 makes of a downloaded .inp: one quiet line if it agrees, and a dialog if there is more to say. */
export function VersionCheck({ studyId, designKey }: { studyId: string; designKey: string }) {
  const { data: check, error } = useQuery(compatibilityQuery(studyId, designKey));
  const [isOpen, setOpen] = useState(true);
  if (!check) {
    return (
      <p className={styles.version} aria-live="polite">
        {error
          ? `${t("The file was not checked in EPANET 2.2.")} ${error.message}`
          : t("Running the file in EPANET 2.2…")}
      </p>
    );
  }
  const summary = told(check.summary, check);
  const agrees = check.outcome === "agrees";
  if (agrees && check.notes.length === 0) {
    return (
      <p className={styles.version} aria-live="polite" title={summary}>
        <CircleCheck />
        {t("Same pressures in EPANET 2.2")}
      </p>
    );
  }
  const title = t("Before you open this file in EPANET");
  return (
    <div className={styles.version}>
      <TriangleAlert />
      <button onClick={() => setOpen(true)}>{title}</button>
      {isOpen && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          <Notice tone={agrees ? "good" : "warning"}>{summary}</Notice>
          {check.notes.map((note) => (
            <p key={note}>{told(note, check)}</p>
          ))}
        </Dialog>
      )}
    </div>
  );
}
