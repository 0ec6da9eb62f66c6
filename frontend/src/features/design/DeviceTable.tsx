import { CircleSlash } from "lucide-react";

import { linkDistricts, settingsText } from "@/features/map/describe";
import { type Device, devicesOf, districtsOf } from "@/features/map/scene";
import { SymbolKey } from "@/features/map/SymbolKey";
import { t } from "@/lib/i18n";
import { Empty } from "@/ui/State";
import { amountColumn, type Column, Table } from "@/ui/Table";

import type { DesignContext } from "./tabs";

/** The design's devices, or those of the chosen district. */
export function DeviceTable({
  design,
  geometry,
  districts: { chosen: district },
  link: chosen,
  onLink,
}: DesignContext) {
  const { nodes } = geometry;
  const districts = districtsOf(design);
  const devices = devicesOf(geometry, design).filter(
    ({ link }) => district === undefined || [link.from, link.to].some((end) => districts?.[end] === district),
  );
  const resized = new Map(design.resized?.map(({ pipe, diameter_mm }) => [pipe, diameter_mm]));
  const settings = new Map(design.prvs?.map(({ pipe, settings_m }) => [pipe, settings_m]));
  if (devices.length === 0) return <Empty icon={CircleSlash} title={t("No device is needed here")} />;

  const settingsOf = ({ symbol, link }: Device) => (symbol === "prv" ? settings.get(link.id) : undefined);
  const columns: (Column<Device> | false | undefined)[] = [
    {
      title: t("Device"),
      text: true,
      value: ({ symbol }) => symbol,
      show: ({ symbol }) => <SymbolKey name={symbol} />,
    },
    { title: t("Link"), text: true, value: ({ link }) => link.id },
    { title: t("From"), text: true, value: ({ link }) => nodes[link.from]?.id },
    { title: t("To"), text: true, value: ({ link }) => nodes[link.to]?.id },
    districts && { title: t("Districts"), text: true, value: ({ link }) => linkDistricts(link, districts) },
    amountColumn("diameter", { title: t("Diameter"), value: ({ link }) => (link.diameter > 0 ? link.diameter : null) }),
    resized.size > 0 &&
      amountColumn<Device>("diameter", { title: t("New diameter"), value: ({ link }) => resized.get(link.id) }),
    settings.size > 0 && {
      title: t("Setting|valve"),
      value: (device) => settingsOf(device)?.[0],
      show: (device) => settingsText(settingsOf(device) ?? []),
    },
  ];
  return (
    <Table
      label={t("Devices")}
      columns={columns.filter((column) => !!column)}
      rows={devices}
      keyOf={({ symbol, link }) => `${symbol} ${link.id}`}
      isChosen={({ link }) => link.id === chosen}
      onChoose={(_, { link }) => onLink(link.id)}
    />
  );
}
