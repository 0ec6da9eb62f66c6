import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useId, useState } from "react";

import { cache, COSTLY } from "@/api/cache";
import { type LoggerKind, previewLoggers, storeLoggers } from "@/api/loggers";
import { recordsQuery } from "@/api/networks";
import type { LoggerPreview, MeterSides, NetworkDetail } from "@/api/types";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { navigate } from "@/lib/route";
import { FormDialog } from "@/ui/Dialog";
import { Notice } from "@/ui/Notice";
import { Loading } from "@/ui/State";
import { type Column, Table } from "@/ui/Table";

import { dayName, ranked, remarksOf } from "./districts";
import { type Choices, LoggerChoices } from "./LoggerChoices";
import styles from "./Nights.module.css";
import { Ranking } from "./Ranking";
import { Remarks } from "./Remarks";
import { NIGHTS_VIEW } from "./useMeasuring";

function Sides({ meters }: { meters: MeterSides[] }) {
  const outside = t("Outside all districts");
  const columns: Column<MeterSides>[] = [
    { title: t("Meter"), text: true, value: ({ meter }) => meter },
    { title: t("Leaves"), text: true, value: ({ leaves }) => leaves ?? outside },
    { title: t("Enters"), text: true, value: ({ enters }) => enters ?? outside },
  ];
  return <Table label={t("Meters and their sides")} columns={columns} rows={meters} keyOf={({ meter }) => meter} />;
}

function Outcome({ flows, meters = [], units = [] }: LoggerPreview) {
  if (!flows) {
    return (
      <div className={styles.preview}>
        <Sides meters={meters} />
      </div>
    );
  }
  const measured = { flows, losses: null };
  const period = { first: dayName(flows.first_day), last: dayName(flows.last_day) };
  return (
    <>
      <p>
        {t("From {first} to {last}, read in {unit}.", { ...period, unit: units.join(", ").replaceAll("m3", "m³") })}{" "}
        {meters.length === 0 && t("Each series counts as a district, until you import a table of meter, from and to.")}
      </p>
      <div className={styles.preview}>
        <Ranking districts={ranked(measured)} />
      </div>
      <Remarks remarks={remarksOf(measured)} />
    </>
  );
}

interface Props {
  network: NetworkDetail;
  file: File;
  kind: LoggerKind;
  onClose: () => void;
}

/** Shows the night flows that a logger's export or a table of meters would give, before it is stored. */
export function LoggerImport({ network, file, kind, onClose }: Props) {
  const [choices, setChoices] = useState<Choices>({});
  // A file cannot be part of a key, and the next one may have the same name.
  const upload = useId();
  const query = useQuery({
    queryKey: ["loggers", upload, kind, choices],
    queryFn: ({ signal }) => previewLoggers(network.id, { kind, file, choices }, signal),
    placeholderData: keepPreviousData,
    ...COSTLY,
    gcTime: 0,
  });
  const preview = query.data;
  const store = useMutation({
    mutationFn: () => storeLoggers(network.id, { kind, file, choices }),
    onSuccess: async () => {
      await cache.invalidateQueries(recordsQuery(network.id));
      navigate({ network: network.id, tab: preview?.flows ? NIGHTS_VIEW : undefined });
      onClose();
    },
  });
  const isReady = preview && !preview.problem && !query.isPlaceholderData;
  return (
    <FormDialog
      wide
      title={file.name}
      action={t("Import")}
      status={{ isPending: !isReady || store.isPending, error: query.error ?? store.error }}
      onSubmit={() => store.mutate()}
      onClose={onClose}
    >
      {preview && <LoggerChoices preview={preview} choices={choices} onChange={setChoices} />}
      {query.isFetching && <Loading>{t("Reading the table…")}</Loading>}
      {isReady && <Outcome {...preview} />}
      {preview?.problem && !query.isFetching && (
        <Notice tone={preview.question ? "warning" : "danger"}>{told(preview.problem, preview)}</Notice>
      )}
    </FormDialog>
  );
}
