import { useMutation, useQueries, useQuery } from "@tanstack/react-query";
import { ChartSpline } from "lucide-react";

import { isActive, startStudy, studiesQuery, studyQuery } from "@/api/studies";
import { Figure } from "@/features/charts/Figure";
import { scatter } from "@/features/charts/scatter";
import { metric } from "@/features/front/metrics";
import { placeholders, settingsOf } from "@/features/setup/forms";
import { finished } from "@/features/setup/places";
import { SettingsBar, type ToolProps } from "@/features/setup/SettingsBar";
import { percent } from "@/lib/format";
import { plural, t } from "@/lib/i18n";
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
        await startStudy(network.id, "districts", settings, t("Cost at {share}% of capacity", { share }));
      }
    },
  });
  const listed = useQuery(studiesQuery(network.id, 0, LATEST_STUDIES));
  const studies = listed.data?.items.filter(({ parameters }) => parameters.capacity != null) ?? [];
  const fronts = useQueries({ queries: studies.map(({ id }) => studyQuery(id)) });
  const points = fronts.flatMap(({ data }) => {
    const design = data?.front?.designs.toSorted((a, b) => a.metrics.cost - b.metrics.cost)[0];
    if (!data || !design) return [];
    const { capacity, ...rest } = settingsOf("districts", data.study.parameters);
    const figures = ["cost", "districts", "meters", "valves"]
      .map(metric)
      .map(({ title, write }) => [title, write(design.metrics)]);
    const rows = [[t("Share of capacity"), percent(capacity ?? 0)], ...figures];
    return {
      x: (capacity ?? 0) * 100,
      y: design.metrics.cost,
      line: JSON.stringify(rest),
      tip: { title: data.study.name, rows },
      to: { network: network.id, study: data.study.id, design: design.key },
    };
  });
  const [running, failed] = [studies.filter(isActive), studies.filter(({ status }) => status === "failed")];
  const notes = [
    running.length > 0 && t("{n} to come", { n: running.length }),
    failed.length > 0 && t("{n} gave no design", { n: failed.length }),
  ];

  const chart = () => {
    if (points.length > 0) {
      return (
        <Figure
          label={[t("The cheapest design of each study; click one to open it"), ...notes].filter(Boolean).join(" · ")}
          option={scatter({ x: t("Share of capacity designed for (%)"), y: t("Cost"), points, yFromZero: true })}
          onPick={(at) => points[at] && navigate(points[at].to)}
        />
      );
    }
    if (running.length > 0)
      return <Loading>{plural(running.length, "Waiting for {n} result…", "Waiting for {n} results…")}</Loading>;
    return (
      <Empty
        icon={ChartSpline}
        title={failed.length > 0 ? t("No study gave a design") : t("What does more capacity cost?")}
      >
        {t("Each study for a share of capacity adds a point. The button starts them for {shares}%.", {
          shares: PERCENTS.join(", "),
        })}
      </Empty>
    );
  };
  return (
    <>
      <SettingsBar
        {...props}
        names={["districts", "min_pressure"]}
        hints={placeholders(network, props.inspection, { ...draft.settings, objective: "cost" })}
        action={t("Start {n} studies", { n: PERCENTS.length })}
        status={{ isPending: sweep.isPending || running.length > 0, error: sweep.error }}
        onSubmit={() => sweep.mutate()}
      />
      <Loaded query={listed} what={t("the studies")}>
        {chart}
      </Loaded>
    </>
  );
}
