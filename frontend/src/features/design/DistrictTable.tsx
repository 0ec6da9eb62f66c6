import type { DesignReport, DistrictReport } from "@/api/types";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { number } from "@/lib/format";
import { Swatch } from "@/ui/Swatch";
import { type Column, numberColumn, Table } from "@/ui/Table";

/** What links a view to the districts of all the others. */
export interface DistrictChoice {
  colours: DistrictColours;
  chosen: number | undefined;
  onChoose: (district: number | undefined) => void;
}

/** Chooses a district, or lets go of it if it is chosen already. */
export function toggle({ chosen, onChoose }: Omit<DistrictChoice, "colours">, district: number | undefined) {
  onChoose(district === chosen ? undefined : district);
}

const FIGURES: Column<DistrictReport>[] = [
  numberColumn({ title: "Junctions", value: (row) => row.junctions }),
  numberColumn({ title: "Pipes", unit: "km", value: (row) => row.length_m / 1000 }, 1),
  numberColumn({ title: "Demand", unit: "L/s", help: "Mean over the period", value: (row) => row.demand_lps }, 1),
  numberColumn({ title: "Meters", value: (row) => row.meters }),
  numberColumn({ title: "Valves", value: (row) => row.valves }),
  numberColumn({ title: "Lowest", unit: "m", help: "Lowest pressure", value: (row) => row.pressure_after?.low }, 1),
  {
    title: "Sources",
    text: true,
    value: ({ sources }) => sources[0],
    show: ({ sources }) => (
      <span title={sources.join(", ")}>
        {sources.length > 2 ? `${number(sources.length)} sources` : sources.join(", ") || "–"}
      </span>
    ),
  },
];

export function DistrictTable({ design, colours, ...choice }: DistrictChoice & { design: DesignReport }) {
  const name: Column<DistrictReport> = {
    title: "District",
    text: true,
    value: (row) => row.number,
    show: (row) => <Swatch colour={colours(row.number)}>{row.number || "None"}</Swatch>,
  };
  return (
    <Table
      label="Districts"
      columns={[name, ...FIGURES]}
      rows={design.by_district}
      keyOf={(row) => row.number}
      chosen={choice.chosen}
      onChoose={(row) => toggle(choice, row.number)}
    />
  );
}
