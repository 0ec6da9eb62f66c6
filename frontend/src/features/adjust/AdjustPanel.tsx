import { useMutation } from "@tanstack/react-query";
import { Redo2, Undo2, X } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";

import { saveEdits } from "@/api/designs";
import { Indicators } from "@/features/design/Indicators";
import type { DesignContext } from "@/features/design/tabs";
import { shortName } from "@/features/front/designs";
import { metricsShown } from "@/features/front/metrics";
import { isLink, type MapElement } from "@/features/map/geometry";
import { districtsOf } from "@/features/map/scene";
import { t } from "@/lib/i18n";
import { adjust } from "@/lib/route";
import { Button, IconButton } from "@/ui/Button";
import { Form } from "@/ui/Form";
import { ErrorNotice } from "@/ui/Notice";
import { Section } from "@/ui/Section";

import styles from "./Adjust.module.css";
import { MergeEdits, NodeEdits } from "./DistrictEdits";
import { LinkEdits } from "./LinkEdits";
import type { Adjusting } from "./useAdjusting";
import { Verdict } from "./Verdict";
import { inWords } from "./wording";

const STOPPED = { adjust: undefined, node: undefined, link: undefined };

function useUndoKeys({ undo, redo }: Adjusting) {
  const press = useEffectEvent((event: KeyboardEvent) => {
    // In a field with text, these keys belong to the text.
    const typing = event.target instanceof HTMLInputElement && event.target.type !== "radio" && event.target.value;
    const key = event.key.toLowerCase();
    if (typing || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)?.();
  });
  useEffect(() => {
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, []);
}

function Save({ adjusting: { address, edits, query, forget } }: { adjusting: Adjusting }) {
  const [name, setName] = useState("");
  const save = useMutation({
    mutationFn: () => saveEdits(address, edits, name.trim() || undefined),
    onSuccess: ({ key }) => {
      forget();
      adjust({ ...STOPPED, design: key, limits: undefined, starred: undefined });
    },
  });
  return (
    <Form className={styles.save} onSubmit={() => save.mutate()}>
      <ErrorNotice error={save.error} />
      <input
        aria-label={t("Name")}
        placeholder={t("Name (optional)")}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <Button type="submit" variant="primary" disabled={edits.length === 0 || !query.data?.valid || save.isPending}>
        {t("Save as my design")}
      </Button>
    </Form>
  );
}

/**
 * The button that opened the panel is gone, and the keyboard goes on from here. The panel waits for its design,
 * though, and by then the user may be typing elsewhere.
 */
function focus(heading: HTMLElement | null) {
  if (document.activeElement === document.body) heading?.focus();
}

interface Props {
  adjusting: Adjusting;
  context: DesignContext;
  element: MapElement | undefined;
}

/** Changes a design by hand. What is offered follows what is chosen on the map. */
export function AdjustPanel({ adjusting, context: { front, chosen, geometry, districts }, element }: Props) {
  useUndoKeys(adjusting);
  const { design, base, trial, edits, undo, redo } = adjusting;
  const divided = !!districtsOf(design);
  const [link, node] = !element ? [] : isLink(element) ? [element] : [undefined, element];
  const ofDistricts = { adjusting, geometry, colours: districts.colours };
  return (
    <>
      <header className={styles.header}>
        <h2 ref={focus} tabIndex={-1}>
          {t("Adjust {name}", { name: shortName(chosen) })}
        </h2>
        <IconButton icon={Undo2} label={t("Undo")} disabled={!undo} onClick={undo} />
        <IconButton icon={Redo2} label={t("Redo")} disabled={!redo} onClick={redo} />
        <IconButton icon={X} label={t("Stop adjusting")} onClick={() => adjust(STOPPED)} />
      </header>
      <Verdict adjusting={adjusting} />
      <div className={styles.body}>
        {!element && districts.chosen === undefined && (
          <p>
            {divided
              ? t(
                  "Click a meter to make it a valve, or the reverse. Click a pipe to resize it, a node to hand it over, or a district’s number to merge it.",
                )
              : t("Click a pipe to resize it, or a reducing valve to set it.")}
          </p>
        )}
        {link && <LinkEdits link={link} adjusting={adjusting} />}
        {districts.chosen !== undefined && <MergeEdits {...ofDistricts} district={districts.chosen} />}
        {divided && <NodeEdits key={node?.id} {...ofDistricts} node={node} />}
        {edits.length > 0 && (
          <Section title={t("Edits")}>
            <ol>
              {edits.map((edit, at) => (
                <li key={at}>{inWords(edit)}</li>
              ))}
            </ol>
          </Section>
        )}
      </div>
      {trial?.design && !adjusting.cutOff && (
        <div className={styles.figures}>
          <Indicators
            design={{ name: t("Adjusted"), metrics: design.metrics }}
            against={{ name: chosen.id, metrics: base.metrics }}
            only={metricsShown(front)}
          />
        </div>
      )}
      <Save adjusting={adjusting} />
    </>
  );
}
