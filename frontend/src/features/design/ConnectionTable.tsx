import { CircleSlash } from "lucide-react";

import type { DesignReport, DistrictReport } from "@/api/types";
import { districtName } from "@/features/districts/palette";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { Empty } from "@/ui/State";
import { type Column, numberColumn, Table } from "@/ui/Table";

import type { LinkChoice } from "./DeviceTable";
import { districtColumn } from "./DistrictTable";

type Row = DistrictReport["connections"][number] & { number: number };

/** Each district's inlets and outlets. A meter between two districts is listed under both. */
export function ConnectionTable(props: LinkChoice & { design: DesignReport; colours: DistrictColours }) {
  const { design, colours, district, chosen, onChoose } = props;
  const rows = design.by_district
    .filter(({ number }) => district === undefined || number === district)
    .flatMap(({ number, connections }) => connections.map((connection) => ({ ...connection, number })));
  if (rows.length === 0) return <Empty icon={CircleSlash} title="No water crosses a boundary here" />;
  const columns: Column<Row>[] = [
    districtColumn(colours),
    { title: "Link", text: true, value: ({ link }) => link },
    { title: "On average", text: true, value: ({ flow_lps }) => (flow_lps < 0 ? "Outlet to" : "Inlet from") },
    { title: "Neighbour", text: true, value: ({ neighbour }) => districtName(neighbour) },
    numberColumn({ title: "Diameter", unit: "mm", value: (row) => row.diameter_mm || null }),
    numberColumn({ title: "Mean inflow", unit: "L/s", value: (row) => row.flow_lps }, 2),
  ];
  return (
    <Table
      label="Inlets and outlets"
      columns={columns}
      rows={rows}
      keyOf={({ number, link }) => `${number} ${link}`}
      isChosen={({ link }) => link === chosen}
      onChoose={({ link }) => onChoose(link)}
    />
  );
}
