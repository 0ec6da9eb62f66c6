import { useQuery } from "@tanstack/react-query";
import { Pencil, Trash } from "lucide-react";
import { type ReactNode, useState } from "react";

import { deleteStudy, renameStudy, studiesQuery } from "@/api/studies";
import type { StudyState } from "@/api/types";
import { FORMS, kindOf } from "@/features/setup/forms";
import { moment } from "@/lib/format";
import { t } from "@/lib/i18n";
import { navigate } from "@/lib/route";
import { told } from "@/lib/serverText";
import { List, ListRow } from "@/ui/List";
import { DeleteDialog, RenameDialog } from "@/ui/ManageDialogs";
import { Menu } from "@/ui/Menu";
import { Pager } from "@/ui/Pager";
import { Section } from "@/ui/Section";
import { Loaded } from "@/ui/State";
import { usePaging } from "@/ui/usePaging";

import { statusInBrief } from "./status";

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
      title={`${told(name)} · ${FORMS[kindOf(study.kind)].label}`}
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
        <RenameDialog noun={t("study")} name={name} rename={(name) => renameStudy(id, name)} onClose={close} />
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
  const { settle, ...paging } = usePaging(6);
  const query = useQuery(studiesQuery(networkId, paging.offset, paging.size));
  settle(query.data?.total);
  return (
    <Section title={t("Studies")}>
      {children}
      <Loaded query={query} what={t("the studies")}>
        {({ items, total }) =>
          total === 0 ? (
            <small>{t("No studies yet. Each one offers a range of designs to choose from.")}</small>
          ) : (
            <>
              <List>
                {items.map((study) => (
                  <StudyRow
                    key={study.id}
                    study={study.id === open?.id ? open : study}
                    current={study.id === open?.id}
                  />
                ))}
              </List>
              <Pager {...paging} total={total} />
            </>
          )
        }
      </Loaded>
    </Section>
  );
}
