import { useQuery } from "@tanstack/react-query";
import { CircleSlash, Download } from "lucide-react";
import { useMemo, useState } from "react";

import { commissioningQuery } from "@/api/stress";
import type { Commissioning } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { districtLabel } from "@/features/districts/names";
import { breaksOf } from "@/features/front/designs";
import { useOverlay } from "@/features/map/overlay";
import { addressOf, districtColumn, pressureColumn } from "@/features/stress/columns";
import { Flagged, Summary, Tested } from "@/features/stress/parts";
import { DANGER } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { saveFile } from "@/lib/saveFile";
import { Button } from "@/ui/Button";
import { Empty } from "@/ui/State";
import { type Column, Table } from "@/ui/Table";

import { asText, checkOf, inWords, type Job, jobsOf } from "./jobs";

const breaks = ({ proof }: Job) => proof?.valid === false;
const breaksWaived = ({ proof }: Job) => Boolean(proof?.breaks);

function finding({ valid, each_step }: Commissioning, jobs: readonly Job[]) {
  if (jobs.some(breaks)) return t("No safe order was found. Do each marked step together with those that follow it.");
  if (!valid) return t("The network is too large to verify every stage of this order.");
  if (jobs.some(breaksWaived)) return t("The marked steps break a safeguard that gave way in this study.");
  return each_step
    ? t("EPANET verified the network after every step of this order.")
    : t("EPANET verified the end of each stage; the network is too large to run every step.");
}

function Order({ plan, ...context }: DesignContext & { plan: Commissioning }) {
  const { network, chosen: design } = context;
  const jobs = useMemo(() => jobsOf(plan), [plan]);
  const [chosen, choose] = useState<Job>();
  useOverlay(
    useMemo(() => {
      if (!chosen) return undefined;
      const toCome = new Set(jobs.slice(chosen.number).map(({ link }) => link));
      const faults = chosen.proof?.faults ?? [];
      const [nodes, links] = [faults.flatMap((fault) => fault.nodes), faults.flatMap((fault) => fault.links)];
      return {
        devicesOn: context.geometry.links.map(({ id }) => id).filter((id) => !toCome.has(id)),
        marks: faults.length > 0 ? [{ label: t("Broken rule"), colour: DANGER, nodes, links }] : [],
        rings: { label: t("Step {n}", { n: chosen.number }), links: chosen.link === null ? [] : [chosen.link] },
      };
    }, [jobs, chosen, context.geometry]),
  );
  if (jobs.length === 0) return <Empty icon={CircleSlash} title={t("This design needs no work")} />;

  const columns: Column<Job>[] = [
    { title: t("Step"), value: ({ number }) => number },
    ...districtColumn<Job>(context, ({ district }) => district),
    { title: t("Work"), text: true, value: inWords },
    pressureColumn(t("Least pressure"), ({ proof }) => proof?.min_pressure_m),
    {
      title: t("Check"),
      text: true,
      prose: true,
      value: checkOf,
      show: (job) => <Flagged when={breaks(job) || breaksWaived(job)}>{checkOf(job)}</Flagged>,
    },
  ];
  if (jobs.some(({ completes }) => completes.length > 0)) {
    columns.push({ title: t("Completes district"), value: ({ completes }) => completes.map(districtLabel).join(", ") });
  }
  const download = () => {
    const name = `${network.name} ${design.name ?? design.id}`;
    const text = asText(`${name}: ${finding(plan, jobs)} ${breaksOf(design)}`.trim(), jobs);
    saveFile(new Blob([text], { type: "text/plain" }), `filename*=UTF-8''${encodeURIComponent(name)}.txt`);
  };
  return (
    <>
      <Summary finding={finding(plan, jobs)}>
        <Button icon={Download} onClick={download}>
          {t("Save as text")}
        </Button>
      </Summary>
      <Table
        label={t("Order of work")}
        columns={columns}
        rows={jobs}
        keyOf={({ number }) => number}
        chosen={chosen?.number}
        onChoose={(_, job) => choose(job)}
      />
    </>
  );
}

/** The order in which to build a design. The map shows the devices in place at the chosen step. */
export function Commission(context: DesignContext) {
  const query = useQuery(commissioningQuery(addressOf(context)));
  return <Tested query={query}>{(plan) => <Order key={context.design.key} {...context} plan={plan} />}</Tested>;
}
