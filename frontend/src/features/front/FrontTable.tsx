import type { Front, FrontDesign } from "@/api/types";
import { type Column, numberColumn, Table } from "@/ui/Table";

import { metricsShown } from "./metrics";

export interface FrontProps {
  front: Front;
  chosen: FrontDesign;
  onChoose: (key: string) => void;
}

export function FrontTable({ front, chosen, onChoose }: FrontProps) {
  const columns: Column<FrontDesign>[] = [
    { title: "Design", text: true, value: ({ id }) => id },
    ...metricsShown(front.objectives).map(({ title, unit, help, digits, value }) =>
      numberColumn<FrontDesign>({ title, unit, help, value: ({ metrics }) => value(metrics) }, digits),
    ),
  ];
  return (
    <Table
      label="Designs"
      columns={columns}
      rows={front.designs}
      reference={{ ...front.original, id: "Original", key: "" }}
      keyOf={({ key }) => key}
      chosen={chosen.key}
      onChoose={({ key }) => onChoose(key)}
    />
  );
}
