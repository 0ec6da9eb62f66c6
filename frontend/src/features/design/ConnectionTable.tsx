import { CircleSlash } from "lucide-react";

import type { DesignReport, DistrictReport } from "@/api/types";
import { districtName } from "@/features/districts/palette";
import type { DistrictColours } from "@/features/districts/useDistrictColours";
import { t } from "@/lib/i18n";
import { Empty } from "@/ui/State";
import { amountColumn, type Column, Table } from "@/ui/Table";

import type { LinkChoice } from "./DeviceTable";
import { districtColumn } from "./DistrictTable";

type Row = DistrictReport["connections"][number] & { number: number };

/** Each district's inlets and outlets. A meter between two districts is listed under both. */
export function ConnectionTable(props: LinkChoice & { design: DesignReport; colours: DistrictColours }) {
  const { design, colours, district, chosen, onChoose } = props;
  const rows = design.by_district
    .filter(({ number }) => district === undefined || number === district)
    .flatMap(({ number, connections }) => connections.map((connection) => ({ ...connection, number })));
  if (rows.length === 0) return <Empty icon={CircleSlash} title={t("No water crosses a boundary here")} />;
  const columns: Column<Row>[] = [
    districtColumn(colours),
    { title: t("Link"), text: true, value: ({ link }) => link },
    { title: t("On average"), text: true, value: ({ flow_lps }) => (flow_lps < 0 ? t("Outlet to") : t("Inlet from")) },
    { title: t("Neighbour"), text: true, value: ({ neighbour }) => districtName(neighbour) },
    amountColumn("diameter", { title: t("Diameter"), value: (row) => row.diameter_mm || null }),
    amountColumn("flow", { title: t("Mean inflow"), value: (row) => row.flow_lps }, 1),
  ];
  return (
    <Table
      label={t("Inlets and outlets")}
      columns={columns}
      rows={rows}
      keyOf={({ number, link }) => `${number} ${link}`}
      isChosen={({ link }) => link === chosen}
      onChoose={({ link }) => onChoose(link)}
    />
  );
}
