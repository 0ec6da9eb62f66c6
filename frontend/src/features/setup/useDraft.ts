import { useEffect, useState } from "react";

import type { Settings } from "@/api/types";
import { recall, remember } from "@/lib/tabStorage";

import { settingsOf } from "./districtsForm";

export interface Draft {
  /** Only what differs from the defaults. */
  settings: Settings;
  change: (values: Record<string, unknown>) => void;
  replace: (values: Record<string, unknown>) => void;
}

/** The settings of a network's next study. They outlast a reload, since picking on the map takes time. */
export function useDraft(networkId: string): Draft {
  const key = `draft:${networkId}`;
  const [settings, setSettings] = useState(() => settingsOf(recall(key)));
  useEffect(() => remember(key, settings), [key, settings]);
  return {
    settings,
    change: (values) => setSettings((before) => settingsOf({ ...before, ...values })),
    replace: (values) => setSettings(settingsOf(values)),
  };
}
