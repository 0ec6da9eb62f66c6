import { CircleSlash } from "lucide-react";

import type { DistrictReport } from "@/api/types";
import { districtName } from "@/features/districts/palette";
import { t } from "@/lib/i18n";
import { Empty } from "@/ui/State";
import { amountColumn, type Column, Table } from "@/ui/Table";

import { districtColumn } from "./DistrictTable";
import type { DesignContext } from "./tabs";

type Row = DistrictReport["connections"][number] & { number: number };

/** Each district's inlets and outlets. A meter between two districts is listed under both. */
export function ConnectionTable({ design, districts, link: chosen, onLink }: DesignContext) {
  const rows = design.by_district
    .filter(({ number }) => districts.chosen === undefined || number === districts.chosen)
    .flatMap(({ number, connections }) => connections.map((connection) => ({ ...connection, number })));
  if (rows.length === 0) return <Empty icon={CircleSlash} title={t("No water crosses a boundary here")} />;
  const columns: Column<Row>[] = [
    districtColumn(districts.colours),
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
      onChoose={(_, { link }) => onLink(link)}
    />
  );
}
