import { useQuery } from "@tanstack/react-query";
import { FileUp, Trash } from "lucide-react";
import { useState } from "react";

import { recordsQuery } from "@/api/networks";
import { removeRecord } from "@/api/records";
import type { NetworkDetail, StoredRecord } from "@/api/types";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { Button, IconButton } from "@/ui/Button";
import { List, ListRow } from "@/ui/List";
import { DeleteDialog } from "@/ui/ManageDialogs";
import { Section } from "@/ui/Section";

import { startImport } from "./importing";
import { KIND_NAMES, sourceName } from "./kinds";

function Row({ network: { id, editable }, record }: { network: NetworkDetail; record: StoredRecord }) {
  const [removing, setRemoving] = useState(false);
  const { kind } = record;
  const name = sourceName(record.name);
  const current = useRoute().records === kind;
  const remove = async () => {
    if (current) navigate({ network: id });
    await removeRecord(id, kind);
  };
  return (
    <ListRow to={{ network: id, records: kind }} current={current} title={KIND_NAMES[kind]} detail={name}>
      {editable && <IconButton icon={Trash} label={t("Remove {name}", { name })} onClick={() => setRemoving(true)} />}
      {removing && (
        <DeleteDialog noun={t("import")} remove={remove} onClose={() => setRemoving(false)}>
          {t("New studies will go without {name}. Those that used it keep their figures.", { name })}
        </DeleteDialog>
      )}
    </ListRow>
  );
}

/** A network's imports. With none, it shows nothing. */
export function RecordList({ network }: { network: NetworkDetail }) {
  const records = useQuery(recordsQuery(network.id)).data ?? [];
  if (records.length === 0) return null;
  return (
    <Section title={t("Records")}>
      <List>
        {records.map((record) => (
          <Row key={record.kind} network={network} record={record} />
        ))}
      </List>
      {network.editable && (
        <Button variant="quiet" icon={FileUp} onClick={() => startImport(network.id)}>
          {t("Import records")}
        </Button>
      )}
    </Section>
  );
}
