import { type ComponentProps, useState } from "react";

import { asTyped, fromTyped } from "@/lib/AmountInput";
import { language, t } from "@/lib/i18n";
import type { Unit } from "@/lib/units";

const DECIMAL_MARK = language === "es" ? "," : ".";

/** The numbers of a typed list, or nothing if any part is not one. A comma parts them only with a blank after it. */
export function numbersIn(text: string, decimalMark = DECIMAL_MARK): number[] | undefined {
  const parts = text.split(/,(?=\s|$)|[\s;]/).filter(Boolean);
  const numbers = parts.map((part) => Number(part.replace(decimalMark, ".")));
  return numbers.every(Number.isFinite) ? numbers : undefined;
}

interface Props extends Omit<ComponentProps<"input">, "value" | "onChange"> {
  /** In the API's unit. */
  value: readonly number[] | undefined;
  initial: readonly number[];
  unit: Unit | undefined;
  onChange: (value: number[]) => void;
}

/** A field for a short list of numbers. */
export function NumbersInput({ value = [], initial, unit, onChange, ...input }: Props) {
  const [typed, setTyped] = useState<{ text: string; value: readonly number[] }>();
  const written = value.map((one) => String(asTyped(one, unit)).replace(".", DECIMAL_MARK)).join("; ");
  // The draft drops a list that equals its default, but the field must keep it.
  const held = value.length === 0 && typed?.value.join() === initial.join() ? initial : value;
  const text = typed?.value.join() === held.join() ? typed.text : written;
  return (
    <input
      {...input}
      ref={(field) => field?.setCustomValidity(numbersIn(text) ? "" : t("Write numbers, with a blank between them."))}
      value={text}
      onChange={({ target }) => {
        const next = numbersIn(target.value)?.map((one) => fromTyped(one, unit));
        setTyped({ text: target.value, value: next ?? value });
        if (next) onChange(next);
      }}
    />
  );
}
