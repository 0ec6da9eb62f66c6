import { useId, useState } from "react";

import { FormDialog } from "@/ui/Dialog";

import { choiceName, obstacleTo, PARAMETERS } from "./districtsForm";
import { type Draft, draftOf, type Parameter, valuesOf } from "./parameters";
import styles from "./StudyForm.module.css";

interface RowProps {
  parameter: Parameter;
  draft: Draft;
  placeholder: string | undefined;
  onChange: (text: string) => void;
}

function Control({ id, parameter, draft, placeholder, onChange }: RowProps & { id: string }) {
  const { name, control, choices, min, max, initial } = parameter;
  const value = draft[name] ?? "";
  const common = { id, "aria-describedby": `${id}-help` };
  if (control === "switch") {
    return (
      <input
        {...common}
        type="checkbox"
        checked={value === "true"}
        onChange={({ target }) => onChange(String(target.checked))}
      />
    );
  }
  if (control === "choice") {
    return (
      <select {...common} value={value} onChange={({ target }) => onChange(target.value)}>
        {initial === "" && <option value="">Automatic</option>}
        {choices.map((choice) => {
          const obstacle = obstacleTo(name, choice, draft);
          return (
            <option key={choice} value={choice} disabled={obstacle !== undefined}>
              {choiceName(choice)}
              {obstacle && ` (${obstacle})`}
            </option>
          );
        })}
      </select>
    );
  }
  const numeric = (control === "integer" || control === "number") && {
    type: "number",
    min,
    max,
    step: control === "integer" ? 1 : "any",
  };
  return (
    <input
      {...common}
      {...numeric}
      value={value}
      placeholder={placeholder}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

function Row(props: RowProps) {
  const id = useId();
  const { title, help, unit } = props.parameter;
  return (
    <div className={styles.row}>
      <label htmlFor={id}>
        {title}
        {unit && ` (${unit})`}
      </label>
      <Control id={id} {...props} />
      <small id={`${id}-help`}>{help}</small>
    </div>
  );
}

interface Props {
  /** The parameters to start from. */
  basis: Record<string, unknown> | undefined;
  defaultsFor: (draft: Draft) => Draft;
  status: { isPending: boolean; error: Error | null };
  onStart: (parameters: Record<string, unknown>) => void;
  onClose: () => void;
}

export function StudyForm({ basis, defaultsFor, status, onStart, onClose }: Props) {
  const [draft, setDraft] = useState(() => draftOf(PARAMETERS, basis));
  const placeholders = defaultsFor(draft);
  const change = (changed: string, text: string) => {
    const next = { ...draft, [changed]: text };
    for (const { name, initial } of PARAMETERS) if (obstacleTo(name, next[name], next)) next[name] = initial;
    setDraft(next);
  };
  return (
    <FormDialog
      wide
      title="New districts study"
      action="Start study"
      status={status}
      onSubmit={() => onStart(valuesOf(PARAMETERS, draft))}
      onClose={onClose}
    >
      <div className={styles.rows}>
        {PARAMETERS.map((parameter) => (
          <Row
            key={parameter.name}
            parameter={parameter}
            draft={draft}
            placeholder={placeholders[parameter.name]}
            onChange={(text) => change(parameter.name, text)}
          />
        ))}
      </div>
    </FormDialog>
  );
}
