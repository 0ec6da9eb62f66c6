import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";

import { growthQuery } from "@/api/stress";
import type { GrowthReport, GrowthStep } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { DANGER } from "@/lib/colour";
import { percent, period, pressure } from "@/lib/format";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Button } from "@/ui/Button";
import { DockTools } from "@/ui/Dock";
import { type Column, numberColumn, Table } from "@/ui/Table";

import { addressOf, pressureColumn, untested } from "./columns";
import { AmountSetting, Summary, Tested } from "./parts";

const USUAL_PERCENT = 50;
const SHARES = [0, 0.2, 0.4, 0.6, 0.8, 1];

const growth = ({ factor }: GrowthStep) =>
  percent(factor - 1, Math.abs(factor * 100 - Math.round(factor * 100)) > 1e-6 ? 1 : 0);

const leastPressure = (strain: GrowthStep["after"]) => (strain?.impossible ? undefined : strain?.min_pressure_m);

const unfinished = ({ before, after }: GrowthStep) => before?.halts_s !== null || after?.halts_s !== null;

function remark({ before, after }: GrowthStep) {
  if (!before || !after) return t("EPANET cannot solve it");
  const worst = after.impossible ? after : before;
  return [
    before.halts_s !== null && t("The original halts at {time}.", { time: period(before.halts_s / 3600) }),
    after.halts_s !== null && t("The design halts at {time}.", { time: period(after.halts_s / 3600) }),
    worst.impossible && told(worst.impossible, worst),
  ]
    .filter(Boolean)
    .join(" ");
}

/** The greatest growth tried up to which one side has no more junctions short than it has today. */
function borne(steps: readonly GrowthStep[], side: "before" | "after") {
  const today = steps[0]?.[side]?.junctions_short ?? 0;
  const broken = steps.findIndex((step) => step[side]?.halts_s !== null || step[side].junctions_short > today);
  const last = steps.at(broken < 0 ? -1 : Math.max(broken - 1, 0));
  return `${broken < 0 ? "≥ " : ""}${last ? growth(last) : ""}`;
}

function Steps({ report: { steps, min_pressure_m, untested: left } }: { report: GrowthReport }) {
  const [factor, choose] = useState<number>();
  const firstWorse = steps.find(({ newly_short }) => newly_short.length > 0);
  const chosen = steps.find((step) => step.factor === factor) ?? firstWorse;
  useOverlay(
    useMemo(
      () =>
        chosen && {
          marks: [{ label: t("Short only in the design"), colour: DANGER, nodes: chosen.newly_short }],
          rings: chosen.after ? { label: t("Least pressure"), nodes: [chosen.after.junction] } : undefined,
        },
      [chosen],
    ),
  );
  const minimum = pressure(min_pressure_m);
  const help = t("Junctions that fall under {minimum}", { minimum });
  const columns: Column<GrowthStep>[] = [
    { title: t("Growth"), value: (step) => step.factor, show: growth },
    pressureColumn(t("Least before"), ({ before }) => leastPressure(before)),
    pressureColumn(t("Least after"), ({ after }) => leastPressure(after)),
    { title: t("At junction"), text: true, value: ({ after }) => after?.junction },
    numberColumn({ title: t("Short before"), help, value: ({ before }) => before?.junctions_short }),
    numberColumn({ title: t("Short after"), help, value: ({ after }) => after?.junctions_short }),
  ];
  if (steps.some(remark)) columns.push({ title: t("Remark"), text: true, prose: true, value: remark });
  return (
    <>
      <Summary
        finding={t("Growth that leaves no more junctions under {minimum}: {after}, against {before} in the original.", {
          minimum,
          after: borne(steps, "after"),
          before: borne(steps, "before"),
        })}
        caveats={[steps.some(unfinished) && t("Some runs did not finish."), untested(left)]}
      />
      <Table
        label={t("Demand growth")}
        columns={columns}
        rows={steps}
        keyOf={(step) => step.factor}
        chosen={chosen?.factor}
        onChoose={choose}
      />
    </>
  );
}

/** Pressures over the whole period as every demand grows alike. */
export function DemandGrowth(context: DesignContext) {
  const [most, setMost] = useState<number | null>(USUAL_PERCENT);
  const [asked, ask] = useState(USUAL_PERCENT);
  const factors = SHARES.map((share) => 1 + (share * asked) / 100);
  const query = useQuery(growthQuery(addressOf(context), { factors }));
  return (
    <>
      <DockTools onSubmit={() => ask(most ?? USUAL_PERCENT)}>
        <AmountSetting label={t("Growth up to (%)")} required value={most} min={1} max={900} onChange={setMost} />
        <Button type="submit">{t("Test")}</Button>
      </DockTools>
      <Tested query={query}>{(report) => <Steps report={report} />}</Tested>
    </>
  );
}
