import { RotateCcw, X } from "lucide-react";
import { type ReactNode, useState } from "react";

import type { Inspection, NetworkDetail } from "@/api/types";
import { useStartStudy } from "@/features/study/useStartStudy";
import { adjust } from "@/lib/route";
import { Button, IconButton } from "@/ui/Button";
import { Badge, ErrorNotice } from "@/ui/Notice";

import { PARAMETERS, placeholders } from "./districtsForm";
import type { Parameter } from "./parameters";
import { finished } from "./places";
import { type PlaceProps, PlaceSetting } from "./PlaceSetting";
import { PriceSetting } from "./PriceSetting";
import { Setting } from "./Setting";
import styles from "./Setup.module.css";

const GROUPS = [...new Set(PARAMETERS.flatMap(({ group }) => group ?? []))];
const within = (title: string | undefined) => PARAMETERS.filter(({ group }) => group === title);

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
        {changed > 0 && <Badge tone="info">{changed} set</Badge>}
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
  const hints = placeholders(network, inspection, draft.settings);
  const row = (parameter: Parameter) => {
    const { name, elements, control } = parameter;
    if (elements) return <PlaceSetting key={name} parameter={parameter} networkId={network.id} {...places} />;
    if (control === "prices") return <PriceSetting key={name} parameter={parameter} draft={draft} />;
    return <Setting key={name} parameter={parameter} draft={draft} placeholder={hints[name]} />;
  };
  const reset = () => {
    onPick(undefined);
    start.reset();
    draft.replace({});
  };
  return (
    <form
      className={styles.form}
      aria-label="New study"
      onSubmit={(event) => {
        event.preventDefault();
        start.mutate(finished(draft.settings));
      }}
    >
      <header>
        <h2>New study</h2>
        <IconButton icon={X} label="Close the settings" onClick={() => adjust({ setup: undefined })} />
      </header>
      <div className={styles.rows}>
        {within(undefined).map(row)}
        {GROUPS.map((title) => (
          <Group key={title} title={title} changed={within(title).filter(({ name }) => name in draft.settings).length}>
            {within(title).map(row)}
          </Group>
        ))}
      </div>
      <footer>
        <ErrorNotice error={start.error} />
        <Button variant="quiet" icon={RotateCcw} disabled={Object.keys(draft.settings).length === 0} onClick={reset}>
          Reset
        </Button>
        <Button type="submit" variant="primary" disabled={start.isPending}>
          Start study
        </Button>
      </footer>
    </form>
  );
}
