import { useMemo, useState } from "react";

import type { MapKind } from "@/api/records";
import type { Match, Miss } from "@/api/types";
import type { Geometry } from "@/features/map/geometry";
import { useOverlay } from "@/features/map/overlay";
import type { Point } from "@/features/map/plane";
import { t } from "@/lib/i18n";
import { told } from "@/lib/messages";
import { Notice } from "@/ui/Notice";
import { amountColumn, type Column, Table } from "@/ui/Table";

import { overlayOf, type Value } from "./marks";
import styles from "./Records.module.css";

type Row = Miss & { at: number };

interface Props {
  geometry: Geometry | undefined;
  kind: MapKind;
  value: Value | null | undefined;
  match: Match;
}

/** How an import fits the model: in words, on the map, and as a list of what was left out. */
export function Matched({ geometry, kind, value, match }: Props) {
  const [chosen, choose] = useState<number>();
  const rows = useMemo(() => match.misses.map((miss, at): Row => ({ ...miss, at })), [match]);
  const drawn = useMemo(() => geometry && value && overlayOf(geometry, kind, value), [geometry, kind, value]);
  useOverlay(drawn ?? undefined);
  useOverlay(
    useMemo(() => {
      const points = rows.flatMap(({ xy, at }) => (xy && (chosen ?? at) === at ? [xy as Point] : []));
      return points.length > 0 ? { rings: { label: t("Left out|of an import"), points } } : undefined;
    }, [rows, chosen]),
  );

  const [outcome, ...notes] = match.notes;
  const missed = match.total - match.matched;
  const columns: Column<Row>[] = [
    { title: t("Left out|of an import"), text: true, value: (row) => row.label },
    ...(rows.some((row) => row.distance_m != null)
      ? [amountColumn<Row>("length", { title: t("Distance"), value: (row) => row.distance_m })]
      : []),
  ];
  return (
    <>
      <div className={styles.body}>
        <Notice tone={missed > 0 ? "warning" : "good"}>{told(outcome, match)}</Notice>
        {notes.map((note) => (
          <p key={note}>{told(note, match)}</p>
        ))}
        {missed > rows.length && <small>{t("The nearest {n} are listed.", { n: rows.length })}</small>}
      </div>
      {rows.length > 0 && (
        <div className={styles.misses}>
          <Table
            label={t("Left out|of an import")}
            columns={columns}
            rows={rows}
            keyOf={(row) => row.at}
            chosen={chosen}
            onChoose={(at) => choose(at === chosen ? undefined : at)}
          />
        </div>
      )}
    </>
  );
}
