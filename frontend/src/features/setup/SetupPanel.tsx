import { RotateCcw, X } from "lucide-react";
import { type ReactNode, useState } from "react";

import type { RecordKind } from "@/api/records";
import type { Inspection, NetworkDetail } from "@/api/types";
import { useKinds } from "@/features/audit/useKinds";
import { RecordsSetting } from "@/features/records/InStudies";
import { useStartStudy } from "@/features/study/useStartStudy";
import { t } from "@/lib/i18n";
import { adjust } from "@/lib/route";
import { Button, IconButton } from "@/ui/Button";
import { Form } from "@/ui/Form";
import { Badge, Notice } from "@/ui/Notice";
import { Segmented } from "@/ui/Segmented";

import { FORMS, placeholders } from "./forms";
import type { Parameter } from "./parameters";
import { finished } from "./places";
import { type PlaceProps, PlaceSetting } from "./PlaceSetting";
import { ScenariosSetting } from "./ScenariosSetting";
import { ChoicesSetting, Setting } from "./Setting";
import styles from "./Setup.module.css";
import { RatesSetting, TableSetting } from "./TableSetting";
import { refusalOf } from "./wording";

/** Opens by itself if it holds a setting, or a field that the browser objects to. */
function Group({ title, changed, children }: { title: string; changed: number; children: ReactNode }) {
  const [open, setOpen] = useState(changed > 0);
  return (
    <details
      className={styles.group}
      open={open}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
      onInvalidCapture={({ currentTarget }) => (currentTarget.open = true)}
    >
      <summary>
        {title}
        {changed > 0 && <Badge tone="info">{t("{n} set", { n: changed })}</Badge>}
      </summary>
      {children}
    </details>
  );
}

interface Props extends Omit<PlaceProps, "networkId"> {
  network: NetworkDetail;
  inspection: Inspection | undefined;
}

/** Every setting of a new study, beside the map so that links and nodes can be picked on it. */
export function SetupPanel({ network, inspection, ...places }: Props) {
  const { draft, onPick } = places;
  const start = useStartStudy(network.id);
  const kinds = useKinds(network);
  // Counted, so that the fields forget what was typed in them too.
  const [resets, setResets] = useState(0);
  const [ignored, setIgnored] = useState<RecordKind[]>([]);
  const hints = placeholders(network, inspection, draft.settings);
  const { parameters } = FORMS[draft.kind];
  const groups = [...new Set(parameters.flatMap(({ group }) => group ?? []))];
  const within = (title: string | undefined) => parameters.filter(({ group }) => group === title);
  const row = (parameter: Parameter) => {
    const { name, elements, control } = parameter;
    if (elements) return <PlaceSetting key={name} parameter={parameter} networkId={network.id} {...places} />;
    if (control === "table")
      return <TableSetting key={name} parameter={parameter} draft={draft} networkId={network.id} />;
    if (control === "rates")
      return <RatesSetting key={name} parameter={parameter} draft={draft} networkId={network.id} />;
    if (control === "choices") return <ChoicesSetting key={name} parameter={parameter} draft={draft} />;
    if (control === "scenarios") {
      return <ScenariosSetting key={name} parameter={parameter} draft={draft} networkId={network.id} />;
    }
    return <Setting key={name} parameter={parameter} draft={draft} placeholder={hints[name]} />;
  };
  const reset = () => {
    onPick(undefined);
    start.reset();
    draft.replace({});
    setResets(resets + 1);
  };
  return (
    <Form
      className={styles.form}
      aria-label={t("New study")}
      onSubmit={() => start.mutate({ kind: draft.kind, settings: finished(draft.settings), ignored })}
    >
      <header>
        <h2>{t("New study")}</h2>
        <Segmented
          label={t("Kind of study")}
          options={kinds.map((value) => ({ value, label: FORMS[value].label }))}
          value={draft.kind}
          onChange={(setup) => {
            start.reset();
            adjust({ setup });
          }}
        />
        <IconButton icon={X} label={t("Close the settings")} onClick={() => adjust({ setup: undefined })} />
      </header>
      <div key={`${draft.kind} ${resets}`} className={styles.rows}>
        {within(undefined).map(row)}
        <RecordsSetting networkId={network.id} ignored={ignored} onChange={setIgnored} />
        {groups.map((title) => (
          <Group key={title} title={title} changed={within(title).filter(({ name }) => name in draft.settings).length}>
            {within(title).map(row)}
          </Group>
        ))}
      </div>
      <footer>
        {start.error && <Notice tone="danger">{refusalOf(start.error.message, parameters)}</Notice>}
        <Button variant="quiet" icon={RotateCcw} disabled={Object.keys(draft.settings).length === 0} onClick={reset}>
          {t("Reset")}
        </Button>
        <Button type="submit" variant="primary" disabled={start.isPending}>
          {t("Start study")}
        </Button>
      </footer>
    </Form>
  );
}
