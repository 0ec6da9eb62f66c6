import { useMemo } from "react";

import type { DesignReport } from "@/api/types";
import { Figure } from "@/features/charts/Figure";
import { BASE, categoryAxis, type Option, TEXT, tooltip, valueAxis } from "@/features/charts/parts";
import { districtLabel } from "@/features/districts/names";
import { districtName } from "@/features/districts/palette";
import { css } from "@/lib/colour";
import { flow, number, percent } from "@/lib/format";
import { t } from "@/lib/i18n";

import { type DistrictChoice, toggle } from "./DistrictTable";

export function DemandShare({ design, colours, chosen, onChoose }: DistrictChoice & { design: DesignReport }) {
  const { by_district: districts, metrics } = design;
  const option = useMemo((): Option => {
    const describe = (at: number) => {
      const district = districts[at];
      return (
        district && {
          title: districtName(district.number),
          rows: [
            [t("Share|noun"), percent(district.demand_share, 1)],
            [t("Mean demand"), flow(district.demand_lps)],
          ],
        }
      );
    };
    const bars = districts.map(({ number, demand_share }) => ({
      value: demand_share * 100,
      itemStyle: { color: css(colours(number)), opacity: chosen === undefined || chosen === number ? 1 : 0.3 },
      label: {
        ...TEXT,
        show: districts.length <= 12,
        position: "top" as const,
        formatter: () => percent(demand_share, 1),
      },
    }));
    return {
      ...BASE,
      grid: { ...BASE.grid, top: 20 },
      tooltip: tooltip("axis", describe),
      xAxis: categoryAxis(
        t("District"),
        districts.map(({ number }) => districtLabel(number)),
      ),
      yAxis: valueAxis(`${t("Share|noun")} (%)`),
      series: [{ type: "bar", data: bars, barMaxWidth: 44, itemStyle: { borderRadius: [2, 2, 0, 0] } }],
    };
  }, [districts, colours, chosen]);
  return (
    <Figure
      label={t("Share of mean demand. Gini coefficient {gini}, standard deviation {std}", {
        gini: number(metrics.gini, 3),
        std: number(metrics.std, 3),
      })}
      option={option}
      onPick={(at) => toggle({ chosen, onChoose }, districts[at]?.number)}
    />
  );
}
