import { useMutation } from "@tanstack/react-query";
import { List, MousePointerClick, Plus, X } from "lucide-react";
import { useState } from "react";

import { readValves } from "@/api/tools";
import type { Geometry } from "@/features/map/geometry";
import { t } from "@/lib/i18n";
import { listOf } from "@/lib/messages";
import { Button, IconButton } from "@/ui/Button";
import { FormDialog } from "@/ui/Dialog";
import { FileButton } from "@/ui/FileButton";
import { ErrorNotice } from "@/ui/Notice";
import { Swatch } from "@/ui/Swatch";

import type { Parameter } from "./parameters";
import { groupsIn, idsAt, lookOf, type Place, putIds, titleOf } from "./places";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";
import { elementCount } from "./wording";

export interface PlaceProps {
  networkId: string;
  geometry: Geometry | undefined;
  draft: Draft;
  /** The place that the map is picking for. */
  picking: Place | undefined;
  onPick: (place: Place | undefined) => void;
}

/** The lists that come from a register rather than from the map. */
const UPLOADED = ["valves", "leave_alone"];

function IdsDialog({ place, geometry, draft, onClose }: PlaceProps & { place: Place; onClose: () => void }) {
  const [text, setText] = useState(idsAt(draft.settings, place).join("\n"));
  const [error, setError] = useState<Error | null>(null);
  const ofLinks = place.parameter.elements === "links";
  const save = () => {
    const known = new Set((ofLinks ? geometry?.links : geometry?.nodes)?.map(({ id }) => id));
    const lines = text.split("\n").map((line) => line.trim());
    const ids = lines.flatMap((line) => (known.has(line) ? line : line.split(/[\s,;]+/))).filter(Boolean);
    const unknown = ids.filter((id) => !known.has(id));
    if (unknown.length > 0) {
      const names = listOf({ first: unknown, count: unknown.length }, 5);
      const complaint = ofLinks
        ? t("This network has no link called {names}.", { names })
        : t("This network has no node called {names}.", { names });
      setError(new Error(complaint));
      return;
    }
    draft.change(putIds(draft.settings, place, ids));
    onClose();
  };
  return (
    <FormDialog
      title={titleOf(place)}
      action={t("Use")}
      status={{ isPending: false, error }}
      onSubmit={save}
      onClose={onClose}
    >
      <label>
        {ofLinks ? t("The id of each link, one to a line") : t("The id of each node, one to a line")}
        <textarea rows={12} spellCheck={false} value={text} onChange={({ target }) => setText(target.value)} />
      </label>
    </FormDialog>
  );
}

function Ids({ onClear, ...props }: PlaceProps & { place: Place; onClear: () => void }) {
  const { place, draft, picking, onPick } = props;
  const [listing, setListing] = useState(false);
  const { length } = idsAt(draft.settings, place);
  const active = picking?.parameter === place.parameter && picking.group === place.group;
  const title = titleOf(place);
  const empty = place.parameter.name === "hydrants" ? t("Automatic") : t("None|setting");
  return (
    <div className={styles.ids} role="group" aria-label={title}>
      <Swatch colour={lookOf(place.parameter).colour}>
        {place.group !== undefined && `${place.group + 1}: `}
        {length ? elementCount(length, place.parameter.elements) : empty}
      </Swatch>
      {(length > 0 || place.group !== undefined) && <IconButton icon={X} label={t("Clear")} onClick={onClear} />}
      <IconButton icon={List} label={t("Type or paste ids")} onClick={() => setListing(true)} />
      <Button
        icon={MousePointerClick}
        variant={active ? "primary" : "plain"}
        aria-pressed={active}
        onClick={() => onPick(active ? undefined : place)}
      >
        {t("Pick")}
      </Button>
      {listing && <IdsDialog {...props} onClose={() => setListing(false)} />}
    </div>
  );
}

function ListUpload({ networkId, draft, name }: PlaceProps & { name: string }) {
  const upload = useMutation({
    mutationFn: (file: File) => readValves(networkId, file),
    onSuccess: (ids) => draft.change({ [name]: ids }),
  });
  return (
    <>
      <FileButton disabled={upload.isPending} onFile={upload.mutate}>
        {name === "valves" ? t("Upload a valve list") : t("Upload a list")}
      </FileButton>
      <ErrorNotice error={upload.error} />
    </>
  );
}

/** A setting that names links or nodes. */
export function PlaceSetting({ parameter, ...props }: PlaceProps & { parameter: Parameter }) {
  const { draft, onPick } = props;
  const { name, title, help, control } = parameter;
  const groups = groupsIn(draft.settings, parameter);
  const drop = (group: number) => {
    onPick(undefined);
    draft.change({ [name]: groups.toSpliced(group, 1) });
  };
  const add = () => {
    draft.change({ [name]: [...groups, []] });
    onPick({ parameter, group: groups.length });
  };
  return (
    <div className={styles.row} data-wide>
      <strong>{title}</strong>
      {control === "ids" ? (
        <Ids {...props} place={{ parameter }} onClear={() => draft.change({ [name]: [] })} />
      ) : (
        <Button icon={Plus} aria-label={t("Add a frozen district")} onClick={add}>
          {t("Add")}
        </Button>
      )}
      <small>{help}</small>
      {control === "idGroups" &&
        groups.map((_, group) => (
          <Ids key={group} {...props} place={{ parameter, group }} onClear={() => drop(group)} />
        ))}
      {UPLOADED.includes(name) && <ListUpload {...props} name={name} />}
    </div>
  );
}
