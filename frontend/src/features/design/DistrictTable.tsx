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
  numberColumn({ title: "Relief", unit: "m", help: "Range of elevation", value: (row) => row.elevation_range_m }, 1),
  numberColumn({ title: "Inlets", help: "Meters and sources that feed it at the peak", value: (row) => row.inlets }),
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

const term = (title: string, help: string, key: keyof DistrictReport["balance"]) =>
  numberColumn<DistrictReport>({ title, unit: "L/s", help, value: ({ balance }) => balance[key] }, 2);

const BALANCE = [
  term("Inflow", "Through meters, mean over the period", "inflow_lps"),
  term("+ Supply", "From reservoirs and inflow junctions inside", "supply_lps"),
  term("− Outflow", "Through meters", "outflow_lps"),
  term("= Consumption", "By its customers", "consumption_lps"),
  term("+ Leakage", "From the model’s emitters and leaks", "leakage_lps"),
  term("+ Storage", "Into tanks inside; negative when they drain", "storage_lps"),
];

export const districtColumn = (colours: DistrictColours): Column<{ number: number }> => ({
  title: "District",
  text: true,
  value: (row) => row.number,
  show: (row) => <Swatch colour={colours(row.number)}>{row.number || "None"}</Swatch>,
});

type Props = DistrictChoice & { design: DesignReport };

function ByDistrict({
  label,
  columns,
  design,
  colours,
  ...choice
}: Props & { label: string; columns: Column<DistrictReport>[] }) {
  return (
    <Table<DistrictReport>
      label={label}
      columns={[districtColumn(colours), ...columns]}
      rows={design.by_district}
      keyOf={(row) => row.number}
      isChosen={(row) => row.number === choice.chosen}
      onChoose={(row) => toggle(choice, row.number)}
    />
  );
}

export const DistrictTable = (props: Props) => <ByDistrict label="Districts" columns={FIGURES} {...props} />;

export const BalanceTable = (props: Props) => <ByDistrict label="Water balance" columns={BALANCE} {...props} />;
