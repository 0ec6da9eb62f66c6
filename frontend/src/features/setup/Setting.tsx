import { useId, useState } from "react";

import { AmountInput, type AmountProps } from "@/lib/AmountInput";
import { t } from "@/lib/i18n";
import { asTyped, typed } from "@/lib/typing";
import { Select } from "@/ui/Form";

import { valueIn } from "./forms";
import { NumbersInput } from "./NumbersInput";
import type { Parameter } from "./parameters";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";
import { choiceName, helpFor, unitFor } from "./wording";

interface Props {
  parameter: Parameter;
  draft: Draft;
  /** What the field comes to when it is empty: words, or a number in the API's unit. */
  placeholder?: string | number;
}

/** The draft drops a number that equals its default, but the field must keep it: 0 is on the way to 0.5. */
function Amount({ initial, value, onChange, ...input }: AmountProps & { initial: unknown }) {
  const [last, setLast] = useState<number | null>(null);
  return (
    <AmountInput
      {...input}
      value={value ?? (last === initial ? last : null)}
      onChange={(next) => {
        setLast(next);
        onChange(next);
      }}
    />
  );
}

function Control({ id, parameter, draft, placeholder }: Props & { id: string }) {
  const { name, title, control, choices, min, max, initial } = parameter;
  const value = valueIn(draft.settings, name);
  const set = (next: unknown) => draft.change({ [name]: next });
  const common = { id, "aria-describedby": `${id}-help` };
  if (control === "switch") {
    return <input {...common} type="checkbox" checked={!!(value ?? initial)} onChange={(e) => set(e.target.checked)} />;
  }
  if (control === "text") {
    return (
      <input
        {...common}
        type="text"
        maxLength={max}
        value={(value ?? "") as string}
        onChange={(e) => set(e.target.value || null)}
      />
    );
  }
  if (control === "choice") {
    const options = choices.map((choice): [string, string] => [choice, choiceName(choice)]);
    if (initial === undefined) options.unshift(["", t("Automatic")]);
    const chosen = (value ?? initial ?? "") as string;
    return <Select {...common} options={options} value={chosen} onChange={(choice) => set(choice || null)} />;
  }
  const unit = unitFor(name, draft.settings);
  if (control === "range") {
    const [low = null, high = null] = (value ?? []) as (number | null)[];
    const limits = { min, max, unit, step: parameter.whole ? (1 as const) : undefined, required: value !== undefined };
    return (
      <span className={styles.range}>
        <AmountInput
          {...common}
          {...limits}
          placeholder={t("Least")}
          value={low}
          onChange={(low) => set([low, high])}
        />
        <AmountInput
          {...limits}
          aria-label={t("{title}, maximum", { title })}
          placeholder={t("Most")}
          value={high}
          onChange={(high) => set([low, high])}
        />
      </span>
    );
  }
  const defaults = [initial ?? []].flat() as number[];
  const hint = (defaults.length > 0 ? defaults : [placeholder ?? t("None|setting")])
    .map((part) => (typeof part === "number" ? typed(asTyped(part, unit, 4)) : part))
    .join("; ");
  const field = { ...common, unit, placeholder: hint, onChange: set };
  if (control === "numbers")
    return <NumbersInput {...field} initial={defaults} value={value as number[] | undefined} />;
  const step = control === "integer" ? 1 : "any";
  return <Amount {...field} min={min} max={max} step={step} initial={initial} value={value as number} />;
}

/** One setting that is typed, chosen or ticked. `compact` leaves its help to a tooltip. */
export function Setting({ compact, ...props }: Props & { compact?: boolean }) {
  const id = useId();
  const { name, title } = props.parameter;
  const help = helpFor(props.parameter, props.draft.settings);
  const unit = unitFor(name, props.draft.settings);
  return (
    <div className={compact ? styles.compact : styles.row} title={compact ? help : undefined}>
      <label htmlFor={id}>
        {title}
        {unit && name !== "hours" && <span> ({unit.symbol})</span>}
      </label>
      <Control id={id} {...props} />
      <small id={`${id}-help`} hidden={compact}>
        {help}
      </small>
    </div>
  );
}

/** A setting that takes any number of its choices. */
export function ChoicesSetting({ parameter: { name, title, help, choices }, draft }: Props) {
  const chosen = (valueIn(draft.settings, name) ?? []) as string[];
  const toggle = (choice: string) =>
    draft.change({ [name]: choices.filter((one) => chosen.includes(one) !== (one === choice)) });
  return (
    <div className={styles.row} data-wide role="group" aria-label={title}>
      <strong>{title}</strong>
      <small>{help}</small>
      <div className={styles.choices}>
        {choices.map((choice) => (
          <label key={choice}>
            <input type="checkbox" checked={chosen.includes(choice)} onChange={() => toggle(choice)} />
            {choiceName(choice)}
          </label>
        ))}
      </div>
    </div>
  );
}
