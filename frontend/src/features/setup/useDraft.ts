import { useEffect, useState } from "react";

import type { Settings, StudyKind } from "@/api/types";
import { useRoute } from "@/lib/route";
import { recall, remember } from "@/lib/storage";

import { kindOf, KINDS, settingsOf } from "./forms";

export interface Draft {
  kind: StudyKind;
  /** Only what differs from the defaults. */
  settings: Settings;
  change: (values: Record<string, unknown>) => void;
  replace: (values: Record<string, unknown>) => void;
  /** The network's draft of another kind. */
  of: (kind: StudyKind) => Draft;
}

function recalled(key: string) {
  const kept = recall(key) as Partial<Record<StudyKind, Settings>>;
  const drafts = KINDS.map((kind) => [kind, settingsOf(kind, kept[kind] ?? {})]);
  return Object.fromEntries(drafts) as Record<StudyKind, Settings>;
}

/**
 * The settings of a network's next study, of the kind that is being set up.
 * They outlast a reload, since picking on the map takes time.
 */
export function useDraft(networkId: string): Draft {
  const key = `draft:${networkId}`;
  const [drafts, setDrafts] = useState(() => recalled(key));
  useEffect(() => remember(key, drafts), [key, drafts]);
  const of = (kind: StudyKind): Draft => ({
    kind,
    settings: drafts[kind],
    change: (values) => setDrafts((all) => ({ ...all, [kind]: settingsOf(kind, { ...all[kind], ...values }) })),
    replace: (values) => setDrafts((all) => ({ ...all, [kind]: settingsOf(kind, values) })),
    of,
  });
  return of(kindOf(useRoute().setup));
}
