import type { PipeRenewal, RenewalStep } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { t } from "@/lib/i18n";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

import { figuresOf } from "./figures";

interface Row {
  step: RenewalStep;
  /** Absent at the start. */
  renewal?: PipeRenewal;
}

/** The ranked pipes, each with the state of the network once its step is done. */
export function Programme({ steps, chosen, onChoose, onLink }: DesignContext & { steps: readonly RenewalStep[] }) {
  const columns: Column<Row>[] = [
    { title: t("Step"), value: ({ step }) => step.step },
    { title: t("Pipe"), text: true, value: ({ renewal }) => renewal?.pipe ?? t("Start|of a programme") },
    amountColumn("length", { title: t("Length"), value: ({ renewal }) => renewal?.length_m }, -1),
    amountColumn("diameter", { title: t("Old size"), value: ({ renewal }) => renewal?.from_mm }),
    amountColumn("diameter", { title: t("New size"), value: ({ renewal }) => renewal?.to_mm }),
    amountColumn("money", { title: t("Cost"), value: ({ renewal }) => renewal?.cost }),
    ...figuresOf(steps).map(({ title, unit, digits, value }) =>
      numberColumn<Row>({ title, unit, value: ({ step }) => value(step) }, digits),
    ),
  ];
  return (
    <Table<Row, string>
      label={t("Programme")}
      columns={columns}
      reference={steps[0] && { step: steps[0] }}
      rows={steps.flatMap((step) => step.pipes.map((renewal) => ({ step, renewal })))}
      keyOf={({ step, renewal }) => `${step.step} ${renewal?.pipe ?? ""}`}
      isChosen={({ step }) => step.design === chosen.key}
      onChoose={(_, { step, renewal }) => {
        if (step.design) onChoose(step.design);
        if (renewal) onLink(renewal.pipe);
      }}
    />
  );
}
