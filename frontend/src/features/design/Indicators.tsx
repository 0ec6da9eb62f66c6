import { FrontTable, type FrontProps } from "@/features/front/FrontTable";
import { ALL_METRICS, type Metric } from "@/features/front/metrics";
import { signed } from "@/lib/format";
import { type Column, Table } from "@/ui/Table";

export function IndicatorsOfOne({ front: { original }, chosen }: FrontProps) {
  const change = ({ value }: Metric) => {
    const [before, after] = [value(original.metrics), value(chosen.metrics)];
    return before === null || after === null ? null : after - before;
  };
  const columns: Column<Metric>[] = [
    { title: "Indicator", text: true, value: ({ title }) => title },
    { title: "Original", value: ({ value }) => value(original.metrics), show: ({ write }) => write(original.metrics) },
    {
      title: `Design ${chosen.id}`,
      value: ({ value }) => value(chosen.metrics),
      show: ({ write }) => <strong>{write(chosen.metrics)}</strong>,
    },
    { title: "Change", value: change, show: (metric) => signed(change(metric), metric.digits) },
    { title: "Meaning", text: true, prose: true, value: ({ help }) => help },
  ];
  return <Table label="Indicators" columns={columns} rows={ALL_METRICS} keyOf={({ name }) => name} />;
}

export function IndicatorsOfAll(props: FrontProps) {
  return <FrontTable label="Indicators of all designs" metrics={ALL_METRICS} {...props} />;
}
