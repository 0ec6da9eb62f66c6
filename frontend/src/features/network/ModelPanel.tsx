import { MapPin } from "lucide-react";
import { useState } from "react";

import type { HealthIssue, Inspection, InspectionState, NetworkDetail } from "@/api/types";
import { flow, length, period, pressure } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Badge, Notice } from "@/ui/Notice";
import { Facts, Section } from "@/ui/Section";
import { Failed, Loaded, Loading, type Pending } from "@/ui/State";

import { CoordinatesDialog } from "./CoordinatesDialog";
import { Findings } from "./Findings";
import styles from "./ModelPanel.module.css";

const ISSUES: Record<HealthIssue["code"], string> = {
  unsupplied: t("Unsupplied"),
  low_pressure: t("Low pressure"),
  negative_pressure: t("Negative pressure"),
  tank_empties: t("Tank empties"),
  no_demand: t("No demand"),
  halts: t("Run halts"),
  chatters: t("Run chatters"),
  power_pump: t("Constant-power pump"),
  unphysical: t("Impossible pressure"),
  backflow: t("Emitters draw water in"),
  stuck_pump: t("Pump at no flow"),
};

export const issueName = ({ code }: HealthIssue) => ISSUES[code];

interface Showing {
  /** The issue whose nodes are ringed on the map. */
  shown: HealthIssue | undefined;
  onShow: (issue: HealthIssue | null) => void;
}

function Health({ inspection: { issues, min_pressure_m }, shown, onShow }: Showing & { inspection: Inspection }) {
  if (issues.length === 0) {
    return (
      <Notice tone="good">
        {t("The model runs to its end, and every junction with demand keeps {pressure}.", {
          pressure: pressure(min_pressure_m),
        })}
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
                {plural(issue.nodes.length, "{n} node on the map", "{n} nodes on the map")}
              </button>
            )}
          </header>
          <p>{told(issue.message, issue)}</p>
          <small>{told(issue.consequence, issue)}</small>
        </li>
      ))}
    </ul>
  );
}

function Today({ network, inspection }: { network: NetworkDetail; inspection: Inspection | null | undefined }) {
  return (
    <Section title={t("As it is today")}>
      <Facts
        facts={[
          [t("Pipe length"), length(network.counts.length_m)],
          [t("Period"), inspection?.assumed ? t("24 h assumed") : period(network.duration_s / 3600)],
          [t("Mean demand"), inspection ? flow(inspection.demand_lps) : "–"],
        ]}
      />
    </Section>
  );
}

function Pressures({ inspection: { pressure: spread, hours } }: { inspection: Inspection }) {
  if (!spread) return null;
  return (
    <Section title={t("Pressures")}>
      <dl className={styles.figures}>
        {Object.entries({
          [t("Worst junction")]: spread.low,
          [t("Median")]: spread.median,
          [t("Best junction")]: spread.high,
        }).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{pressure(value)}</dd>
          </div>
        ))}
      </dl>
      <small>
        {hours > 0
          ? t("Junctions with demand, each at its lowest in {period}.", { period: period(hours) })
          : t("Junctions with demand.")}
      </small>
    </Section>
  );
}

function Coordinates({ network }: { network: NetworkDetail }) {
  const [naming, setNaming] = useState(false);
  if (network.schematic) return t("Missing or partial");
  const name = network.crs_name ?? t("Plane, system not named");
  if (!network.editable) return name;
  return (
    <>
      <button className={styles.change} title={t("Name the coordinate system")} onClick={() => setNaming(true)}>
        {name}
      </button>
      {naming && <CoordinatesDialog network={network} onClose={() => setNaming(false)} />}
    </>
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
      <Today network={network} inspection={query.data?.inspection} />
      {query.data?.inspection && <Pressures inspection={query.data.inspection} />}
      <Section title={t("Model health")}>
        <Loaded query={query} what={t("the model’s health")}>
          {({ status, inspection, error, messages }) => {
            if (inspection) {
              return (
                <>
                  {inspection.assumed && <Notice tone="info">{told(inspection.assumed, inspection)}</Notice>}
                  <Health inspection={inspection} {...showing} />
                </>
              );
            }
            if (status === "failed")
              return <Failed title={t("The model could not be run")} reason={told(error, { messages })} />;
            return <Loading>{t("Running the model in EPANET. You can start a study meanwhile.")}</Loading>;
          }}
        </Loaded>
      </Section>
      <Section title={t("Import report")}>
        <Facts
          facts={[
            [t("File"), network.filename],
            [t("Encoding"), network.encoding],
            [t("Flow units"), network.flow_units],
            [t("Coordinates"), <Coordinates network={network} />],
          ]}
        />
        {network.findings.length > 0 ? (
          <Findings findings={network.findings} />
        ) : (
          <Notice tone="good">{t("The file was read as it stands. Nothing needed repair.")}</Notice>
        )}
      </Section>
    </>
  );
}
