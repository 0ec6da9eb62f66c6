import { Star } from "lucide-react";

import type { Front, FrontDesign } from "@/api/types";
import { PRESENTATIONS } from "@/features/study/kinds";
import { digitsToTell } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Column, numberColumn, Table } from "@/ui/Table";

import { breaksOf, designsOf, shortName } from "./designs";
import styles from "./Front.module.css";
import { briefly, type Metric, metricsShown, withoutFullShare } from "./metrics";

export interface FrontProps {
  front: Front;
  chosen: FrontDesign;
  onChoose: (key: string) => void;
}

type Row = Pick<FrontDesign, "id" | "key" | "name" | "starred" | "metrics" | "breaks" | "messages">;

export function FrontTable({
  label = t("Designs"),
  front,
  designs = designsOf(front),
  metrics = withoutFullShare(metricsShown(front), designsOf(front)),
  chosen,
  onChoose,
}: FrontProps & { label?: string; designs?: FrontDesign[]; metrics?: Metric[] }) {
  const indicator = front.objectives.at(-1)?.metric;
  // The first design of an audit is the original, and needs no second row.
  const today = PRESENTATIONS[front.kind]?.startsFromToday ? front.designs[0] : undefined;
  const original = { metrics: front.original.metrics, id: t("Original"), key: "", name: null, starred: false };
  const columns: Column<Row>[] = [
    {
      title: t("Design"),
      text: true,
      value: ({ id }) => id,
      show: (row) => (
        <span
          className={styles.name}
          data-broken={!!row.breaks}
          title={[row.name, breaksOf(row)].filter(Boolean).join("\n")}
        >
          <span>{row === today && !row.name ? t("{id} · today", { id: shortName(row) }) : shortName(row)}</span>
          {row.starred && <Star role="img" aria-label={t("Starred")} />}
        </span>
      ),
    },
    ...metrics.map(briefly).map(({ name, title, unit, help, digits, value }) => {
      const all = front.designs.map(({ metrics }) => value(metrics));
      return numberColumn<Row>(
        { title, unit, help, value: ({ metrics }) => value(metrics) },
        name === indicator && digits > 1 ? digitsToTell(all, digits) : digits,
      );
    }),
  ];
  return (
    <Table<Row, string>
      label={label}
      columns={columns}
      rows={designs}
      reference={today ? undefined : original}
      keyOf={({ key }) => key}
      chosen={chosen.key}
      onChoose={onChoose}
    />
  );
}
