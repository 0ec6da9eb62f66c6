import { useQuery } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import { useMemo, useState } from "react";

import { designQuery } from "@/api/studies";
import type { AuditReport, AuditWork } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { Flagged, Summary } from "@/features/stress/parts";
import { ACCENT, DANGER } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Empty, Loaded } from "@/ui/State";
import { type Column, Table } from "@/ui/Table";

import { FINDING_NAMES, type Outcome, outcomesOf } from "./findings";

type Remark = Omit<AuditWork, "kind">;
type Props = DesignContext & { audit: AuditReport };

const FATES: Record<Outcome["fate"], string> = { mended: t("Mended"), remains: t("Remains"), new: t("New|finding") };
const MOST_RINGS = 30; // more would hide the map, and the marks show them anyway

/** Marks the places of some remarks on the map, and brings the chosen one into view: its elements, or its district. */
function usePlaces({ districts, design }: DesignContext, remarks: readonly Remark[], label: string, isFault: boolean) {
  const [chosen, choose] = useState<Remark>();
  useOverlay(
    useMemo(() => {
      const nodes = remarks.flatMap((remark) => remark.nodes ?? []);
      const links = remarks.flatMap((remark) => remark.links ?? []);
      const colour = isFault ? DANGER : ACCENT;
      return {
        marks: nodes.length + links.length > 0 ? [{ label, colour, pixels: nodes.length ? 6 : 10, nodes, links }] : [],
        rings: chosen && { nodes: chosen.nodes?.slice(0, MOST_RINGS), links: chosen.links?.slice(0, MOST_RINGS) },
      };
    }, [remarks, chosen, label, isFault]),
  );
  const show = (remark: Remark) => {
    const isWholeDistrict = !remark.nodes?.length && !remark.links?.length;
    const district = remark.districts?.find((number) => design.by_district.some((each) => each.number === number));
    choose(remark);
    districts.onChoose(isWholeDistrict ? district : undefined);
  };
  return { chosen, show };
}

function Outcomes({ today, ...props }: Props & { today: AuditReport }) {
  const { audit, chosen: design } = props;
  const outcomes = useMemo(() => outcomesOf(today.findings, audit.findings), [today, audit]);
  const { chosen, show } = usePlaces(props, audit.findings, t("Finding"), true);
  const columns: Column<Outcome>[] = [
    { title: t("Finding"), text: true, value: ({ finding }) => FINDING_NAMES[finding.kind] },
    { title: t("What and where"), text: true, prose: true, value: ({ finding }) => told(finding.message, finding) },
  ];
  if (audit.work.length > 0) {
    columns.unshift({
      title: t("In {design}", { design: design.id }),
      text: true,
      value: ({ fate }) => FATES[fate],
      show: ({ fate }) => <Flagged when={fate !== "mended"}>{FATES[fate]}</Flagged>,
    });
  }
  const summary = told(audit.summary, audit);
  return (
    <>
      <Summary finding={audit.work.length > 0 ? summary : t("Today: {summary}", { summary })} />
      {outcomes.length === 0 ? (
        <Empty icon={CircleCheck} title={t("Nothing is wrong with these districts")} />
      ) : (
        <Table
          label={t("Findings")}
          columns={columns}
          rows={outcomes}
          keyOf={(outcome) => outcomes.indexOf(outcome)}
          isChosen={({ finding }) => finding === chosen}
          onChoose={(_, { finding }) => show(finding)}
        />
      )}
    </>
  );
}

/** What is wrong today, and what the chosen design does about each thing. */
export function Findings(props: Props) {
  const { study, front, design } = props;
  const today = useQuery(designQuery(study.id, front.designs[0]?.key, front.revision));
  return (
    <Loaded query={today} what={t("the design")}>
      {({ audit }) => audit && <Outcomes key={design.key} {...props} today={audit} />}
    </Loaded>
  );
}

/** All that the chosen design changes against today. */
export function Work(props: Props) {
  const { work } = props.audit;
  const { chosen, show } = usePlaces(props, work, t("Changed|against today"), false);
  if (work.length === 0) return <Empty icon={CircleCheck} title={t("This is the network as it is today")} />;
  return (
    <Table<AuditWork, number>
      label={t("Changes against today")}
      columns={[{ title: t("Work"), text: true, prose: true, value: (each) => told(each.message, each) }]}
      rows={work}
      keyOf={(each) => work.indexOf(each)}
      isChosen={(each) => each === chosen}
      onChoose={(_, each) => show(each)}
    />
  );
}
