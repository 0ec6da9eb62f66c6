import { useMemo } from "react";

import type { MeasuredLeakage } from "@/api/types";
import { type Overlay, useOverlay } from "@/features/map/overlay";
import { AmountInput } from "@/lib/AmountInput";
import { INK } from "@/lib/colour";
import { titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { adjust, useRoute } from "@/lib/route";
import { per, unit } from "@/lib/units";
import { Button } from "@/ui/Button";
import { DockTools } from "@/ui/Dock";
import { Select } from "@/ui/Form";
import { Notice } from "@/ui/Notice";
import { Loaded } from "@/ui/State";

import { DistrictCharts } from "./DistrictCharts";
import { type District, problemsOf, ranked, remarksOf } from "./districts";
import styles from "./Nights.module.css";
import { Ranking } from "./Ranking";
import { Remarks } from "./Remarks";
import type { Measuring } from "./useMeasuring";

export type NightView = "ranking" | "charts" | "remarks";

const choose = (district: string) => adjust({ district });

function overlayOf(districts: readonly District[], chosen: District | undefined): Overlay | undefined {
  const nodes = new Map<string, number>();
  for (const { losses } of districts) {
    if (losses?.leakage_m3_per_day == null) continue;
    for (const node of losses.nodes) nodes.set(node, unit("daily_volume").show(losses.leakage_m3_per_day));
  }
  if (nodes.size === 0) return undefined;
  return {
    values: { title: titled(t("District’s leakage"), "daily_volume"), nodes, ends: Math.max },
    marks: chosen?.losses && [{ label: chosen.name, nodes: chosen.losses.nodes, colour: INK, pixels: 2 }],
  };
}

function Assumptions({ typed, type, apply }: Measuring) {
  return (
    <DockTools onSubmit={apply}>
      <label>
        {t("Night use (L/h a connection)")}
        <AmountInput
          className={styles.amount}
          required
          min={0}
          max={10_000}
          value={typed.night_use}
          onChange={(night_use) => type({ ...typed, night_use })}
        />
      </label>
      <label>
        {`${t("Price of water")} (${per("volume").symbol})`}
        <AmountInput
          className={styles.amount}
          required
          min={0}
          unit={per("volume")}
          value={typed.water_price}
          onChange={(water_price) => type({ ...typed, water_price })}
        />
      </label>
      <Button type="submit">{t("Calculate")}</Button>
    </DockTools>
  );
}

function Measured({ view, measured, measuring }: { view: NightView; measured: MeasuredLeakage; measuring: Measuring }) {
  const route = useRoute();
  const districts = useMemo(() => ranked(measured), [measured]);
  const chosen =
    districts.find(({ name }) => name === route.district) ?? (view === "charts" ? districts[0] : undefined);
  useOverlay(useMemo(() => overlayOf(districts, chosen), [districts, chosen]));

  if (view === "remarks") {
    return (
      <div className={styles.padded}>
        <Remarks remarks={remarksOf(measured)} />
      </div>
    );
  }
  if (view === "charts" && chosen) {
    return (
      <>
        <DockTools onSubmit={measuring.apply}>
          <label>
            {t("District")}
            <Select options={districts.map(({ name }) => [name, name])} value={chosen.name} onChange={choose} />
          </label>
          <small>{problemsOf(chosen).join(" ")}</small>
        </DockTools>
        <DistrictCharts district={chosen} firstDay={measured.flows.first_day} />
      </>
    );
  }
  return (
    <>
      {districts.some(({ losses }) => losses) ? (
        <Assumptions {...measuring} />
      ) : (
        <Notice tone="info">
          {measured.losses
            ? t("No name here is that of an imported district. If these are meters, import a table of their sides.")
            : t("Import the network’s districts to see their leakage, and to calibrate studies to these flows.")}
        </Notice>
      )}
      <Ranking districts={districts} chosen={chosen?.name} onChoose={choose} />
    </>
  );
}

/** One view of what the network's loggers say. The map is coloured by leakage for as long as it is shown. */
export function NightFlows({ view, measuring }: { view: NightView; measuring: Measuring }) {
  return (
    <Loaded query={measuring.query} what={t("the night flows")}>
      {(measured) => <Measured {...{ view, measured, measuring }} />}
    </Loaded>
  );
}
