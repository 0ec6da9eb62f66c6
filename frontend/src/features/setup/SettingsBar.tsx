import type { ReactNode } from "react";

import type { Inspection, NetworkDetail } from "@/api/types";
import { plural, t } from "@/lib/i18n";
import { Button } from "@/ui/Button";
import { DockTools } from "@/ui/Dock";
import { Badge, ErrorNotice } from "@/ui/Notice";

import { FORMS, placeholders } from "./forms";
import { Setting } from "./Setting";
import type { Draft } from "./useDraft";

/** What a tool under the map works from. */
export interface ToolProps {
  network: NetworkDetail;
  inspection: Inspection | undefined;
  draft: Draft;
}

interface Props extends ToolProps {
  names: readonly string[];
  /** The further settings that the tool heeds; by default all. */
  others?: readonly string[];
  /** What empty fields mean to this tool, where that differs from a study. */
  hints?: Partial<Record<string, string | number>>;
  action: string;
  status?: { isPending: boolean; error: Error | null };
  onSubmit: () => void;
  children?: ReactNode;
}

/** A few of the next study's settings and a button. It owns up to the settings that count though they are not shown. */
export function SettingsBar(props: Props) {
  const { network, inspection, draft, names, others, action, status, onSubmit, children } = props;
  const hints = { ...placeholders(network, inspection, draft.settings), ...props.hints };
  const { parameters } = FORMS[draft.kind];
  const unseen = parameters.filter(
    ({ name }) => name in draft.settings && !names.includes(name) && (others?.includes(name) ?? true),
  );
  return (
    <DockTools onSubmit={onSubmit}>
      {parameters
        .filter(({ name }) => names.includes(name))
        .map((parameter) => (
          <Setting
            key={parameter.name}
            compact
            parameter={parameter}
            draft={draft}
            placeholder={hints[parameter.name]}
          />
        ))}
      <Button type="submit" disabled={status?.isPending}>
        {action}
      </Button>
      {children}
      {unseen.length > 0 && (
        <Badge title={t("From Advanced: {names}", { names: unseen.map(({ title }) => title).join(", ") })}>
          +{plural(unseen.length, "{n} setting", "{n} settings")}
        </Badge>
      )}
      <ErrorNotice error={status?.error ?? null} />
    </DockTools>
  );
}
