import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";

import { inletsQuery } from "@/api/stress";
import type { InletLoss, InletReport } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { DANGER, seriesColour } from "@/lib/colour";
import { flow } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

import { addressOf, districtColumn, untested } from "./columns";
import { Flagged, Summary, Tested } from "./parts";

const hurts = ({ after }: InletLoss) => after?.junctions_short !== 0;
const isMended = ({ remedy }: InletLoss) => remedy?.left.junctions_short === 0;

function advice(loss: InletLoss) {
  if (!loss.after) return t("EPANET cannot solve it");
  if (!hurts(loss)) return t("None needed");
  if (!loss.remedy) return t("No closed valve helps");
  const valves = loss.remedy.valves.join(", ");
  if (isMended(loss)) return t("Open {valves}", { valves });
  const { unmet_lps, junctions_short } = loss.remedy.left;
  if (unmet_lps >= 0.1) return t("Open {valves}; {flow} stays unmet", { valves, flow: flow(unmet_lps) });
  return plural(junctions_short, "Open {valves}; {n} stays short", "Open {valves}; {n} stay short", {
    valves,
  });
}

function Losses({ report: { losses, untested: left }, ...context }: DesignContext & { report: InletReport }) {
  const [link, choose] = useState<string>();
  const chosen = losses.find((loss) => loss.link === link) ?? losses[0];
  useOverlay(
    useMemo(
      () =>
        chosen && {
          marks: [
            { label: t("Short of pressure"), colour: DANGER, pixels: 7, nodes: chosen.short },
            { label: t("Valve to open"), colour: seriesColour(2), pixels: 12, links: chosen.remedy?.valves },
          ],
          rings: { label: t("Lost inlet"), links: [chosen.link] },
        },
      [chosen],
    ),
  );
  const help = t("Junctions that are cut off, or fall under their least allowed pressure");
  const columns: Column<InletLoss>[] = [
    { title: t("Lost inlet"), text: true, value: (loss) => loss.link },
    ...districtColumn<InletLoss>(context, ({ district }) => district),
    numberColumn({ title: t("Short before"), help, value: ({ before }) => before?.junctions_short }),
    numberColumn({ title: t("Short after"), help, value: ({ after }) => after?.junctions_short }),
    amountColumn("flow", { title: t("Unmet demand"), value: ({ after }) => after?.unmet_lps }),
    {
      title: t("Remedy"),
      text: true,
      value: advice,
      show: (loss) => <Flagged when={hurts(loss) && !isMended(loss)}>{advice(loss)}</Flagged>,
    },
  ];
  const counts = { all: losses.length, hurting: losses.filter(hurts).length, mended: losses.filter(isMended).length };
  return (
    <>
      <Summary
        finding={
          counts.hurting > 0
            ? t(
                "Inlets whose loss at the peak leaves junctions short: {hurting} of {all}. Opening valves mends {mended}.",
                counts,
              )
            : t("The design can lose any one of these inlets at the peak of demand.")
        }
        caveats={[untested(left)]}
      />
      <Table
        label={t("Lost inlets")}
        columns={columns}
        rows={losses}
        keyOf={(loss) => loss.link}
        chosen={chosen?.link}
        onChoose={choose}
      />
    </>
  );
}

/** What the loss of each inlet does, and which valves to open then. */
export function LostInlets(context: DesignContext) {
  const query = useQuery(inletsQuery(addressOf(context)));
  return <Tested query={query}>{(report) => <Losses {...context} report={report} />}</Tested>;
}
