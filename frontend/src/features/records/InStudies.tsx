/** Which imports a study takes, and which it took. */
import { useQuery } from "@tanstack/react-query";

import { recordsQuery } from "@/api/networks";
import type { RecordKind } from "@/api/records";
import type { StudyState } from "@/api/types";
import { plural, t } from "@/lib/i18n";
import { Facts, Section } from "@/ui/Section";

import { KIND_NAMES, sourceName } from "./kinds";
import styles from "./Records.module.css";

interface Props {
  networkId: string;
  ignored: readonly RecordKind[];
  onChange: (ignored: RecordKind[]) => void;
}

export function RecordsSetting({ networkId, ignored, onChange }: Props) {
  const stored = useQuery(recordsQuery(networkId)).data ?? [];
  // The meters between districts only say how to read the loggers' flows.
  const records = stored.filter(({ kind }) => kind !== "meter_districts");
  if (records.length === 0) return null;
  return (
    <Section title={t("Records to use, where they apply")}>
      {records.map(({ kind, name }) => (
        <label key={kind} className={styles.use} title={sourceName(name)}>
          <input
            type="checkbox"
            checked={!ignored.includes(kind)}
            onChange={({ target }) =>
              onChange(target.checked ? ignored.filter((one) => one !== kind) : [...ignored, kind])
            }
          />
          {KIND_NAMES[kind]}
        </label>
      ))}
    </Section>
  );
}

export function UsedRecords({ study: { used_records }, group }: { study: StudyState; group: string }) {
  if (used_records.length === 0) return null;
  return (
    <details name={group}>
      <summary>{plural(used_records.length, "Uses {n} import", "Uses {n} imports")}</summary>
      <Facts facts={used_records.map(({ kind, name }) => [KIND_NAMES[kind], sourceName(name)])} />
    </details>
  );
}
