import { CircleSlash } from "lucide-react";
import { useMemo } from "react";

import type { DesignReport } from "@/api/types";
import { linkDistricts } from "@/features/map/describe";
import type { Geometry, MapLink } from "@/features/map/geometry";
import { SymbolKey } from "@/features/map/SymbolKey";
import { Empty } from "@/ui/State";
import { type Column, numberColumn, Table } from "@/ui/Table";

interface Device {
  symbol: "meter" | "valve";
  link: MapLink;
}

interface Props {
  design: DesignReport;
  geometry: Geometry;
  /** Only the devices around this district are listed. */
  district: number | undefined;
  chosen: string | undefined;
  onChoose: (id: string) => void;
}

export function DeviceTable({ design, geometry: { nodes, linkById }, district, chosen, onChoose }: Props) {
  const devices = useMemo(() => {
    const touches = ({ from, to }: MapLink) =>
      district === undefined || [from, to].some((end) => design.districts[end] === district);
    const listed = (symbol: Device["symbol"], ids: string[]) =>
      ids
        .flatMap((id) => linkById.get(id) ?? [])
        .filter(touches)
        .map((link) => ({ symbol, link }));
    return [...listed("meter", design.meters), ...listed("valve", design.closed)];
  }, [design, linkById, district]);
  if (devices.length === 0) return <Empty icon={CircleSlash} title="No valve or meter is needed here" />;

  const columns: Column<Device>[] = [
    { title: "Device", text: true, value: ({ symbol }) => symbol, show: ({ symbol }) => <SymbolKey name={symbol} /> },
    { title: "Link", text: true, value: ({ link }) => link.id },
    { title: "From", text: true, value: ({ link }) => nodes[link.from]?.id },
    { title: "To", text: true, value: ({ link }) => nodes[link.to]?.id },
    { title: "Districts", text: true, value: ({ link }) => linkDistricts(link, design.districts) },
    numberColumn({ title: "Diameter", unit: "mm", value: ({ link }) => (link.diameter > 0 ? link.diameter : null) }),
  ];
  return (
    <Table
      label="Valves and meters"
      columns={columns}
      rows={devices}
      keyOf={({ link }) => link.id}
      chosen={chosen}
      onChoose={({ link }) => onChoose(link.id)}
    />
  );
}
