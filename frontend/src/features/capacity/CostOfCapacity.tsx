import { useMutation, useQueries, useQuery } from "@tanstack/react-query";
import { ChartSpline } from "lucide-react";

import { isActive, startStudy, studiesQuery, studyQuery } from "@/api/studies";
import { Figure } from "@/features/charts/Figure";
import { scatter } from "@/features/charts/scatter";
import { settingsOf } from "@/features/setup/districtsForm";
import { finished } from "@/features/setup/places";
import { SettingsBar, type ToolProps } from "@/features/setup/SettingsBar";
import { count, number, percent } from "@/lib/format";
import { navigate } from "@/lib/route";
import { Empty, Loaded, Loading } from "@/ui/State";

const PERCENTS = [60, 80, 90, 100, 110];
const LATEST_STUDIES = 100;

/** The cheapest design of each study that was made for a share of capacity. Studies otherwise alike are joined. */
export function CostOfCapacity(props: ToolProps) {
  const { network, draft } = props;
  const sweep = useMutation({
    mutationFn: async () => {
      for (const share of PERCENTS) {
        const settings = { ...finished(draft.settings), capacity: share / 100, objective: "cost" as const };
        await startStudy(network.id, settings, `Cost at ${share}% of capacity`);
      }
    },
  });
  const listed = useQuery(studiesQuery(network.id, 0, LATEST_STUDIES));
  const studies = listed.data?.items.filter(({ parameters }) => parameters.capacity != null) ?? [];
  const fronts = useQueries({ queries: studies.map(({ id }) => studyQuery(id)) });
  const points = fronts.flatMap(({ data }) => {
    const design = data?.front?.designs.toSorted((a, b) => a.metrics.cost - b.metrics.cost)[0];
    if (!data || !design) return [];
    const { capacity, ...rest } = settingsOf(data.study.parameters);
    const { cost, districts, meters, valves } = design.metrics;
    const figures = Object.entries({ Cost: cost, Districts: districts, Meters: meters, Valves: valves });
    const rows = [
      ["Share of capacity", percent(capacity ?? 0)],
      ...figures.map(([name, value]) => [name, number(value)]),
    ];
    return {
      x: (capacity ?? 0) * 100,
      y: cost,
      line: JSON.stringify(rest),
      tip: { title: data.study.name, rows },
      to: { network: network.id, study: data.study.id, design: design.key },
    };
  });
  const [running, failed] = [studies.filter(isActive), studies.filter(({ status }) => status === "failed")];
  const notes = [
    running.length > 0 && `${running.length} to come`,
    failed.length > 0 && `${failed.length} gave no design`,
  ];

  const chart = () => {
    if (points.length > 0) {
      return (
        <Figure
          label={["The cheapest design of each study; click one to open it", ...notes].filter(Boolean).join(" · ")}
          option={scatter({ x: "Share of capacity designed for (%)", y: "Cost", points, yFromZero: true })}
          onPick={(at) => points[at] && navigate(points[at].to)}
        />
      );
    }
    if (running.length > 0) return <Loading>Waiting for {count(running.length, "result")}…</Loading>;
    return (
      <Empty icon={ChartSpline} title={failed.length > 0 ? "No study gave a design" : "What does more capacity cost?"}>
        Each study for a share of capacity adds a point. The button starts them for {PERCENTS.join(", ")}%.
      </Empty>
    );
  };
  return (
    <>
      <SettingsBar
        {...props}
        names={["districts", "min_pressure"]}
        action={`Start ${PERCENTS.length} studies`}
        status={{ isPending: sweep.isPending || running.length > 0, error: sweep.error }}
        onSubmit={() => sweep.mutate()}
      />
      <Loaded query={listed} what="the studies">
        {chart}
      </Loaded>
    </>
  );
}
