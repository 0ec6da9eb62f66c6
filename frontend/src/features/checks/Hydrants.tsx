import { useQuery } from "@tanstack/react-query";
import { CircleSlash } from "lucide-react";
import { useMemo, useState } from "react";

import { fireMarginsQuery } from "@/api/stress";
import type { FireMargins, HydrantMargins } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { marginText } from "@/features/map/fire";
import type { MapNode } from "@/features/map/geometry";
import { useOverlay } from "@/features/map/overlay";
import { addressOf, districtColumn } from "@/features/stress/columns";
import { Flagged, Summary, Tested } from "@/features/stress/parts";
import { amount, pressure } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { adjust, useRoute } from "@/lib/route";
import { Segmented } from "@/ui/Segmented";
import { Empty } from "@/ui/State";
import { type Column, Table } from "@/ui/Table";

/** A city has thousands. The map shows them all. */
const MOST_ROWS = 200;
const MARGIN_HELP = t(
  "In a fire, the lesser of the hydrant’s pressure over the residual and the lowest pressure of any customer",
);

function findingOf({ before, after, hydrants, flow_lps, residual_m }: FireMargins) {
  return t("{after} of {all} hydrants give {flow} at {residual}, against {before} in the original.", {
    after: (after ?? before).passing,
    before: before.passing,
    all: hydrants,
    flow: amount("flow", flow_lps),
    residual: pressure(residual_m),
  });
}

function MapChoice() {
  const { colour } = useRoute();
  const options = [
    { value: "fire-before", label: t("Before") },
    { value: "fire", label: t("After") },
  ];
  return (
    <Segmented
      label={t("Fire margin on the map")}
      options={options}
      value={colour ?? "fire"}
      onChange={(colour) => adjust({ colour })}
    />
  );
}

function Margins({ margins, ...context }: DesignContext & { margins: FireMargins }) {
  const { before, lost } = margins;
  const after = margins.after ?? before;
  const [chosen, choose] = useState<string>();
  useOverlay(
    useMemo(() => {
      if (chosen !== undefined) return { rings: { nodes: [chosen] } };
      return lost.length > 0 ? { rings: { label: t("Fire flow lost"), nodes: lost } } : undefined;
    }, [chosen, lost]),
  );
  if (margins.hydrants === 0) return <Empty icon={CircleSlash} title={t("This network has no hydrant")} />;

  const isLost = new Set(lost);
  const marginAt = ({ margins_m }: HydrantMargins, { index }: MapNode) => margins_m[index] ?? 0;
  const failedAlready = (node: MapNode) => marginAt(before, node) < 0 && marginAt(after, node) < 0;
  const outcome = (node: MapNode) => {
    if (isLost.has(node.id)) return t("Now fails");
    if (marginAt(after, node) >= 0) return marginAt(before, node) < 0 ? t("Now passes") : t("Passes");
    return failedAlready(node) ? t("Failed already") : t("Within the allowance");
  };
  const rank = (node: MapNode) => (isLost.has(node.id) ? -1 : Number(failedAlready(node)));
  const rows = context.geometry.nodes
    .filter(({ index }) => before.margins_m[index] != null)
    .sort((a, b) => rank(a) - rank(b) || marginAt(after, a) - marginAt(after, b))
    .slice(0, MOST_ROWS);
  const marginColumn = (title: string, side: HydrantMargins): Column<MapNode> => ({
    title,
    help: MARGIN_HELP,
    value: (node) => marginAt(side, node),
    show: ({ index }) => marginText(side, index),
  });
  const columns: Column<MapNode>[] = [
    { title: t("Hydrant"), text: true, value: ({ id }) => id },
    ...districtColumn<MapNode>(context, ({ index }) => context.design.districts[index] ?? null),
    {
      title: t("Outcome"),
      text: true,
      value: outcome,
      show: (node) => <Flagged when={isLost.has(node.id)}>{outcome(node)}</Flagged>,
    },
    marginColumn(t("Margin before"), before),
    marginColumn(t("Margin after"), after),
  ];
  const own = Object.keys(margins.own_flows_lps).length;
  const caveats = [
    own > 0 && plural(own, "{n} has a flow of its own.", "{n} have flows of their own."),
    !margins.enforced && t("This design was not held to fire flow."),
    margins.hydrants > MOST_ROWS && t("The table has the {n} most at risk.", { n: MOST_ROWS }),
  ];
  return (
    <>
      <Summary finding={findingOf(margins)} caveats={caveats}>
        <MapChoice />
      </Summary>
      <Table
        label={t("Hydrants")}
        columns={columns}
        rows={rows}
        keyOf={({ id }) => id}
        chosen={chosen}
        onChoose={choose}
      />
    </>
  );
}

/** The fire margin of the hydrants before and after: those that the design loses, then the narrowest that pass. */
export function Hydrants(context: DesignContext) {
  const query = useQuery(fireMarginsQuery(addressOf(context)));
  return <Tested query={query}>{(margins) => <Margins {...context} margins={margins} />}</Tested>;
}
