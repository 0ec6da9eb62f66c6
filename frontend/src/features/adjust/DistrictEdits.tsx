import { Lasso } from "lucide-react";
import { useMemo, useState } from "react";

import { districtLabel } from "@/features/districts/names";
import { districtName, findNeighbours } from "@/features/districts/palette";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { type Geometry, lookUp, type MapNode } from "@/features/map/geometry";
import { useOverlay } from "@/features/map/overlay";
import { INK } from "@/lib/colour";
import { plural, t } from "@/lib/i18n";
import { adjust } from "@/lib/route";
import { Button } from "@/ui/Button";
import { Section } from "@/ui/Section";
import { Swatch } from "@/ui/Swatch";

import styles from "./Adjust.module.css";
import type { Adjusting } from "./useAdjusting";

interface Props {
  adjusting: Adjusting;
  geometry: Geometry;
  colours: DistrictColours;
}

function Targets(props: { label: string; numbers: number[]; colours: DistrictColours; onChoose: (n: number) => void }) {
  return (
    <div className={styles.row} role="group" aria-label={props.label}>
      {props.label}
      {props.numbers
        .toSorted((a, b) => a - b)
        .map((number) => (
          <Button key={number} aria-label={districtName(number)} onClick={() => props.onChoose(number)}>
            <Swatch colour={props.colours(number)}>{number ? districtLabel(number) : t("No district")}</Swatch>
          </Button>
        ))}
    </div>
  );
}

/** The districts that some nodes touch, other than one that holds them all. 0 is a trunk main, in no district. */
function touchedBy(ids: readonly string[], geometry: Geometry, districts: readonly number[]): number[] {
  const inside = new Set(lookUp(geometry, { nodes: ids }).nodes.map(({ index }) => index));
  const ends = geometry.links.flatMap(({ from, to }) => (inside.has(from) || inside.has(to) ? [from, to] : []));
  const touched = new Set(ends.map((node) => districts[node] ?? 0));
  return [...touched].filter((number) => [...inside].some((node) => districts[node] !== number));
}

/** Hands the chosen node, or several, to a neighbouring district. */
export function NodeEdits({ adjusting, geometry, colours, node }: Props & { node: MapNode | undefined }) {
  const [ids, setIds] = useState(node ? [node.id] : []);
  const [picking, setPicking] = useState(false);
  useOverlay(
    useMemo(() => {
      const title = t("Nodes to hand over");
      const onDone = () => setPicking(false);
      return {
        marks: [{ label: title, colour: INK, pixels: 8, nodes: ids }],
        picking: picking ? { title, elements: "nodes" as const, ids, onChange: setIds, onDone } : undefined,
      };
    }, [ids, picking]),
  );
  const targets = touchedBy(ids, geometry, adjusting.design.districts);
  const hand = (district: number) => {
    adjusting.apply({ kind: "move", nodes: ids, district });
    setIds([]);
    setPicking(false);
    adjust({ node: undefined, district: undefined });
  };
  return (
    <Section title={t("Nodes to hand over")}>
      <div className={styles.row}>
        {ids.length > 0 && <h3>{ids.length === 1 ? ids[0] : plural(ids.length, "{n} node", "{n} nodes")}</h3>}
        <Button icon={Lasso} disabled={picking} onClick={() => setPicking(true)}>
          {t("Pick nodes")}
        </Button>
      </div>
      {targets.length > 0 ? (
        <Targets label={t("Hand to district")} numbers={targets} colours={colours} onChoose={hand} />
      ) : (
        ids.length > 0 && <small>{t("No other district is adjacent. Pick more nodes, up to the boundary.")}</small>
      )}
    </Section>
  );
}

export function MergeEdits({ adjusting, geometry, colours, district }: Props & { district: number }) {
  const neighbours = [...(findNeighbours(geometry.links, adjusting.design.districts).get(district) ?? [])];
  const merge = (into: number) => {
    adjusting.apply({ kind: "merge", district, into });
    adjust({ district: undefined });
  };
  return (
    <Section title={districtName(district)}>
      {neighbours.length > 0 ? (
        <Targets label={t("Merge into district")} numbers={neighbours} colours={colours} onChoose={merge} />
      ) : (
        <small>{t("It touches no other district.")}</small>
      )}
    </Section>
  );
}
