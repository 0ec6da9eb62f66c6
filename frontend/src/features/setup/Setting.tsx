import { type ComponentProps, useId, useState } from "react";

import { choiceName, unitOf, valueIn } from "./districtsForm";
import type { Parameter } from "./parameters";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";

interface NumberProps extends Omit<ComponentProps<"input">, "value" | "onChange"> {
  value: number | null | undefined;
  onChange: (value: number | null) => void;
}

export function NumberInput({ value, onChange, ...input }: NumberProps) {
  return (
    <input
      type="number"
      step="any"
      value={value ?? ""}
      onChange={({ target }) => onChange(target.value === "" ? null : target.valueAsNumber)}
      {...input}
    />
  );
}

interface Props {
  parameter: Parameter;
  draft: Draft;
  placeholder?: string;
}

function Control({ id, parameter, draft, placeholder }: Props & { id: string }) {
  const { name, title, control, choices, min, max, initial } = parameter;
  const value = valueIn(draft.settings, name);
  const set = (next: unknown) => draft.change({ [name]: next });
  const common = { id, "aria-describedby": `${id}-help` };
  if (control === "switch") {
    return <input {...common} type="checkbox" checked={!!(value ?? initial)} onChange={(e) => set(e.target.checked)} />;
  }
  if (control === "choice") {
    return (
      <select {...common} value={(value ?? initial ?? "") as string} onChange={(e) => set(e.target.value || null)}>
        {initial === undefined && <option value="">Automatic</option>}
        {choices.map((choice) => (
          <option key={choice} value={choice}>
            {choiceName(choice)}
          </option>
        ))}
      </select>
    );
  }
  if (control === "range") {
    const [low = null, high = null] = (value ?? []) as (number | null)[];
    const limits = { min, max, required: value !== undefined };
    return (
      <span className={styles.range}>
        <NumberInput {...common} {...limits} placeholder="Least" value={low} onChange={(low) => set([low, high])} />
        <NumberInput
          {...limits}
          aria-label={`${title}, greatest`}
          placeholder="Most"
          value={high}
          onChange={(high) => set([low, high])}
        />
      </span>
    );
  }
  return <Amount {...common} parameter={parameter} value={value as number} placeholder={placeholder} onChange={set} />;
}

/** The draft drops a number that equals its default, but the field must keep it: 0 is on the way to 0.5. */
function Amount({ parameter, value, placeholder, onChange, ...input }: NumberProps & { parameter: Parameter }) {
  const { control, min, max, initial } = parameter;
  const [typed, setTyped] = useState<number | null>(null);
  return (
    <NumberInput
      {...input}
      min={min}
      max={max}
      step={control === "integer" ? 1 : "any"}
      placeholder={typeof initial === "number" ? String(initial) : (placeholder ?? "None")}
      value={value ?? (typed === initial ? typed : null)}
      onChange={(next) => {
        setTyped(next);
        onChange(next);
      }}
    />
  );
}

/** One setting that is typed, chosen or ticked. `compact` leaves its help to a tooltip. */
export function Setting({ compact, ...props }: Props & { compact?: boolean }) {
  const id = useId();
  const { name, title, help } = props.parameter;
  const unit = unitOf(name, props.draft.settings);
  return (
    <div className={compact ? styles.compact : styles.row} title={compact ? help : undefined}>
      <label htmlFor={id}>
        {title}
        {unit && name !== "hours" && <span> ({unit})</span>}
      </label>
      <Control id={id} {...props} />
      <small id={`${id}-help`} hidden={compact}>
        {help}
      </small>
    </div>
  );
}
