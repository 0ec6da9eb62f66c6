import { CircleSlash } from "lucide-react";

import { districtLabel } from "@/features/districts/names";
import { linkDistricts, meterRemarks, settingsText } from "@/features/map/describe";
import { isLink, type MapLink } from "@/features/map/geometry";
import { type Device, devicesOf, districtsOf, meterOn, nodesUnder } from "@/features/map/scene";
import { SymbolKey } from "@/features/map/SymbolKey";
import { t } from "@/lib/i18n";
import { Empty } from "@/ui/State";
import { amountColumn, type Column, Table } from "@/ui/Table";

import type { DesignContext } from "./tabs";

/** The design's devices, or those of the chosen district. */
function devicesIn({ design, geometry, districts: { chosen } }: DesignContext): Device[] {
  return devicesOf(geometry, design).filter(
    ({ element }) => chosen === undefined || nodesUnder(element).some((node) => design.districts[node] === chosen),
  );
}

const ofLink =
  <Value,>(value: (link: MapLink) => Value) =>
  ({ element }: Device) =>
    isLink(element) ? value(element) : undefined;

interface Props {
  label: string;
  context: DesignContext;
  devices: Device[];
  columns: (Column<Device> | false | undefined)[];
}

function Devices({ label, context, devices, columns }: Props) {
  if (devices.length === 0) return <Empty icon={CircleSlash} title={t("No device is needed here")} />;
  return (
    <Table
      label={label}
      columns={columns.filter((column) => !!column)}
      rows={devices}
      keyOf={({ symbol, element }) => `${symbol} ${element.kind} ${element.id}`}
      isChosen={({ element }) => element === context.element}
      onChoose={(_, { element }) => context.onElement(element)}
    />
  );
}

export function DeviceTable(context: DesignContext) {
  const { design, geometry } = context;
  const districts = districtsOf(design);
  const resized = new Map(design.resized?.map(({ pipe, diameter_mm }) => [pipe, diameter_mm]));
  const settings = new Map(design.prvs?.map(({ pipe, settings_m }) => [pipe, settings_m]));
  const settingsOf = ({ symbol, element }: Device) => (symbol === "prv" ? settings.get(element.id) : undefined);
  const devices = devicesIn(context);
  const place = devices.every(({ element }) => isLink(element)) ? t("Link") : t("Link or source");
  const columns: Props["columns"] = [
    {
      title: t("Device"),
      text: true,
      value: ({ symbol }) => symbol,
      show: ({ symbol }) => <SymbolKey name={symbol} />,
    },
    { title: place, text: true, value: ({ element }) => element.id },
    { title: t("From"), text: true, value: ofLink(({ from }) => geometry.nodes[from]?.id) },
    { title: t("To"), text: true, value: ofLink(({ to }) => geometry.nodes[to]?.id) },
    districts && {
      title: t("Districts"),
      text: true,
      value: ({ element }) =>
        isLink(element) ? linkDistricts(element, districts) : districtLabel(districts[element.index] ?? 0),
    },
    amountColumn("diameter", {
      title: t("Diameter"),
      value: ofLink(({ diameter }) => (diameter > 0 ? diameter : null)),
    }),
    resized.size > 0 &&
      amountColumn("diameter", { title: t("New diameter"), value: ofLink(({ id }) => resized.get(id)) }),
    settings.size > 0 && {
      title: t("Setting|valve"),
      value: (device) => settingsOf(device)?.[0],
      show: (device) => settingsText(settingsOf(device) ?? []),
    },
  ];
  return <Devices label={t("Devices")} context={context} devices={devices} columns={columns} />;
}

/** Each meter's size, the flows that it is sized for, and its price. */
export function MeterTable(context: DesignContext) {
  const meterOf = ({ element }: Device) => meterOn(element, context.design);
  const figure = (name: "size_mm" | "night_lps" | "peak_lps" | "night_velocity_m_per_s" | "cost") => (device: Device) =>
    meterOf(device)?.[name];
  const remarks = (device: Device) => {
    const meter = meterOf(device);
    return meter && meterRemarks(meter);
  };
  const sizing = t("The largest that runs at 0.1 m/s at night, unless a fire needs more");
  const columns: Props["columns"] = [
    {
      title: t("Meter"),
      text: true,
      value: ({ element }) => element.id,
      show: ({ symbol, element }) => <SymbolKey name={symbol}>{element.id}</SymbolKey>,
    },
    amountColumn("diameter", { title: t("Meter size"), help: sizing, value: figure("size_mm") }),
    amountColumn("flow", { title: t("At night"), value: figure("night_lps") }, 1),
    amountColumn("flow", { title: t("At peak"), value: figure("peak_lps") }),
    amountColumn("velocity", { title: t("Night velocity"), value: figure("night_velocity_m_per_s") }),
    amountColumn("money", { title: t("Cost"), value: figure("cost") }),
    {
      title: t("Remark"),
      help: t("Two-way: its flow reverses. Too slow: under 0.1 m/s at night"),
      text: true,
      value: remarks,
    },
  ];
  const meters = devicesIn(context).filter(({ symbol }) => symbol.endsWith("meter"));
  return <Devices label={t("Meters")} context={context} devices={meters} columns={columns} />;
}
