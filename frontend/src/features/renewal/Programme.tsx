import type { PipeRenewal, RenewalStep } from "@/api/types";
import type { DesignContext } from "@/features/design/tabs";
import { t } from "@/lib/i18n";
import { type Quantity, unit } from "@/lib/units";
import { type Column, numberColumn, Table } from "@/ui/Table";

import { figuresOf } from "./figures";

interface Row {
  step: RenewalStep;
  /** Absent at the start. */
  renewal?: PipeRenewal;
}

const ofPipe = (title: string, quantity: Quantity, name: "length_m" | "from_mm" | "to_mm", digits?: number) =>
  numberColumn<Row>(
    { title, unit: unit(quantity).symbol, value: ({ renewal }) => unit(quantity).show(renewal?.[name]) },
    digits ?? unit(quantity).digits,
  );

/** The ranked pipes, each with the state of the network once its step is done. */
export function Programme({ steps, chosen, onChoose, onLink }: DesignContext & { steps: readonly RenewalStep[] }) {
  const columns: Column<Row>[] = [
    { title: t("Step"), value: ({ step }) => step.step },
    { title: t("Pipe"), text: true, value: ({ renewal }) => renewal?.pipe ?? t("Start|of a programme") },
    ofPipe(t("Length"), "length", "length_m", 0),
    ofPipe(t("Old size"), "diameter", "from_mm"),
    ofPipe(t("New size"), "diameter", "to_mm"),
    numberColumn({ title: t("Cost"), value: ({ renewal }) => renewal?.cost }),
    ...figuresOf(steps).map(({ title, unit, digits, value }) =>
      numberColumn<Row>({ title, unit, value: ({ step }) => value(step) }, digits),
    ),
  ];
  return (
    <Table<Row>
      label={t("Programme")}
      columns={columns}
      reference={steps[0] && { step: steps[0] }}
      rows={steps.flatMap((step) => step.pipes.map((renewal) => ({ step, renewal })))}
      keyOf={({ step, renewal }) => `${step.step} ${renewal?.pipe ?? ""}`}
      isChosen={({ step }) => step.design === chosen.key}
      onChoose={({ step, renewal }) => {
        if (step.design) onChoose(step.design);
        if (renewal) onLink(renewal.pipe);
      }}
    />
  );
}
