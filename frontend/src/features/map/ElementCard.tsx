import { useQueries } from "@tanstack/react-query";
import { X } from "lucide-react";
import { useState } from "react";

import { type Run, seriesQuery } from "@/api/designs";
import type { Series } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { lineChart } from "@/features/charts/lines";
import type { Rgb } from "@/lib/colour";
import { amount } from "@/lib/format";
import { t } from "@/lib/i18n";
import { type Quantity, unit } from "@/lib/units";
import { IconButton } from "@/ui/Button";
import { Select } from "@/ui/Form";
import { type Fact, Facts } from "@/ui/Section";
import { Loaded } from "@/ui/State";

import { nameOf } from "./describe";
import { isLink, type MapElement } from "./geometry";
import styles from "./MapPanel.module.css";
import { clockAt } from "./time";

const VALUES: Record<string, [title: string, quantity: Quantity]> = {
  pressure_m: [t("Pressure"), "pressure"],
  head_m: [t("Head"), "length"],
  demand_lps: [t("Demand"), "flow"],
  leakage_lps: [t("Leakage"), "flow"],
  flow_lps: [t("Flow"), "flow"],
  velocity_m_per_s: [t("Velocity"), "velocity"],
  head_loss_m: [t("Head loss"), "length"],
};
const LEVEL: (typeof VALUES)[string] = [t("Level"), "length"];

export interface Trace {
  name: string;
  colour: Rgb;
  run: Run;
}

interface Props {
  element: MapElement;
  /** The ids of a link's first and second node. */
  ends: readonly string[];
  facts: readonly Fact[];
  /** The first is the one on the map. */
  traces: readonly Trace[];
  atLeft: boolean;
  onClose: () => void;
}

/** One node or link through the period, in each design at hand. */
export function ElementCard({ element, ends, facts, traces, atLeft, onClose }: Props) {
  const [picked, setPicked] = useState<string>();
  const where = isLink(element) ? { link: element.id } : { node: element.id };
  const queries = useQueries({ queries: traces.map(({ run }) => seriesQuery(run, where)) });
  const [first] = queries;
  const meaning = (name: string) => (name === "pressure_m" && element.symbol === "tank" ? LEVEL : VALUES[name]);
  const names = Object.keys(VALUES).filter(
    (name) => first?.data?.values[name] && !(name === "pressure_m" && element.symbol === "reservoir"),
  );
  const shown = [...names, "facts"].find((name) => name === picked) ?? names[0] ?? "";
  const options = [...names, "facts"].map((name) => [name, meaning(name)?.[0] ?? t("Details")] as const);
  const [title, quantity] = meaning(shown) ?? [];

  const day = ({ clock_start_s, values }: Series) => {
    if (!title || !quantity) return <Facts facts={facts} />;
    const hours = values[shown]?.length ?? 0;
    // A flow is counted the way that it mostly runs.
    const backwards = shown === "flow_lps" && (values[shown] ?? []).reduce((sum, flow) => sum + flow, 0) < 0;
    const direction = shown === "flow_lps" ? (backwards ? ends.toReversed() : ends).join(" → ") : "";
    const known = traces.flatMap((trace, at) => {
      const series = queries[at]?.data?.values[shown];
      return series ? [{ ...trace, series: series.map((value) => (backwards ? -value : value)) }] : [];
    });
    if (hours === 1) {
      const once = known.map(({ name, series }): Fact => [
        name,
        amount(quantity, series[0], unit(quantity).digits + 1),
      ]);
      return <Facts facts={direction ? [...once, [t("Direction"), direction]] : once} />;
    }
    const { show, symbol, digits } = unit(quantity);
    const lines = known.map(({ name, colour, series }) => ({ name, colour, values: series.map(show) })).reverse();
    const categories = Array.from({ length: hours }, (_, hour) => clockAt(hour, { clock_start_s, hours }));
    return (
      <Figure
        label={t("{quantity} through the period", { quantity: title })}
        quiet
        keys={known.length > 1 ? known.map(({ name, colour }) => [name, colour]) : []}
        option={lineChart({ x: direction, y: symbol, categories, lines, digits: digits + 1 })}
      />
    );
  };
  return (
    <section className={styles.card} aria-label={nameOf(element)} data-left={atLeft}>
      <header>
        <h2>{nameOf(element)}</h2>
        {names.length > 0 && <Select aria-label={t("Value")} options={options} value={shown} onChange={setPicked} />}
        <IconButton icon={X} label={t("Close")} onClick={onClose} />
      </header>
      {first && (
        <Loaded query={first} what={t("its values")}>
          {day}
        </Loaded>
      )}
    </section>
  );
}
