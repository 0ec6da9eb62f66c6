import { type KeyboardEvent, useId, useMemo, useState } from "react";

import { t } from "@/lib/i18n";

import { nameOf } from "./describe";
import { find } from "./find";
import type { Geometry, MapElement } from "./geometry";
import styles from "./MapTools.module.css";

/** Finds a node or a link by its id. One id may name one of each. */
export function Finder({ geometry, onFind }: { geometry: Geometry; onFind: (element: MapElement) => void }) {
  const id = useId();
  const [text, setText] = useState("");
  const [active, setActive] = useState(0);
  const found = useMemo(() => find(geometry, text), [geometry, text]);
  const choose = (element: MapElement | undefined) => {
    if (!element) return;
    setText("");
    onFind(element);
  };
  const press = (event: KeyboardEvent) => {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (step !== undefined) setActive((active + step) % found.length || 0);
    else if (event.key === "Enter") choose(found[active]);
    else if (event.key === "Escape" && text) setText("");
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  return (
    <div className={styles.finder}>
      <input
        role="combobox"
        aria-label={t("Find by id")}
        aria-autocomplete="list"
        aria-controls={id}
        aria-expanded={found.length > 0}
        aria-activedescendant={found.length > 0 ? `${id}-${active}` : undefined}
        placeholder={t("Find by id")}
        autoComplete="off"
        spellCheck={false}
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          setActive(0);
        }}
        onKeyDown={press}
      />
      <ul id={id} role="listbox" aria-label={t("Find by id")} hidden={found.length === 0}>
        {found.map((element, at) => (
          <li
            key={nameOf(element)}
            id={`${id}-${at}`}
            role="option"
            aria-selected={at === active}
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => choose(element)}
          >
            {nameOf(element)}
          </li>
        ))}
      </ul>
      {text.trim() && found.length === 0 && <p role="status">{t("No node or link has that id.")}</p>}
    </div>
  );
}
