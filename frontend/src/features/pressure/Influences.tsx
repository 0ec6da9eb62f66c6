import { useMemo } from "react";

import type { Influence, PressureReport } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { lineChart } from "@/features/charts/lines";
import type { DesignContext } from "@/features/design/tabs";
import { useOverlay } from "@/features/map/overlay";
import { Pair } from "@/features/study/charts";
import { seriesColour } from "@/lib/colour";
import { number, titled } from "@/lib/format";
import { t } from "@/lib/i18n";
import { unit } from "@/lib/units";
import { Swatch } from "@/ui/Swatch";
import { type Column, numberColumn, Table } from "@/ui/Table";

const MOST_CURVES = 6;

/** What a valve on each shortlisted pipe would do: on the map, ranked, and against its setting. */
export function Influences({ report, link, onLink }: DesignContext & { report: PressureReport }) {
  const { influence, trial_settings_m = [] } = report;
  useOverlay(
    useMemo(() => {
      const links = new Map(influence?.map((site) => [site.pipe, site.influence * 100]));
      return { values: { title: t("Influence (% of the maximum)"), links } };
    }, [influence]),
  );
  const place = ({ rank }: Influence) => rank ?? Number.MAX_SAFE_INTEGER;
  const sites = (influence ?? []).toSorted((a, b) => place(a) - place(b) || b.influence - a.influence);
  const drawn = sites.filter(({ pipe }, at) => at < MOST_CURVES || pipe === link);
  const colourOf = (site: Influence) => seriesColour(drawn.indexOf(site));
  const peak = Math.max(...drawn.flatMap(({ curve }) => curve)) || 1;
  const columns: Column<Influence>[] = [
    numberColumn({
      title: t("Rank"),
      help: t("In the order of choice; none under the threshold"),
      value: (site) => site.rank,
    }),
    {
      title: t("Pipe"),
      text: true,
      value: ({ pipe }) => pipe,
      show: (site) => (drawn.includes(site) ? <Swatch colour={colourOf(site)}>{site.pipe}</Swatch> : site.pipe),
    },
    numberColumn({
      title: t("Influence"),
      unit: "%",
      help: t("Summed over the trial settings at which pressures hold"),
      value: (site) => site.influence * 100,
    }),
    numberColumn({
      title: t("Left|of influence"),
      unit: "%",
      help: t("After what the sites chosen before it already achieve"),
      value: ({ remaining }) => remaining * 100,
    }),
  ];
  return (
    <Pair>
      <Table
        label={t("Influence")}
        columns={columns}
        rows={sites}
        keyOf={({ pipe }) => pipe}
        chosen={link}
        onChoose={onLink}
      />
      <Figure
        label={t("Influence by setting (% of the peak)")}
        option={lineChart({
          x: titled(t("Setting|valve"), "pressure"),
          y: "",
          categories: trial_settings_m.map((setting) => number(unit("pressure").show(setting), 1)),
          lines: drawn.map((site) => ({
            name: site.pipe,
            colour: colourOf(site),
            values: site.curve.map((value) => (100 * value) / peak),
          })),
          digits: 1,
        })}
      />
    </Pair>
  );
}
