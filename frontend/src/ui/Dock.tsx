import { ChevronDown, ChevronUp, Maximize2, Minimize2 } from "lucide-react";
import { type ReactNode, useState } from "react";

import { t } from "@/lib/i18n";
import { adjust, useRoute } from "@/lib/route";

import { Boundary } from "./Boundary";
import { IconButton } from "./Button";
import styles from "./Dock.module.css";
import { Form } from "./Form";
import { Segmented } from "./Segmented";
import { Tabs } from "./Tabs";

export interface DockView {
  /** Names the view in the address; unique in the dock. */
  value: string;
  label: string;
  content: ReactNode;
}

export interface DockTab {
  label: string;
  views: readonly DockView[];
}

export const view = (value: string, label: string, content: ReactNode): DockView => ({ value, label, content });

/** A tab with those of its views that apply; or no tab, if none does. */
export function tabOf(label: string, candidates: readonly (DockView | false | null | undefined)[]): DockTab[] {
  const views = candidates.filter((candidate) => !!candidate);
  return views.length > 0 ? [{ label, views }] : [];
}

export const singleTab = (value: string, label: string, content: ReactNode): DockTab => ({
  label,
  views: [view(value, label, content)],
});

interface Props {
  label: string;
  tabs: readonly DockTab[];
  /** Stays shut until the address names one of its views. */
  shut?: boolean;
}

/** The charts and tables under the map: tabs, each with one view or a few. */
export function Dock({ label, tabs, shut }: Props) {
  const route = useRoute();
  const named = tabs.find(({ views }) => views.some(({ value }) => value === route.tab));
  const { views } = named ?? tabs[0] ?? { views: [] };
  const shown = views.find(({ value }) => value === route.tab) ?? views[0];
  const [hiddenAt, setHiddenAt] = useState<string>();
  const [tall, setTall] = useState(false);
  if (!shown) return null;
  const open = hiddenAt !== shown.value && (!shut || named !== undefined);
  const show = (tab: string) => {
    setHiddenAt(undefined);
    adjust({ tab });
  };
  const buttons = (
    <>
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
        onClick={() => (open ? setHiddenAt(shown.value) : show(shown.value))}
      />
    </>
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
            {views.length > 1 && <Segmented label={t("View")} options={views} value={shown.value} onChange={show} />}
            <div className={styles.view}>
              <Boundary key={shown.value} what={t("this view")}>
                {shown.content}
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
    <Form className={styles.tools} onSubmit={onSubmit}>
      {children}
    </Form>
  );
}
