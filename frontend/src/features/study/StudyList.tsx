import { Pencil, Trash } from "lucide-react";
import { type ReactNode, useState } from "react";

import { deleteStudy, renameStudy, studiesQuery } from "@/api/studies";
import type { StudyState } from "@/api/types";
import { FORMS, kindOf } from "@/features/setup/forms";
import { moment } from "@/lib/format";
import { t } from "@/lib/i18n";
import { navigate } from "@/lib/route";
import { ListRow } from "@/ui/List";
import { DeleteDialog, RenameDialog } from "@/ui/ManageDialogs";
import { Menu } from "@/ui/Menu";
import { PagedList } from "@/ui/PagedList";
import { Section } from "@/ui/Section";

import { statusInBrief, studyName } from "./status";

function StudyRow({ study, current }: { study: StudyState; current: boolean }) {
  const [dialog, setDialog] = useState<"rename" | "delete">();
  const close = () => setDialog(undefined);
  const { id, name, network_id: network } = study;
  const remove = async () => {
    await deleteStudy(id);
    if (current) navigate({ network });
  };
  return (
    <ListRow
      to={{ network, study: id }}
      current={current}
      title={`${studyName(study)} · ${FORMS[kindOf(study.kind)].label}`}
      detail={`${statusInBrief(study)} · ${moment(study.created_at)}`}
    >
      {study.editable && (
        <Menu
          label={t("Actions for {name}", { name })}
          actions={[
            { label: t("Rename"), icon: Pencil, run: () => setDialog("rename") },
            { label: t("Delete"), icon: Trash, run: () => setDialog("delete") },
          ]}
        />
      )}
      {dialog === "rename" && (
        <RenameDialog title={t("Rename study")} name={name} rename={(name) => renameStudy(id, name)} onClose={close} />
      )}
      {dialog === "delete" && (
        <DeleteDialog noun={t("study")} remove={remove} onClose={close}>
          {t("{name} will be deleted, with its designs.", { name })}
        </DeleteDialog>
      )}
    </ListRow>
  );
}

interface Props {
  networkId: string;
  /** The open study, which is polled more often than the list. */
  open: StudyState | undefined;
  /** The means of starting one. */
  children: ReactNode;
}

export function StudyList({ networkId, open, children }: Props) {
  const queryAt = (offset: number, size: number) => studiesQuery(networkId, offset, size);
  const empty = <small>{t("No studies yet. Each one offers a range of designs to choose from.")}</small>;
  const row = (study: StudyState) => (
    <StudyRow key={study.id} study={study.id === open?.id ? open : study} current={study.id === open?.id} />
  );
  return (
    <Section title={t("Studies")}>
      {children}
      <PagedList queryAt={queryAt} size={6} what={t("the studies")} empty={empty}>
        {({ items }) => items.map(row)}
      </PagedList>
    </Section>
  );
}
