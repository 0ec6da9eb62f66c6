import { List, MousePointerClick, Plus, X } from "lucide-react";
import { useState } from "react";

import type { Geometry } from "@/features/map/geometry";
import { TableUpload } from "@/features/tables/TableUpload";
import { t } from "@/lib/i18n";
import { listOf } from "@/lib/messages";
import { Button, IconButton } from "@/ui/Button";
import { FormDialog } from "@/ui/Dialog";
import { Swatch } from "@/ui/Swatch";

import { JunctionValues } from "./JunctionValues";
import type { Parameter } from "./parameters";
import { admits, groupsIn, idsAt, lookOf, type Place, putIds, takesOnlyJunctions, titleOf } from "./places";
import styles from "./Setup.module.css";
import type { Draft } from "./useDraft";
import { elementCount, helpFor } from "./wording";

export interface PlaceProps {
  networkId: string;
  geometry: Geometry | undefined;
  draft: Draft;
  /** The place that the map is picking for. */
  picking: Place | undefined;
  onPick: (place: Place | undefined) => void;
}

/** The lists that come from a register rather than from the map. The others are uploaded where they are typed. */
const UPLOADS: Partial<Record<string, string>> = {
  valves: t("Upload a valve list"),
  hydrants: t("Upload a hydrant list"),
  leave_alone: t("Upload a list"),
};

function noSuch(parameter: Parameter, names: string) {
  if (parameter.elements === "links") return t("This network has no link called {names}.", { names });
  if (takesOnlyJunctions(parameter)) return t("This network has no junction called {names}.", { names });
  return t("This network has no node called {names}.", { names });
}

function IdsDialog({ networkId, place, geometry, draft, onClose }: PlaceProps & { place: Place; onClose: () => void }) {
  const [text, setText] = useState(idsAt(draft.settings, place).join("\n"));
  const [error, setError] = useState<Error | null>(null);
  const ofLinks = place.parameter.elements === "links";
  const save = () => {
    const isKnown = (id: string) => geometry !== undefined && admits(place.parameter, geometry, id);
    const lines = text.split("\n").map((line) => line.trim());
    const ids = lines.flatMap((line) => (isKnown(line) ? line : line.split(/[\s,;]+/))).filter(Boolean);
    const unknown = ids.filter((id) => !isKnown(id));
    if (unknown.length > 0) {
      const names = listOf({ first: unknown, count: unknown.length }, 5);
      setError(new Error(noSuch(place.parameter, names)));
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
      {!place.parameter.quantity && (
        <div className={styles.actions}>
          <TableUpload
            networkId={networkId}
            table={ofLinks ? "links" : "nodes"}
            onUse={(ids) => setText((ids as string[]).join("\n"))}
          >
            {t("Upload a table")}
          </TableUpload>
        </div>
      )}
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

/** A setting that names links or nodes, or gives a value to each of some junctions. */
export function PlaceSetting({ parameter, ...props }: PlaceProps & { parameter: Parameter }) {
  const { networkId, draft, onPick } = props;
  const { name, title, control, quantity, table } = parameter;
  const upload = quantity ? t("Upload a table") : UPLOADS[name];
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
      {control !== "idGroups" ? (
        <Ids {...props} place={{ parameter }} onClear={() => draft.change({ [name]: [] })} />
      ) : (
        <Button icon={Plus} aria-label={t("Add a frozen district")} onClick={add}>
          {t("Add")}
        </Button>
      )}
      <small>{helpFor(parameter, draft.settings)}</small>
      {control === "idGroups" &&
        groups.map((_, group) => (
          <Ids key={group} {...props} place={{ parameter, group }} onClear={() => drop(group)} />
        ))}
      {quantity && <JunctionValues parameter={parameter} quantity={quantity} draft={draft} />}
      {upload && table && (
        <TableUpload networkId={networkId} table={table} onUse={(value) => draft.change({ [name]: value })}>
          {upload}
        </TableUpload>
      )}
    </div>
  );
}
