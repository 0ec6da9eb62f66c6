import { ChevronDown, ChevronUp, Maximize2, Minimize2 } from "lucide-react";
import { type ReactNode, useState } from "react";

import { t } from "@/lib/i18n";
import { adjust, useRoute } from "@/lib/route";

import { Boundary } from "./Boundary";
import { IconButton } from "./Button";
import styles from "./Dock.module.css";
import { Segmented } from "./Segmented";
import { Tabs } from "./Tabs";

export interface DockTab<V extends string> {
  label: string;
  views: readonly { value: V; label: string }[];
}

interface Props<V extends string> {
  label: string;
  tabs: readonly DockTab<V>[];
  /** Stays shut until the address names one of its views. */
  shut?: boolean;
  children: (view: V) => ReactNode;
}

/** The charts and tables under the map: tabs, each with one view or a few. */
export function Dock<V extends string>({ label, tabs, shut, children }: Props<V>) {
  const route = useRoute();
  const named = tabs.find(({ views }) => views.some(({ value }) => value === route.tab));
  const { views } = named ?? tabs[0] ?? { views: [] };
  const view = (views.find(({ value }) => value === route.tab) ?? views[0])?.value;
  const [hiddenAt, setHiddenAt] = useState<V>();
  const [tall, setTall] = useState(false);
  if (view === undefined) return null;
  const open = hiddenAt !== view && (!shut || named !== undefined);
  const show = (tab: V) => {
    setHiddenAt(undefined);
    adjust({ tab });
  };
  const buttons = (
    <div className={styles.buttons}>
      {open && (
        <IconButton
          icon={tall ? Minimize2 : Maximize2}
          label={tall ? t("Make the panel smaller") : t("Make the panel larger")}
          onClick={() => setTall(!tall)}
        />
      )}
      <IconButton
        icon={open ? ChevronDown : ChevronUp}
        label={open ? t("Hide the panel") : t("Show the panel")}
        onClick={() => (open ? setHiddenAt(view) : show(view))}
      />
    </div>
  );
  return (
    <section className={styles.dock} data-size={open ? (tall ? "tall" : "usual") : "shut"} aria-label={label}>
      <Tabs
        label={label}
        tabs={tabs.flatMap(({ label, views: [first] }) => (first ? [{ label, value: first.value }] : []))}
        value={open ? views[0]?.value : undefined}
        onChange={show}
        extra={buttons}
      >
        {open && (
          <div className={styles.body}>
            {views.length > 1 && <Segmented label={t("View")} options={views} value={view} onChange={show} />}
            <div className={styles.view}>
              <Boundary key={view} what={t("this view")}>
                {children(view)}
              </Boundary>
            </div>
          </div>
        )}
      </Tabs>
    </section>
  );
}

/** A row of controls above a view. */
export function DockTools({ onSubmit, children }: { onSubmit: () => void; children: ReactNode }) {
  return (
    <form
      className={styles.tools}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
