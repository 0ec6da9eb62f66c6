import { MapPin } from "lucide-react";

import type { HealthIssue, Inspection, InspectionState, NetworkDetail } from "@/api/types";
import { count, metres, period, words } from "@/lib/format";
import { Badge, Notice } from "@/ui/Notice";
import { Facts, Section } from "@/ui/Section";
import { Failed, Loaded, Loading, type Pending } from "@/ui/State";

import { Findings } from "./Findings";
import styles from "./ModelPanel.module.css";

const ISSUES: Partial<Record<HealthIssue["code"], string>> = {
  halts: "Run halts",
  chatters: "Run chatters",
};

export const issueName = ({ code }: HealthIssue) => ISSUES[code] ?? words(code);

interface Showing {
  /** The issue whose nodes are ringed on the map. */
  shown: HealthIssue | undefined;
  onShow: (issue: HealthIssue | null) => void;
}

function Health({ inspection: { issues, min_pressure_m }, shown, onShow }: Showing & { inspection: Inspection }) {
  if (issues.length === 0) {
    return (
      <Notice tone="good">
        The model runs to its end, and every junction with demand keeps {metres(min_pressure_m)}.
      </Notice>
    );
  }
  return (
    <ul className={styles.entries}>
      {issues.map((issue, at) => (
        <li key={at}>
          <header>
            <Badge tone="warning">{issueName(issue)}</Badge>
            {issue.nodes.length > 0 && (
              <button aria-pressed={issue === shown} onClick={() => onShow(issue === shown ? null : issue)}>
                <MapPin />
                {count(issue.nodes.length, "node")} on the map
              </button>
            )}
          </header>
          <p>{issue.message}</p>
          <small>{issue.consequence}</small>
        </li>
      ))}
    </ul>
  );
}

function Pressures({ inspection: { pressure, hours } }: { inspection: Inspection }) {
  if (!pressure) return null;
  return (
    <Section title="Pressures">
      <dl className={styles.figures}>
        {Object.entries({
          "Worst junction": pressure.low,
          Median: pressure.median,
          "Best junction": pressure.high,
        }).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{metres(value)}</dd>
          </div>
        ))}
      </dl>
      <small>Junctions with demand{hours > 0 && `, each at its lowest in ${period(hours)}`}.</small>
    </Section>
  );
}

/** The network before any study: its pressures, its health and how its file was read. */
export function ModelPanel({
  network,
  query,
  ...showing
}: Showing & { network: NetworkDetail; query: Pending<InspectionState> }) {
  return (
    <>
      {query.data?.inspection && <Pressures inspection={query.data.inspection} />}
      <Section title="Model health">
        <Loaded query={query} what="the model's health">
          {({ status, inspection, error }) => {
            if (inspection) return <Health inspection={inspection} {...showing} />;
            if (status === "failed") return <Failed title="The model could not be run" reason={error ?? ""} />;
            return <Loading>Running the model in EPANET. You can start a study meanwhile.</Loading>;
          }}
        </Loaded>
      </Section>
      <Section title="Import report">
        <Facts
          facts={[
            ["File", network.filename],
            ["Encoding", network.encoding],
            ["Flow units", `${network.flow_units}, shown here in SI`],
            [
              "Coordinates",
              network.schematic ? "Missing or partial" : network.geographic ? "Longitude and latitude" : "Plane",
            ],
          ]}
        />
        {network.findings.length > 0 ? (
          <Findings findings={network.findings} />
        ) : (
          <Notice tone="good">The file was read as it stands. Nothing needed repair.</Notice>
        )}
      </Section>
    </>
  );
}
