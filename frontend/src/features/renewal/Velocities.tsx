import type { VelocityComparison, VelocityThreshold } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { BASE, categoryAxis, type Option, tooltip, valueAxis } from "@/features/charts/parts";
import type { DesignContext } from "@/features/design/tabs";
import { css, NEUTRAL, seriesColour } from "@/lib/colour";
import { amount, number, signed, titled } from "@/lib/format";
import { figure, t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { unit } from "@/lib/units";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

type Row = VelocityThreshold;

const change = (title: string, name: "least_m" | "mean_m" | "greatest_m"): Column<Row> => {
  const value = ({ pressure_change }: Row) => unit("pressure").show(pressure_change?.[name]);
  const help = t("In each junction’s lowest pressure, after less before");
  return { title, help, unit: unit("pressure").symbol, value, show: (row) => signed(value(row), 2) };
};

/** What each threshold takes and gives. A row that has a design opens it. */
export function Thresholds({ velocity, chosen, onChoose }: DesignContext & { velocity: VelocityComparison }) {
  const [speed, length] = [unit("velocity"), unit("length")];
  const columns: Column<Row>[] = [
    numberColumn({ title: t("Threshold"), unit: speed.symbol, value: (row) => speed.show(row.threshold_m_per_s) }, 2),
    numberColumn({ title: t("Pipes"), value: ({ pipes }) => pipes }),
    numberColumn({ title: t("Length"), unit: length.symbol, value: ({ length_m }) => length.show(length_m) }),
    amountColumn("money", { title: t("Cost"), value: ({ cost }) => cost }),
    numberColumn({ title: t("Resilience"), value: ({ resilience }) => resilience }, 4),
    change(t("Minimum change"), "least_m"),
    change(t("Mean change"), "mean_m"),
    change(t("Maximum change"), "greatest_m"),
  ];
  if (velocity.thresholds.some(({ fault }) => fault)) {
    columns.push({ title: t("Remark"), text: true, prose: true, value: (row) => told(row.fault, row) });
  }
  return (
    <Table
      label={t("Thresholds")}
      columns={columns}
      rows={velocity.thresholds}
      keyOf={(row) => row.threshold_m_per_s}
      isChosen={({ design }) => design === chosen.key}
      onChoose={(_, { design }) => onChoose(design ?? chosen.key)}
    />
  );
}

/** How many pipes run how fast, before and after reinforcing at each threshold. */
export function Histograms({ velocity: { bins_m_per_s, before, thresholds } }: { velocity: VelocityComparison }) {
  const edges = bins_m_per_s.map((edge) => figure(Number(unit("velocity").show(edge).toPrecision(2))));
  const bins = edges.map((edge, at) => (at + 1 < edges.length ? `${edge}–${edges[at + 1] ?? ""}` : `≥ ${edge}`));
  const sets = [
    { name: t("Original"), colour: NEUTRAL, counts: before },
    ...thresholds.flatMap(({ threshold_m_per_s, histogram }, at) =>
      histogram ? { name: amount("velocity", threshold_m_per_s), colour: seriesColour(at), counts: histogram } : [],
    ),
  ];
  const option: Option = {
    ...BASE,
    tooltip: tooltip("axis", (at) => ({
      title: `${bins[at] ?? ""} ${unit("velocity").symbol}`,
      rows: sets.map(({ name, counts }) => [name, number(counts[at])]),
    })),
    xAxis: categoryAxis(titled(t("Maximum velocity"), "velocity"), bins),
    yAxis: { ...valueAxis(t("Pipes")), minInterval: 1 },
    series: sets.map(({ colour, counts }) => ({
      type: "bar",
      // The few fast pipes are the point, so a bar of one must show beside a bar of thousands.
      data: counts.map((count) => count || null),
      barMinHeight: 3,
      barGap: "8%",
      itemStyle: { color: css(colour) },
    })),
  };
  return (
    <Figure label={t("Pipes by velocity")} keys={sets.map(({ name, colour }) => [name, colour])} option={option} />
  );
}
