import { useMemo, useState } from "react";

import type { Box, DesignReport } from "@/api/types";
import { boxplot } from "@/features/charts/boxplot";
import { Figure } from "@/features/charts/Figure";
import { districtLabel } from "@/features/districts/names";
import { districtName } from "@/features/districts/palette";
import { designName, designsOf, markedId } from "@/features/front/designs";
import type { FrontProps } from "@/features/front/FrontTable";
import { ACCENT, mix, MUTED, NEUTRAL, type Rgb, WHITE } from "@/lib/colour";
import { t } from "@/lib/i18n";
import { Select } from "@/ui/Form";

import { type DistrictChoice, toggle } from "./DistrictTable";
import type { DesignContext } from "./tabs";

const OTHER = mix(ACCENT, WHITE, 0.55);
const ORIGINAL_KEY = [t("Original"), NEUTRAL] as const;

export function PressureByDesign({ front, chosen, minimum, onChoose }: FrontProps & { minimum: number }) {
  const designs = useMemo(() => designsOf(front), [front]);
  const option = useMemo(() => {
    const boxes = designs.map(({ key, overall }) => ({
      box: overall,
      colour: key === chosen.key ? ACCENT : OTHER,
      strong: key === chosen.key,
    }));
    return boxplot({
      axis: t("Design"),
      categories: [
        { label: t("Original"), title: t("Original") },
        ...designs.map((design) => ({ label: markedId(design), title: designName(design) })),
      ],
      series: [{ name: t("Pressure"), boxes: [{ box: front.original.overall, colour: MUTED }, ...boxes] }],
      minimum,
    });
  }, [front, designs, chosen.key, minimum]);
  return (
    <Figure
      label={t("Each junction’s lowest pressure over the period")}
      keys={[ORIGINAL_KEY, [t("Design {id}", { id: markedId(chosen) }), ACCENT]]}
      option={option}
      onPick={(at) => onChoose(designs[at - 1]?.key ?? chosen.key)}
    />
  );
}

export function PressureByDistrict(props: DistrictChoice & { design: DesignReport; minimum: number }) {
  const { design, minimum, colours, chosen } = props;
  const districts = design.by_district;
  const option = useMemo(() => {
    const faint = (number: number) => chosen !== undefined && number !== chosen;
    return boxplot({
      axis: t("District"),
      categories: districts.map(({ number }) => ({ label: districtLabel(number), title: districtName(number) })),
      series: [
        {
          name: t("Before"),
          boxes: districts.map(({ number, pressure_before: box }) => ({ box, colour: NEUTRAL, faint: faint(number) })),
        },
        {
          name: t("After"),
          boxes: districts.map(({ number, pressure_after: box }) => ({
            box,
            colour: colours(number),
            faint: faint(number),
          })),
        },
      ],
      minimum,
    });
  }, [districts, minimum, colours, chosen]);
  return (
    <Figure
      label={t("Each junction’s lowest pressure: before in grey, after in colour")}
      option={option}
      onPick={(at) => toggle(props, districts[at]?.number)}
    />
  );
}

const DAY = 24;

/** The day on which the pressure is lowest, counted from 0. */
function worstDay(hours: readonly Box[]): number {
  const lows = hours.map(({ low }) => low);
  return Math.floor(lows.indexOf(Math.min(...lows)) / DAY);
}

export function PressureByHour({ design, original, minimum }: DesignContext) {
  const [before, after] = [original.pressures.by_hour, design.pressures.by_hour];
  const [picked, setPicked] = useState<number>();
  // A period of whole days ends with one more instant, which is shown with the last day.
  const days = Math.max(Math.ceil((after.length - 1) / DAY), 1);
  const day = Math.min(picked ?? worstDay(after), days - 1);
  const option = useMemo(() => {
    const hours = [...after.keys()].slice(day * DAY, day === days - 1 ? undefined : (day + 1) * DAY);
    const boxes = (all: Box[], colour: Rgb) => hours.map((hour) => ({ box: all[hour], colour }));
    return boxplot({
      axis: t("Hours from the start"),
      categories: hours.map((hour) => ({ label: String(hour), title: t("Hour {hour}", { hour }) })),
      series: [
        { name: t("Original"), boxes: boxes(before, NEUTRAL) },
        { name: t("Design"), boxes: boxes(after, ACCENT) },
      ],
      minimum,
    });
  }, [before, after, day, days, minimum]);
  const choices = Array.from(
    { length: days },
    (_, at) => [String(at), t("Day {day} of {days}", { day: at + 1, days })] as const,
  );
  return (
    <Figure
      label={t("Each junction’s lowest pressure within the hour")}
      keys={[ORIGINAL_KEY, [t("This design"), ACCENT]]}
      option={option}
    >
      {days > 1 && (
        <Select aria-label={t("Day")} options={choices} value={String(day)} onChange={(at) => setPicked(Number(at))} />
      )}
    </Figure>
  );
}
