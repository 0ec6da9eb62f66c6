import { useState } from "react";

import type { Choices } from "@/api/records";
import type { RecordPreview } from "@/api/types";
import { AmountInput } from "@/lib/AmountInput";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Button } from "@/ui/Button";
import { Form, Select } from "@/ui/Form";

import styles from "./Records.module.css";

const MOST_WITHIN_M = 10_000;

const TITLES: Partial<Record<string, string>> = {
  layer: t("Layer|of a GIS"),
  sheet: t("Sheet"),
  node: t("Column of ids"),
  link: t("Column of ids"),
  district: t("District named by"),
  count: t("Connections counted by"),
  decimal: t("Decimal mark"),
};

function answerName(choice: string, answer: string): string {
  if (choice === "decimal") return answer === "comma" ? "1.234,5" : "1,234.5";
  if (answer !== "none") return answer;
  return choice === "count" ? t("One for each row") : t("Its number in the file");
}

interface Props {
  preview: RecordPreview;
  onChoose: (choices: Choices) => void;
}

function Within({ metres, onChoose }: { metres: number; onChoose: Props["onChoose"] }) {
  const [typed, setTyped] = useState<number | null>(metres);
  return (
    <Form className={styles.within} onSubmit={() => onChoose({ within: String(typed) })}>
      <label className={styles.choice}>
        {titled(t("Distance to a pipe"), "length")}
        <AmountInput required value={typed} min={0.1} max={MOST_WITHIN_M} unit={unit("length")} onChange={setTyped} />
      </label>
      {typed !== metres && <Button type="submit">{t("Match again")}</Button>}
    </Form>
  );
}

/** How the file was read, wherever it could have been read otherwise. */
export function Reading({ preview: { choices = [], match }, onChoose }: Props) {
  const open = choices.filter(({ answer, answers }) => answer === null || answers.length > 1);
  return (
    <>
      {open.map(({ name, answer, answers }) => (
        <label key={name} className={styles.choice}>
          {TITLES[name] ?? name}
          <Select
            value={answer ?? ""}
            prompt={t("Choose…")}
            options={answers.map((each) => [each, answerName(name, each)])}
            onChange={(chosen) => onChoose({ [name]: chosen })}
          />
        </label>
      ))}
      {match?.within_m != null && <Within key={match.within_m} metres={match.within_m} onChoose={onChoose} />}
    </>
  );
}
