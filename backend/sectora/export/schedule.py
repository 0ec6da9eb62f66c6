"""The schedule of devices: what to do at each, its size and its cost."""

from dataclasses import replace

import numpy as np

from sectora.design.changes import Changes
from sectora.export.context import Device, ExportContext
from sectora.export.design_tables import district_cell
from sectora.export.table import Cell, Column, Table, tabulate
from sectora.network import NodeKind

_ACTIONS = {
    ("meter", False): "Fit a meter",
    ("meter", True): "Existing meter",
    ("source_meter", False): "Meter the source",
    ("source_meter", True): "Existing meter",
    ("valve", False): "Close a valve",
    ("valve", True): "Keep closed",
    ("reopen", False): "Reopen the valve",
    ("prv", False): "Fit a reducing valve",
    ("prv", True): "Retune the reducing valve",
    ("pipe", False): "Replace the pipe",
}


def is_at_tank(context: ExportContext, device: Device) -> bool:
    return device.kind == "source_meter" and bool(context.network.node_kind[device.upstream] == NodeKind.TANK)


def action(context: ExportContext, device: Device) -> str:
    is_new_at_tank = is_at_tank(context, device) and not device.existing
    return context.say("Meter the tank" if is_new_at_tank else _ACTIONS[device.kind, device.existing])


def links_of(context: ExportContext, device: Device) -> list[int]:
    """A source's meter must read all of its links."""
    if device.kind != "source_meter":
        return [device.link]
    return list(np.flatnonzero((context.network.ends == device.upstream).any(axis=1)).tolist())


def link_names(context: ExportContext, device: Device) -> str:
    return ", ".join(context.network.link_ids[link] for link in links_of(context, device))


def pipe_mm(context: ExportContext, device: Device) -> float | None:
    if device.meter and device.kind == "source_meter":
        return device.meter.pipe_mm or None
    return float(context.network.diameter_mm[device.link]) or None


def meter_flags(context: ExportContext, device: Device) -> str | None:
    if not device.meter:
        return None
    flags = ["Two-way"] * device.meter.reverses + ["Too slow"] * device.meter.too_slow
    return ", ".join(map(context.say, flags)) or None


def flags_note(context: ExportContext, devices: list[Device]) -> list[str]:
    """What the flags of these meters mean."""
    meters = [each.meter for each in devices if each.meter]
    notes = ["Two-way: its flow reverses, so it must read both ways."] * any(each.reverses for each in meters)
    notes += ["Too slow: at night the flow is too small for it to read well."] * any(each.too_slow for each in meters)
    return [context.say(note) for note in notes]


def _prices_meters_by_size(context: ExportContext) -> bool:
    return bool(context.design.metering) and not context.evaluator.baseline.criteria.no_safeguards


def cost_of(context: ExportContext, device: Device) -> float | None:
    """The device's part of the design's cost. Release 0.1 priced only whole designs."""
    if not context.design.checks:
        return None
    if device.meter and _prices_meters_by_size(context):
        return device.meter.cost
    costs = context.evaluator.costs
    link = device.link
    nothing = Changes(context.districts)
    size = context.changes.diameters_mm.get(link)
    pipe = replace(nothing, diameters_mm={link: size} if size else {})
    match device.kind:
        case "source_meter":
            return None
        case "meter":
            return costs.of(replace(pipe, meters=frozenset({link}))) - costs.of(pipe)
        case "valve":
            return costs.of(replace(nothing, closed=frozenset({link})))
        case "reopen":
            return 0.0
        case "prv":
            return next(
                (each.cost for each in context.design.fittings if each.pipe == context.network.link_ids[link]), None
            )
        case "pipe":
            return costs.of(pipe)


def place_columns(context: ExportContext) -> list[Column[Device]]:
    if context.network.geometry.schematic:
        return []
    return [("x", "coordinate", lambda device: device.xy[0]), ("y", "coordinate", lambda device: device.xy[1])]


def _setting(context: ExportContext, device: Device) -> Cell | float:
    return context.say("By hour") if len(set(device.settings_m)) > 1 else max(device.settings_m, default=None)


def _note(context: ExportContext) -> str:
    design = context.design
    notes = []
    if design.meters or design.prvs:
        notes.append(context.say("At a meter or a reducing valve, water runs from the first node to the second."))
    notes += flags_note(context, context.devices)
    if any(not each.exists for each in design.metering) and not _prices_meters_by_size(context):
        notes.append(
            context.say(
                "As in the published methods, a meter costs as one of its pipe's size, "
                "and those at sources and tanks are not priced."
            )
        )
    return " ".join(notes)


def devices(context: ExportContext, *, with_places: bool = True) -> Table:
    network = context.network
    costs = {device.number: cost_of(context, device) for device in context.devices}

    def far_node(device: Device) -> str | None:
        return None if device.kind == "source_meter" else network.node_ids[device.downstream]

    def near_district(device: Device) -> Cell | float:
        return None if device.kind == "source_meter" else district_cell(context, context.districts[device.upstream])

    columns: list[Column[Device]] = [
        ("No.", "count", lambda device: device.number),
        ("Action", None, lambda device: action(context, device)),
        ("Link", None, lambda device: link_names(context, device)),
        ("From node", None, lambda device: network.node_ids[device.upstream]),
        ("To node", None, far_node),
        ("From district", "count", near_district),
        ("To district", "count", lambda device: district_cell(context, context.districts[device.downstream])),
        ("Diameter", "diameter", lambda device: pipe_mm(context, device)),
        ("New diameter", "diameter", lambda device: device.new_diameter_mm),
        ("Meter size", "diameter", lambda device: device.meter.size_mm if device.meter else None),
        ("Flags", None, lambda device: meter_flags(context, device)),
        ("Length", "length", lambda device: network.length_m[device.link] if device.kind == "pipe" else None),
        ("Mean flow", "flow", lambda device: device.flow_lps),
        ("Setting", "pressure", lambda device: _setting(context, device)),
        ("Cost", "money", lambda device: costs[device.number]),
        *(place_columns(context) if with_places else ()),
    ]
    priced = [cost for cost in costs.values() if cost is not None]
    total = context.say("Total cost: {cost}", cost=context.locale.amount(sum(priced), "money")) if priced else ""
    return replace(tabulate(context.locale, "Devices", columns, context.devices), note=_note(context), footer=total)
