import type { DesignReport, DistrictReport } from "@/api/types";
import { districtLabel } from "@/features/districts/names";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { t } from "@/lib/i18n";
import { Swatch } from "@/ui/Swatch";
import { amountColumn, type Column, numberColumn, Table } from "@/ui/Table";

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

type Columns = Column<DistrictReport>[];

const connectionsOf = ({ measurement }: DistrictReport) => measurement?.estimated_connections;

const sizes = ({ by_district }: DesignReport): Columns => [
  numberColumn({ title: t("Junctions"), value: (row) => row.junctions }),
  ...(by_district.some(connectionsOf)
    ? [
        numberColumn({
          title: t("Connections|customers"),
          help: t("Counted if customers were imported, and otherwise estimated from demand"),
          value: connectionsOf,
        }),
      ]
    : []),
  amountColumn("distance", { title: t("Pipes"), value: (row) => row.length_m }),
  amountColumn("flow", { title: t("Demand"), help: t("Mean over the period"), value: (row) => row.demand_lps }),
  amountColumn("length", { title: t("Relief"), help: t("Range of elevation"), value: (row) => row.elevation_range_m }),
  numberColumn({ title: t("Meters"), value: (row) => row.meters }),
  numberColumn({ title: t("Valves"), value: (row) => row.valves }),
  {
    title: t("Sources"),
    text: true,
    value: ({ sources }) => sources[0],
    show: ({ sources }) => (
      <span title={sources.join(", ")}>
        {sources.length > 2 ? t("{n} sources", { n: sources.length }) : sources.join(", ") || "–"}
      </span>
    ),
  },
];

const crossing = (sign: 1 | -1) => (row: DistrictReport) =>
  row.connections.filter(({ flow_lps }) => Math.sign(flow_lps) === sign).length;

const NIGHT_FLOW = t("The least consumption and leakage in the hours after midnight");

const operation = (): Columns => [
  numberColumn({ title: t("Inlets"), help: t("Meters through which water enters, on average"), value: crossing(1) }),
  numberColumn({ title: t("Outlets"), help: t("Meters through which water leaves, on average"), value: crossing(-1) }),
  numberColumn({
    title: t("Feeds at peak"),
    help: t("Meters and sources that feed it at the peak"),
    value: (row) => row.inlets,
  }),
  amountColumn("flow", { title: t("Minimum night flow"), help: NIGHT_FLOW, value: (row) => row.night_flow_lps }, 1),
  amountColumn("pressure", { title: t("Lowest before"), value: (row) => row.pressure_before?.low }),
  amountColumn("pressure", { title: t("Lowest after"), value: (row) => row.pressure_after?.low }),
  amountColumn("pressure", { title: t("Median before"), value: (row) => row.pressure_before?.median }),
  amountColumn("pressure", { title: t("Median after"), value: (row) => row.pressure_after?.median }),
];

const term = (sign: string, title: string, help: string, key: keyof DistrictReport["balance"]) =>
  amountColumn<DistrictReport>("flow", { title: sign + title, help, value: ({ balance }) => balance[key] }, 1);

/** What the balance fails to account for, as a percentage of the water that enters. */
function residue({ balance: flows }: DistrictReport): number | null {
  const entering = flows.inflow_lps + flows.supply_lps;
  const unaccounted = entering - flows.outflow_lps - flows.consumption_lps - flows.leakage_lps - flows.storage_lps;
  const passing = entering + Math.max(-flows.storage_lps, 0);
  return passing > 0 ? (100 * Math.abs(unaccounted)) / passing : null;
}

const balance = (): Columns => [
  term("", t("Inflow"), t("Through meters, mean over the period"), "inflow_lps"),
  term("+\u00a0", t("Supply"), t("From reservoirs and inflow junctions inside"), "supply_lps"),
  term("−\u00a0", t("Outflow"), t("Through meters"), "outflow_lps"),
  term("=\u00a0", t("Consumption"), t("By its customers"), "consumption_lps"),
  term("+\u00a0", t("Leakage"), t("From the model’s emitters and leaks"), "leakage_lps"),
  term("+\u00a0", t("Storage"), t("Into tanks inside; negative when they drain"), "storage_lps"),
  numberColumn({ title: t("Residue"), unit: "%", help: t("How far the two sides differ"), value: residue }, 2),
];

export const districtColumn = (colours: DistrictColours): Column<{ number: number }> => ({
  title: t("District"),
  text: true,
  value: (row) => row.number,
  show: (row) => (
    <Swatch colour={colours(row.number)}>{row.number ? districtLabel(row.number) : t("No district")}</Swatch>
  ),
});

type Props = DistrictChoice & { design: DesignReport };

export function ByDistrict(props: Props & { label: string; columns: Columns }) {
  const { label, columns, design, colours, chosen } = props;
  return (
    <Table<DistrictReport, number>
      label={label}
      columns={[districtColumn(colours), ...columns]}
      rows={design.by_district}
      keyOf={(row) => row.number}
      chosen={chosen}
      onChoose={(number) => toggle(props, number)}
    />
  );
}

export const DistrictTable = (props: Props) => (
  <ByDistrict label={t("Districts")} columns={sizes(props.design)} {...props} />
);

export const OperationTable = (props: Props) => <ByDistrict label={t("Operation")} columns={operation()} {...props} />;

export const BalanceTable = (props: Props) => <ByDistrict label={t("Water balance")} columns={balance()} {...props} />;
