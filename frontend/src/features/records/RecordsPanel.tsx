import { useQuery } from "@tanstack/react-query";

import { SAMPLE_RECORDS } from "@/api/loggers";
import { recordsQuery } from "@/api/networks";
import { type MapKind, recordValueQuery } from "@/api/records";
import type { NetworkDetail, StoredRecord } from "@/api/types";
import type { Geometry } from "@/features/map/geometry";
import { NIGHTS_VIEW } from "@/features/nights/useMeasuring";
import { moment } from "@/lib/format";
import { t } from "@/lib/i18n";
import { navigate, useRoute } from "@/lib/route";
import { Button } from "@/ui/Button";
import { FileButton } from "@/ui/FileButton";
import { ErrorNotice } from "@/ui/Notice";
import { Section } from "@/ui/Section";

import { NEW, startImport, SUFFIXES, useOffer } from "./importing";
import { ImportPanel } from "./ImportPanel";
import { isOnMap, KIND_NAMES, sourceName } from "./kinds";
import { Matched } from "./Matched";
import { Panel } from "./Panel";
import styles from "./Records.module.css";

interface Props {
  network: NetworkDetail;
  geometry: Geometry | undefined;
}

function OnMap({ network, geometry, kind, record }: Props & { kind: MapKind; record: StoredRecord }) {
  const value = useQuery(recordValueQuery(network.id, kind, record.sha256));
  return (
    <>
      <ErrorNotice error={value.error} />
      {record.match && <Matched geometry={geometry} kind={kind} value={value.data} match={record.match} />}
    </>
  );
}

function Sources({ networkId, hasMeters }: { networkId: string; hasMeters: boolean }) {
  return (
    <Panel networkId={networkId} title={t("Import records")}>
      <div className={styles.body}>
        <p>{t("Drop a file anywhere: your districts, customers, valves, hydrants, meters or loggers’ flows.")}</p>
        <small>{t("A table in CSV or .xlsx, or a layer in GeoJSON, a GeoPackage or a zipped Shapefile.")}</small>
        <FileButton accept={SUFFIXES} onFile={(file) => startImport(networkId, file)}>
          {t("Choose a file")}
        </FileButton>
        <small>
          <a href={SAMPLE_RECORDS} download>
            {t("Download the records of the metered sample town")}
          </a>
        </small>
      </div>
      <Section title={t("Districts without a file")}>
        <Button onClick={() => startImport(networkId, "tags")}>{sourceName("tags")}</Button>
        <Button disabled={!hasMeters} onClick={() => startImport(networkId, "traced")}>
          {sourceName("traced")}
        </Button>
        {!hasMeters && <small>{t("To trace them, first import the meters and the shut valves.")}</small>}
      </Section>
    </Panel>
  );
}

/** The import that the address names: a new one, or one that is stored. */
export function RecordsPanel({ network, geometry }: Props) {
  const { records: shown } = useRoute();
  const { source, serial } = useOffer();
  const records = useQuery(recordsQuery(network.id));
  const record = records.data?.find(({ kind }) => kind === shown);
  if (shown === NEW && source) return <ImportPanel key={serial} {...{ network, geometry, source, serial }} />;
  if (records.isPending) return null;
  if (!record)
    return <Sources networkId={network.id} hasMeters={!!records.data?.some(({ kind }) => kind === "meters")} />;
  const { kind, name, sha256, created_at } = record;
  return (
    <Panel
      networkId={network.id}
      title={KIND_NAMES[kind]}
      detail={`${sourceName(name)} · ${moment(created_at)}`}
      footer={<small>{t("New studies use it, unless you leave it out under Advanced.")}</small>}
    >
      {isOnMap(kind) ? (
        <OnMap key={kind + sha256} {...{ network, geometry, kind, record }} />
      ) : (
        <div className={styles.body}>
          <Button onClick={() => navigate({ network: network.id, tab: NIGHTS_VIEW })}>
            {t("Show the night flows")}
          </Button>
        </div>
      )}
    </Panel>
  );
}
