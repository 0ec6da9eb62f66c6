import type { Metrics } from "@/api/types";
import { type Metric, metricsOf, titleOf } from "@/features/front/metrics";
import { number, signed } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Column, Table } from "@/ui/Table";

interface Named {
  name: string;
  metrics: Metrics;
}

interface Props {
  /** The design at hand, and what it is measured against. */
  design: Named;
  against: Named;
  /** A short list, shown without the meanings. */
  only?: readonly Metric[];
}

export function Indicators({ design, against, only }: Props) {
  const change = ({ value }: Metric) => {
    const [before, after] = [value(against.metrics), value(design.metrics)];
    return before === null || after === null ? null : after - before;
  };
  // A short list has little room, and names each unit once.
  const write = (metric: Metric, { metrics }: Named) =>
    only ? number(metric.value(metrics), metric.digits) : metric.write(metrics);
  const columns: Column<Metric>[] = [
    { title: t("Indicator"), text: true, prose: !only, value: (metric) => (only ? titleOf(metric) : metric.title) },
    {
      title: design.name,
      value: ({ value }) => value(design.metrics),
      show: (metric) => <strong>{write(metric, design)}</strong>,
    },
    { title: against.name, value: ({ value }) => value(against.metrics), show: (metric) => write(metric, against) },
    { title: t("Difference"), value: change, show: (metric) => signed(change(metric), metric.digits) },
    {
      title: t("Meaning"),
      text: true,
      prose: true,
      value: ({ help }) => help,
      show: ({ help }) => <small>{help}</small>,
    },
  ];
  return (
    <Table
      label={only ? t("Main indicators") : t("Indicators")}
      columns={only ? columns.slice(0, -1) : columns}
      rows={only ?? metricsOf([design, against])}
      keyOf={({ name }) => name}
    />
  );
}
