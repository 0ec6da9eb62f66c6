import type { OptimizerRun, PressureReport } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { choiceName } from "@/features/setup/wording";
import { curves, Pair } from "@/features/study/charts";
import { seriesColour } from "@/lib/colour";
import { amount, number, titled } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Swatch } from "@/ui/Swatch";
import { type Column, numberColumn, Table } from "@/ui/Table";

/** The optimisers' tries at the same valves: what each saved, and how fast it got there. */
export function Optimisers({ optimizers: runs = [], compared_valves: valves = [] }: PressureReport) {
  const colourOf = (run: OptimizerRun) => seriesColour(runs.indexOf(run));
  const saved = ({ leakage_saved }: OptimizerRun) => leakage_saved && leakage_saved * 100;
  const columns: Column<OptimizerRun>[] = [
    {
      title: t("Optimizer"),
      text: true,
      value: ({ optimizer }) => choiceName(optimizer),
      show: (run) => <Swatch colour={colourOf(run)}>{choiceName(run.optimizer)}</Swatch>,
    },
    numberColumn({ title: t("Runs"), help: t("Whole-period runs of EPANET"), value: ({ evaluations }) => evaluations }),
    {
      title: t("Saved|water"),
      unit: "%",
      value: saved,
      show: (run) => (run.leakage_saved === null ? t("None valid") : number(saved(run), 2)),
    },
  ];
  const lines = runs.map((run) => {
    // The best so far holds until the optimiser's last run.
    const end = run.curve.slice(-1).map(([, leakage]) => [run.evaluations, leakage] as const);
    return {
      name: choiceName(run.optimizer),
      colour: colourOf(run),
      points: [...run.curve, ...end].map(([evaluations, leakage]) => ({
        x: Math.max(evaluations, 1),
        y: unit("daily_volume").show(leakage),
        tip: {
          title: plural(evaluations, "{n} run", "{n} runs"),
          rows: [[t("Leakage"), amount("daily_volume", leakage)]],
        },
      })),
    };
  });
  const title = plural(valves.length, "Least leakage found, {n} valve", "Least leakage found, {n} valves");
  return (
    <Pair>
      <Table label={t("Optimizers")} columns={columns} rows={runs} keyOf={({ optimizer }) => optimizer} />
      <Figure label={titled(title, "daily_volume")} option={curves({ x: t("Runs"), y: "", lines, logX: true })} />
    </Pair>
  );
}
