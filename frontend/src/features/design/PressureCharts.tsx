import { useMemo, useState } from "react";

import type { Box, DesignReport, Original } from "@/api/types";
import { boxplot } from "@/features/charts/boxplot";
import { Figure } from "@/features/charts/Figure";
import { districtName } from "@/features/districts/palette";
import type { FrontProps } from "@/features/front/FrontTable";
import { ACCENT, mix, MUTED, NEUTRAL, type Rgb, WHITE } from "@/lib/colour";

import { type DistrictChoice, toggle } from "./DistrictTable";

const OTHER = mix(ACCENT, WHITE, 0.55);

export function PressureByDesign({ front, chosen, minimum, onChoose }: FrontProps & { minimum: number }) {
  const option = useMemo(() => {
    const boxes = front.designs.map(({ key, overall }) => ({
      box: overall,
      colour: key === chosen.key ? ACCENT : OTHER,
      strong: key === chosen.key,
    }));
    return boxplot({
      axis: "Design",
      categories: [
        { label: "Original", title: "Original" },
        ...front.designs.map(({ id }) => ({ label: id, title: `Design ${id}` })),
      ],
      series: [{ name: "Pressure", boxes: [{ box: front.original.overall, colour: MUTED }, ...boxes] }],
      minimum,
    });
  }, [front, chosen.key, minimum]);
  return (
    <Figure
      label="Each junction’s lowest pressure over the period"
      keys={[
        ["Original", NEUTRAL],
        [`Design ${chosen.id}`, ACCENT],
      ]}
      option={option}
      onPick={(at) => onChoose(front.designs[at - 1]?.key ?? chosen.key)}
    />
  );
}

export function PressureByDistrict({
  design,
  minimum,
  colours,
  chosen,
  onChoose,
}: DistrictChoice & { design: DesignReport; minimum: number }) {
  const districts = design.by_district;
  const option = useMemo(() => {
    const faint = (number: number) => chosen !== undefined && number !== chosen;
    return boxplot({
      axis: "District",
      categories: districts.map(({ number }) => ({ label: String(number), title: districtName(number) })),
      series: [
        {
          name: "Before",
          boxes: districts.map(({ number, pressure_before: box }) => ({ box, colour: NEUTRAL, faint: faint(number) })),
        },
        {
          name: "After",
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
      label="Each junction’s lowest pressure: before in grey, after in colour"
      option={option}
      onPick={(at) => toggle({ chosen, onChoose }, districts[at]?.number)}
    />
  );
}

const DAY = 24;

/** The day on which the pressure is lowest, counted from 0. */
function worstDay(hours: readonly Box[]): number {
  const lows = hours.map(({ low }) => low);
  return Math.floor(lows.indexOf(Math.min(...lows)) / DAY);
}

export function PressureByHour({
  design,
  original,
  minimum,
}: {
  design: DesignReport;
  original: Original;
  minimum: number;
}) {
  const [before, after] = [original.pressures.by_hour, design.pressures.by_hour];
  const [picked, setPicked] = useState<number>();
  // A period of whole days ends with one more instant, which is shown with the last day.
  const days = Math.max(Math.ceil((after.length - 1) / DAY), 1);
  const day = Math.min(picked ?? worstDay(after), days - 1);
  const option = useMemo(() => {
    const hours = [...after.keys()].slice(day * DAY, day === days - 1 ? undefined : (day + 1) * DAY);
    const boxes = (all: Box[], colour: Rgb) => hours.map((hour) => ({ box: all[hour], colour }));
    return boxplot({
      axis: "Time from the start (h)",
      categories: hours.map((hour) => ({ label: String(hour), title: `Hour ${hour}` })),
      series: [
        { name: "Original", boxes: boxes(before, NEUTRAL) },
        { name: "Design", boxes: boxes(after, ACCENT) },
      ],
      minimum,
    });
  }, [before, after, day, days, minimum]);
  return (
    <Figure
      label="Each junction’s lowest pressure within the hour"
      keys={[
        ["Original", NEUTRAL],
        ["This design", ACCENT],
      ]}
      option={option}
    >
      {days > 1 && (
        <select aria-label="Day" value={day} onChange={({ target }) => setPicked(Number(target.value))}>
          {Array.from({ length: days }, (_, at) => (
            <option key={at} value={at}>
              Day {at + 1} of {days}
            </option>
          ))}
        </select>
      )}
    </Figure>
  );
}
