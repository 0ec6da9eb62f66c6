import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useMemo, useState } from "react";

import { type DesignAddress, type Edit, trialQuery } from "@/api/designs";
import { hasStatus } from "@/api/client";
import type { DesignReport } from "@/api/types";
import { recall, remember } from "@/lib/storage";

export type Adjusting = NonNullable<ReturnType<typeof useAdjusting>>;

/** The edits past `done` have been undone, and can be redone. */
interface History {
  edits: Edit[];
  done: number;
}

const FRESH: History = { edits: [], done: 0 };

/** The edits of a design and EPANET's verdict on them. They are kept until saved, or until the tab is closed. */
export function useAdjusting(address: DesignAddress | undefined, base: DesignReport | undefined) {
  const cache = useQueryClient();
  const storageKey = `edits:${address?.study_id ?? ""}:${address?.design ?? ""}`;
  const [histories, setHistories] = useState<Partial<Record<string, History>>>({});
  const stored = useMemo(() => ({ ...FRESH, ...recall(storageKey) }), [storageKey]);
  const { edits, done } = histories[storageKey] ?? stored;
  const applied = edits.slice(0, done);
  const query = useQuery(trialQuery(address, applied));

  // While an edit is being verified, or if it is refused, the last verdict stays on show.
  const verdictAfter = (count: number) => cache.getQueryData(trialQuery(address, applied.slice(0, count)).queryKey);
  const trial = query.data ?? [...applied.keys()].map(verdictAfter).findLast(Boolean);
  const design = useMemo((): DesignReport | undefined => {
    if (!trial || !base) return base;
    // A design that EPANET cannot run has devices to draw, but no pressures.
    const { districts, closed, meters } = trial;
    return trial.design ?? { ...base, districts, closed, meters, pressures: { ...base.pressures, lowest_m: [] } };
  }, [trial, base]);

  const cutOff = !!trial?.faults.some(({ rule }) => rule === "supply");
  const faults = useMemo(() => trial?.faults.filter(({ rule }) => !cutOff || rule !== "pressure"), [trial, cutOff]);

  if (!address || !design || !base) return undefined;
  const go = (history: History) => {
    setHistories({ ...histories, [storageKey]: history });
    remember(storageKey, history);
  };
  const apply = (edit: Edit) => {
    const kept = hasStatus(query.error, 422) ? applied.slice(0, -1) : applied;
    go({ edits: [...kept, edit], done: kept.length + 1 });
  };
  return {
    address,
    base,
    design,
    trial,
    // With nodes cut off, EPANET's pressures are artefacts, and so is all that follows from them.
    cutOff,
    faults,
    query,
    edits: applied,
    apply,
    /** Turns a meter into a valve, or a valve into a meter. */
    flip: (link: string) => {
      if (design.meters.includes(link)) apply({ kind: "device", link, device: "valve" });
      else if (design.closed.includes(link)) apply({ kind: "device", link, device: "meter" });
    },
    undo: done > 0 ? () => go({ edits, done: done - 1 }) : undefined,
    redo: done < edits.length ? () => go({ edits, done: done + 1 }) : undefined,
    forget: () => go(FRESH),
  };
}
