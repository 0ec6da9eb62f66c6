import type { LoggerPreview } from "@/api/types";
import { t } from "@/lib/i18n";
import { Select } from "@/ui/Form";

import styles from "./Nights.module.css";

export type Choices = Record<string, string>;
type Options = [value: string, label: string][];

const plain = (answers: readonly string[]): Options => answers.map((answer) => [answer, answer.replace("m3", "m³")]);

/** Each choice's title, and its answers where the server need not give them. */
function choicesOf(preview: LoggerPreview): Record<string, [title: string, options?: Options]> {
  return {
    dates: [
      t("Order of dates"),
      [
        ["dmy", t("Day, month, year")],
        ["mdy", t("Month, day, year")],
        ["ymd", t("Year, month, day")],
      ],
    ],
    meter: [t("Column of meters")],
    flow: [t("Column of flows")],
    decimal: [
      t("Decimal mark"),
      [
        ["point", "1.5"],
        ["comma", "1,5"],
      ],
    ],
    flow_unit: [t("Unit"), plain(preview.known_units ?? [])],
    timezone: [t("Time zone"), plain([...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])])],
    zeros: [
      t("A whole day at 0"),
      [
        ["dead", t("The meter is dead")],
        ["shut", t("The pipe is shut")],
      ],
    ],
  };
}

/** The choices that a remark on the file invites, with what was taken meanwhile. */
function invitedBy({ flows, units = [] }: LoggerPreview): Choices {
  const codes = new Set(Object.values(flows?.messages ?? {}).map(({ code }) => code));
  return {
    ...(codes.has("nights.unit_assumed") && { flow_unit: units[0] ?? "" }),
    ...(codes.has("nights.utc_assumed") && { timezone: "UTC" }),
    ...(codes.has("nights.zero_meter") && { zeros: "dead" }),
  };
}

interface Props {
  preview: LoggerPreview;
  choices: Choices;
  onChange: (choices: Choices) => void;
}

/** Only what is asked, was assumed, or has been chosen already. */
export function LoggerChoices({ preview, choices, onChange }: Props) {
  const { question, answers = [] } = preview;
  const taken: Choices = { ...invitedBy(preview), ...(question && { [question]: "" }), ...choices };
  const shown = Object.entries(choicesOf(preview)).filter(([name]) => name in taken);
  if (shown.length === 0) return null;
  return (
    <div className={styles.choices}>
      {shown.map(([name, [title, options]]) => (
        <label key={name}>
          {title}
          <Select
            prompt={t("Choose…")}
            data-asked={question === name}
            options={options ?? plain(question === name ? answers : [taken[name] ?? ""])}
            value={taken[name] ?? ""}
            onChange={(answer) => onChange({ ...choices, [name]: answer })}
          />
        </label>
      ))}
    </div>
  );
}
