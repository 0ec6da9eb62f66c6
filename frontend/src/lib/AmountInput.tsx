import { type ComponentProps, useState } from "react";

import { t } from "./i18n";
import { asTyped, fromTyped, numberIn, typed } from "./typing";
import type { Unit } from "./units";

export interface AmountProps extends Omit<ComponentProps<"input">, "value" | "onChange" | "min" | "max" | "step"> {
  /** Like the limits, in the API's unit. */
  value: number | null | undefined;
  min?: number;
  max?: number;
  /** 1 asks for a whole number. */
  step?: 1 | "any";
  /** The unit that it is typed in. */
  unit?: Unit;
  onChange: (value: number | null) => void;
}

function objection(value: number, least: number, most: number, whole: boolean): string {
  if (Number.isNaN(value)) return t("Write a number such as 1234.5, with no thousands mark.");
  if (value < least) return t("It must be at least {least}.", { least });
  if (value > most) return t("It must be at most {most}.", { most });
  return whole && !Number.isInteger(value) ? t("It must be a whole number.") : "";
}

/** A field for a number. What is being typed stays as typed, though its conversion does not come back exactly. */
export function AmountInput({ value, min = -Infinity, max = Infinity, step, unit, onChange, ...input }: AmountProps) {
  const [last, setLast] = useState<{ text: string; value: number | null }>();
  const [least, most] = [asTyped(min, unit), asTyped(max, unit)];
  const given = value == null ? "" : typed(asTyped(value, unit));
  const text = last && last.value === (value ?? null) ? last.text : given;
  const number = numberIn(text);
  const enter = (text: string) => {
    const next = Number.isNaN(numberIn(text)) ? null : fromTyped(numberIn(text), unit);
    setLast({ text, value: next });
    onChange(next);
  };
  return (
    <input
      ref={(field) => field?.setCustomValidity(text.trim() && objection(number, least, most, step === 1))}
      type="text"
      role="spinbutton"
      inputMode="decimal"
      autoComplete="off"
      aria-valuenow={Number.isNaN(number) ? undefined : number}
      value={text}
      onChange={({ target }) => enter(target.value)}
      onKeyDown={(event) => {
        const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
        if (!by) return;
        event.preventDefault();
        const next = Number(((number || numberIn(input.placeholder ?? "") || 0) + by).toPrecision(12));
        enter(typed(Math.min(Math.max(next, least), most)));
      }}
      {...input}
    />
  );
}
