import { useMemo, useState } from "react";

import { breaksOf } from "@/features/front/designs";
import { useOverlay } from "@/features/map/overlay";
import { DANGER } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notice } from "@/ui/Notice";

import styles from "./Adjust.module.css";
import type { Adjusting } from "./useAdjusting";

/** What EPANET makes of the edits. All that broke is marked on the map. */
export function Verdict({ adjusting: { faults, query } }: { adjusting: Adjusting }) {
  const [pointed, setPointed] = useState<string>();
  useOverlay(
    useMemo(() => {
      const [nodes, links] = [faults?.flatMap((fault) => fault.nodes), faults?.flatMap((fault) => fault.links)];
      const shown = faults?.find(({ message }) => message === pointed);
      return {
        marks: [{ label: t("Broken rule"), colour: DANGER, pixels: 10, nodes, links }],
        rings: shown && { nodes: shown.nodes.slice(0, 1), links: shown.links.slice(0, 1) },
      };
    }, [faults, pointed]),
  );
  return (
    <div className={styles.verdict} role="status" aria-label={t("Verdict")}>
      {query.error ? (
        <>
          <ErrorNotice error={query.error} />
          <Button onClick={() => void query.refetch()}>{t("Try again")}</Button>
        </>
      ) : !query.data ? (
        <Notice tone="info">{t("EPANET is verifying…")}</Notice>
      ) : query.data.valid && query.data.design?.breaks ? (
        <Notice tone="danger">{breaksOf(query.data.design)}</Notice>
      ) : query.data.valid ? (
        <Notice tone="good">{t("Verified by EPANET: every rule holds.")}</Notice>
      ) : (
        faults?.map(({ message, messages, nodes, links }) => (
          <Notice key={message} tone="danger">
            {told(message, { messages })}{" "}
            {nodes.length + links.length > 0 && (
              <button onClick={() => setPointed(message)}>{t("Show the worst")}</button>
            )}
          </Notice>
        ))
      )}
    </div>
  );
}
