import type { ComponentProps, SyntheticEvent } from "react";

import styles from "./Form.module.css";

/** A form that is handled in the browser. Its submission does not reach a form from which its dialog was opened. */
export function Form({ onSubmit, ...form }: Omit<ComponentProps<"form">, "onSubmit"> & { onSubmit: () => void }) {
  const submit = (event: SyntheticEvent) => {
    event.preventDefault();
    event.stopPropagation();
    onSubmit();
  };
  return <form {...form} onSubmit={submit} />;
}

interface SelectProps extends Omit<ComponentProps<"select">, "onChange"> {
  options: readonly (readonly [value: string, label: string])[];
  /** Stands in for the value until one is chosen. */
  prompt?: string;
  onChange: (value: string) => void;
}

export function Select({ options, prompt, onChange, ...select }: SelectProps) {
  return (
    <select {...select} onChange={({ target }) => onChange(target.value)}>
      {prompt && !select.value && <option value="">{prompt}</option>}
      {options.map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

interface InputProps extends Omit<ComponentProps<"input">, "onChange"> {
  onChange: (text: string) => void;
}

/** A labelled field for text. */
export function Field({ label, onChange, ...input }: InputProps & { label: string }) {
  return (
    <label className={styles.field}>
      <span>{label}</span>
      <input {...input} onChange={({ target }) => onChange(target.value)} />
    </label>
  );
}
