import { TriangleAlert } from "lucide-react";

import type { InspectionState, NetworkDetail } from "@/api/types";
import { number } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { Link } from "@/ui/Link";
import { List, ListRow } from "@/ui/List";
import { Facts } from "@/ui/Section";

import styles from "./NetworkCard.module.css";
import { NetworkMenu, SharedBadge } from "./NetworkMenu";

function healthInBrief(inspected: InspectionState | undefined): string {
  if (inspected?.status === "failed") return t("EPANET failed");
  if (!inspected?.inspection) return t("Running EPANET…");
  const { length } = inspected.inspection.issues;
  return length ? plural(length, "{n} issue", "{n} issues") : t("No issues");
}

interface Props {
  network: NetworkDetail;
  inspected: InspectionState | undefined;
  /** Whether the model itself is on show, rather than a study of it. */
  current: boolean;
}

export function NetworkCard({ network, inspected, current }: Props) {
  const { counts, findings, origin } = network;
  const troubled = inspected?.status === "failed" || !!inspected?.inspection?.issues.length;
  return (
    <div className={styles.card}>
      <header>
        <h1>{network.name}</h1>
        <SharedBadge network={network} />
        <NetworkMenu network={network} />
      </header>
      {origin && (
        <Link
          className={styles.origin}
          to={{ network: origin.network_id, study: origin.study_id, design: origin.design }}
        >
          {t("Continues from design {origin}", { origin: origin.label })}
        </Link>
      )}
      <Facts
        columns={2}
        facts={[
          [t("Junctions"), number(counts.junctions)],
          [t("Pipes"), number(counts.pipes)],
          [t("Reservoirs"), number(counts.reservoirs)],
          [t("Pumps"), number(counts.pumps)],
          [t("Tanks"), number(counts.tanks)],
          [t("Valves"), number(counts.valves)],
        ]}
      />
      <List>
        <ListRow
          to={{ network: network.id }}
          current={current}
          title={t("Health and import report")}
          detail={`${healthInBrief(inspected)} · ${findings.length ? plural(findings.length, "{n} note", "{n} notes") : t("read cleanly")}`}
        >
          {troubled && <TriangleAlert className={styles.alert} />}
        </ListRow>
      </List>
    </div>
  );
}
