import { CircleSlash } from "lucide-react";

import type { DesignReport } from "@/api/types";
import { linkDistricts } from "@/features/map/describe";
import type { Geometry } from "@/features/map/geometry";
import { type Device, devicesOf } from "@/features/map/scene";
import { SymbolKey } from "@/features/map/SymbolKey";
import { Empty } from "@/ui/State";
import { type Column, numberColumn, Table } from "@/ui/Table";

/** What links a list of links to the map. */
export interface LinkChoice {
  /** Only the links of this district are listed. */
  district: number | undefined;
  chosen: string | undefined;
  onChoose: (id: string) => void;
}

export function DeviceTable({
  design,
  geometry,
  district,
  chosen,
  onChoose,
}: LinkChoice & { design: DesignReport; geometry: Geometry }) {
  const { nodes } = geometry;
  const devices = devicesOf(geometry, design).filter(
    ({ link }) => district === undefined || [link.from, link.to].some((end) => design.districts[end] === district),
  );
  const resized = new Map(design.resized?.map(({ pipe, diameter_mm }) => [pipe, diameter_mm]));
  if (devices.length === 0) return <Empty icon={CircleSlash} title="No valve or meter is needed here" />;

  const columns: Column<Device>[] = [
    { title: "Device", text: true, value: ({ symbol }) => symbol, show: ({ symbol }) => <SymbolKey name={symbol} /> },
    { title: "Link", text: true, value: ({ link }) => link.id },
    { title: "From", text: true, value: ({ link }) => nodes[link.from]?.id },
    { title: "To", text: true, value: ({ link }) => nodes[link.to]?.id },
    { title: "Districts", text: true, value: ({ link }) => linkDistricts(link, design.districts) },
    numberColumn({ title: "Diameter", unit: "mm", value: ({ link }) => (link.diameter > 0 ? link.diameter : null) }),
    ...(resized.size > 0
      ? [numberColumn<Device>({ title: "New diameter", unit: "mm", value: ({ link }) => resized.get(link.id) })]
      : []),
  ];
  return (
    <Table
      label="Devices"
      columns={columns}
      rows={devices}
      keyOf={({ symbol, link }) => `${symbol} ${link.id}`}
      isChosen={({ link }) => link.id === chosen}
      onChoose={({ link }) => onChoose(link.id)}
    />
  );
}
