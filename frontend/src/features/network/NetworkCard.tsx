import { TriangleAlert } from "lucide-react";

import type { InspectionState, NetworkDetail } from "@/api/types";
import { count, flow, length, metres, number, period } from "@/lib/format";
import { List, ListRow } from "@/ui/List";
import { Facts, Section } from "@/ui/Section";

import styles from "./NetworkCard.module.css";
import { NetworkMenu, SharedBadge } from "./NetworkMenu";

function healthInBrief(inspected: InspectionState | undefined): string {
  if (inspected?.status === "failed") return "EPANET failed";
  if (!inspected?.inspection) return "Running EPANET…";
  const { length } = inspected.inspection.issues;
  return length ? count(length, "issue") : "No issues";
}

interface Props {
  network: NetworkDetail;
  inspected: InspectionState | undefined;
  /** Whether the model itself is on show, rather than a study of it. */
  current: boolean;
}

export function NetworkCard({ network, inspected, current }: Props) {
  const { counts, findings } = network;
  const inspection = inspected?.inspection;
  const troubled = inspected?.status === "failed" || !!inspection?.issues.length;
  return (
    <>
      <div className={styles.card}>
        <header>
          <h1>{network.name}</h1>
          <SharedBadge network={network} />
          <NetworkMenu network={network} />
        </header>
        <Facts
          columns={2}
          facts={[
            ["Junctions", number(counts.junctions)],
            ["Pipes", number(counts.pipes)],
            ["Reservoirs", number(counts.reservoirs)],
            ["Pumps", number(counts.pumps)],
            ["Tanks", number(counts.tanks)],
            ["Valves", number(counts.valves)],
          ]}
        />
      </div>
      <Section title="As it is today">
        <Facts
          facts={[
            ["Pipe length", length(counts.length_m)],
            ["Period", period(network.duration_s / 3600)],
            ["Mean demand", inspection ? flow(inspection.demand_lps) : "–"],
            ["Lowest pressure", metres(inspection?.pressure?.low)],
          ]}
        />
        <List>
          <ListRow
            to={{ network: network.id }}
            current={current}
            title="Health and import report"
            detail={`${healthInBrief(inspected)} · ${findings.length ? count(findings.length, "note") : "read cleanly"}`}
          >
            {troubled && <TriangleAlert className={styles.alert} />}
          </ListRow>
        </List>
      </Section>
    </>
  );
}
