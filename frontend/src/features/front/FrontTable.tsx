import type { Front, FrontDesign } from "@/api/types";
import { digitsToTell } from "@/lib/format";
import { type Column, numberColumn, Table } from "@/ui/Table";

import { type Metric, metricsShown } from "./metrics";

export interface FrontProps {
  front: Front;
  chosen: FrontDesign;
  onChoose: (key: string) => void;
}

export function FrontTable({
  label = "Designs",
  front,
  metrics = metricsShown(front.objectives),
  chosen,
  onChoose,
}: FrontProps & { label?: string; metrics?: Metric[] }) {
  const indicator = front.objectives.at(-1)?.metric;
  const columns: Column<FrontDesign>[] = [
    { title: "Design", text: true, value: ({ id }) => id },
    ...metrics.map(({ name, title, unit, help, digits, value }) =>
      numberColumn<FrontDesign>(
        { title, unit, help, value: ({ metrics }) => value(metrics) },
        name === indicator
          ? digitsToTell(
              front.designs.map(({ metrics }) => value(metrics)),
              digits,
            )
          : digits,
      ),
    ),
  ];
  return (
    <Table
      label={label}
      columns={columns}
      rows={front.designs}
      reference={{ ...front.original, id: "Original", key: "" }}
      keyOf={({ key }) => key}
      isChosen={({ key }) => key === chosen.key}
      onChoose={({ key }) => onChoose(key)}
    />
  );
}
