import { useMutation, useQuery } from "@tanstack/react-query";
import { Globe } from "lucide-react";
import { useState } from "react";

import { recordsQuery } from "@/api/networks";
import { type Choices, type MapKind, previewRecord, type RecordKind, type Source, storeRecord } from "@/api/records";
import type { NetworkDetail } from "@/api/types";
import type { Geometry } from "@/features/map/geometry";
import { CoordinatesDialog } from "@/features/network/CoordinatesDialog";
import { LoggerImport } from "@/features/nights/LoggerImport";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Button } from "@/ui/Button";
import { Select } from "@/ui/Form";
import { ErrorNotice, Notice } from "@/ui/Notice";
import { Loading } from "@/ui/State";

import { endImport } from "./importing";
import { isOnMap, KIND_NAMES, sourceName } from "./kinds";
import { Matched } from "./Matched";
import { Panel } from "./Panel";
import { Reading } from "./Reading";
import styles from "./Records.module.css";

/** The refusals that naming the model's coordinate system can lift. */
const OF_COORDINATES = ["records.name_the_system", "records.far_away"];

interface Props {
  network: NetworkDetail;
  geometry: Geometry | undefined;
  source: Source;
  serial: number;
}

/** A file's preview, on the map and in words. Nothing is stored until the user says so. */
export function ImportPanel({ network, geometry, source, serial }: Props) {
  const [asked, setAsked] = useState<RecordKind | null>();
  const [choices, setChoices] = useState<Choices>({});
  const [naming, setNaming] = useState(false);
  const name = sourceName(source instanceof File ? source.name : source);
  const query = useQuery({
    queryKey: ["record preview", network.id, network.crs, serial, asked, choices],
    queryFn: ({ signal }) => previewRecord(network.id, source, asked ?? undefined, choices, signal),
    staleTime: Infinity,
    gcTime: 0,
    retry: false,
  });
  const preview = query.data;
  // Null once the user has turned down what the file seemed to hold.
  const kind = asked === undefined ? preview?.kind : asked;
  const replaced = useQuery(recordsQuery(network.id)).data?.find((record) => record.kind === kind);
  const storing = useMutation({
    mutationFn: (kind: MapKind) => storeRecord(network.id, source, kind, choices),
    onSuccess: ({ kind }) => endImport(network.id, kind),
  });
  const choose = (more: Choices) => setChoices("layer" in more || "sheet" in more ? more : { ...choices, ...more });
  const isQuestion = preview?.choices?.some(({ answer }) => answer === null);
  const code = preview?.messages?.[preview.problem ?? ""]?.code ?? "";

  const footer = (
    <>
      <ErrorNotice error={storing.error} />
      {!network.editable && <Notice tone="info">{t("Only the network’s owner can store an import.")}</Notice>}
      {replaced && <small>{t("It replaces {name}.", { name: sourceName(replaced.name) })}</small>}
      <Button onClick={() => endImport(network.id)}>{t("Cancel")}</Button>
      <Button
        variant="primary"
        disabled={!network.editable || !preview?.match?.matched || storing.isPending}
        onClick={() => isOnMap(kind) && storing.mutate(kind)}
      >
        {t("Store with the network")}
      </Button>
    </>
  );
  return (
    <Panel networkId={network.id} title={t("Import")} detail={name} footer={footer}>
      <div className={styles.body}>
        {source instanceof File && (
          <label className={styles.choice}>
            {t("The file holds")}
            <Select
              value={kind ?? ""}
              prompt={t("Choose…")}
              options={Object.entries(KIND_NAMES)}
              onChange={(chosen) => {
                setAsked(chosen as RecordKind);
                setChoices({});
              }}
            />
          </label>
        )}
        {preview && <Reading preview={preview} onChoose={choose} />}
        <ErrorNotice error={query.error} />
        {preview?.problem && <Notice tone={isQuestion ? "info" : "danger"}>{told(preview.problem, preview)}</Notice>}
        {OF_COORDINATES.includes(code) && network.editable && (
          <Button icon={Globe} onClick={() => setNaming(true)}>
            {t("Coordinate system")}
          </Button>
        )}
      </div>
      {query.isPending && <Loading>{t("Reading {name}…", { name })}</Loading>}
      {preview?.match && isOnMap(kind) && (
        <Matched geometry={geometry} kind={kind} value={preview.value} match={preview.match} />
      )}
      {kind && !isOnMap(kind) && source instanceof File && (
        <LoggerImport network={network} file={source} kind={kind} onClose={() => setAsked(null)} />
      )}
      {naming && <CoordinatesDialog network={network} onClose={() => setNaming(false)} />}
    </Panel>
  );
}
