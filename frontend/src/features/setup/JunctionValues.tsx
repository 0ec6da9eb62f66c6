import { X } from "lucide-react";

import { AmountInput } from "@/lib/AmountInput";
import { amount } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Quantity, unit } from "@/lib/units";
import { Button, IconButton } from "@/ui/Button";

import type { Parameter } from "./parameters";
import { putValues, valuesIn } from "./places";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";

/** A longer list comes from a file, and is changed there. Fields for all of it would slow typing. */
const MOST_SHOWN = 200;

interface Props {
  parameter: Parameter;
  quantity: Quantity;
  draft: Draft;
}

/** A field for the value of each junction that a setting names. */
export function JunctionValues({ parameter, quantity, draft }: Props) {
  const values = valuesIn(draft.settings, parameter);
  if (values.length === 0) return null;
  const put = (next: typeof values) => draft.change(putValues(parameter, next));
  const given = values.map(([, value]) => value).filter((value) => value !== null);
  const last = given.at(-1);
  return (
    <>
      <ul className={styles.values}>
        {values.slice(0, MOST_SHOWN).map(([id, value], at) => (
          <li key={id}>
            <span>{id}</span>
            <AmountInput
              aria-label={t("{title}, junction {id}", { title: parameter.title, id })}
              required
              min={parameter.min}
              max={parameter.max}
              unit={unit(quantity)}
              value={value}
              onChange={(next) => put(values.with(at, [id, next]))}
            />
            <small>{unit(quantity).symbol}</small>
            <IconButton
              icon={X}
              label={t("Remove junction {id}", { id })}
              onClick={() => put(values.toSpliced(at, 1))}
            />
          </li>
        ))}
      </ul>
      {values.length > MOST_SHOWN && <small>{t("And {n} more junctions.", { n: values.length - MOST_SHOWN })}</small>}
      {last !== undefined && given.length < values.length && (
        <Button onClick={() => put(values.map(([id, value]) => [id, value ?? last]))}>
          {t("Fill the empty ones with {value}", { value: amount(quantity, last) })}
        </Button>
      )}
    </>
  );
}
