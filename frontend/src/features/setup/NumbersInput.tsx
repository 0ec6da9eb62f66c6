import { type ComponentProps, useState } from "react";

import { t } from "@/lib/i18n";
import { asTyped, fromTyped, numbersIn, typed } from "@/lib/typing";
import type { Unit } from "@/lib/units";

interface Props extends Omit<ComponentProps<"input">, "value" | "onChange"> {
  /** In the API's unit. */
  value: readonly number[] | undefined;
  initial: readonly number[];
  unit: Unit | undefined;
  onChange: (value: number[]) => void;
}

/** A field for a short list of numbers. */
export function NumbersInput({ value = [], initial, unit, onChange, ...input }: Props) {
  const [last, setLast] = useState<{ text: string; value: readonly number[] }>();
  const written = value.map((one) => typed(asTyped(one, unit))).join("; ");
  // The draft drops a list that equals its default, but the field must keep it.
  const held = value.length === 0 && last?.value.join() === initial.join() ? initial : value;
  const text = last?.value.join() === held.join() ? last.text : written;
  return (
    <input
      {...input}
      ref={(field) => field?.setCustomValidity(numbersIn(text) ? "" : t("Write numbers, with a blank between them."))}
      value={text}
      onChange={({ target }) => {
        const next = numbersIn(target.value)?.map((one) => fromTyped(one, unit));
        setLast({ text: target.value, value: next ?? value });
        if (next) onChange(next);
      }}
    />
  );
}
