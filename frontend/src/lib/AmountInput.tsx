import { type ComponentProps, useState } from "react";

import type { Unit } from "./units";

export interface AmountProps extends Omit<ComponentProps<"input">, "value" | "onChange" | "min" | "max"> {
  /** Like the limits, in the API's unit. */
  value: number | null | undefined;
  min?: number;
  max?: number;
  /** The unit that it is typed in. */
  unit?: Unit;
  onChange: (value: number | null) => void;
}

const rounded = (value: number, figures: number) => Number(value.toPrecision(figures));

/** A number from the API as a field holds it: converted, and without the tail that converting leaves. */
export function asTyped(value: number, unit: Unit | undefined): number {
  return !unit || unit.show(1) === 1 ? value : rounded(unit.show(value), 6);
}

export const fromTyped = (typed: number, unit: Unit | undefined) => (unit ? rounded(unit.toSi(typed), 12) : typed);

/** A field for a number. What is being typed stays as typed, though its conversion does not come back exactly. */
export function AmountInput({ value, min, max, unit, onChange, ...input }: AmountProps) {
  const [typed, setTyped] = useState<{ text: string; value: number | null }>();
  const shown = (si: number | null | undefined) => (si == null ? undefined : asTyped(si, unit));
  return (
    <input
      type="number"
      step="any"
      min={shown(min)}
      max={shown(max)}
      value={typed && typed.value === (value ?? null) ? typed.text : (shown(value) ?? "")}
      onChange={({ target: { value: text, valueAsNumber } }) => {
        const next = text === "" ? null : fromTyped(valueAsNumber, unit);
        setTyped({ text, value: next });
        onChange(next);
      }}
      {...input}
    />
  );
}
