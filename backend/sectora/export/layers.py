"""A design as GIS layers. Fields have the same names in every language, and are in the SI units that the names say."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from sectora.design.report import DistrictReport
from sectora.export.context import ExportContext
from sectora.export.schedule import cost_of, pipe_mm
from sectora.network import LinkKind

Value = str | int | float | bool | list[str] | list[float] | None
Feature = tuple[shapely.Geometry | None, tuple[Value, ...]]


@dataclass(frozen=True)
class Layer:
    """A GIS layer. Each feature has a value for each field. A field of lists is text in a format that has none."""

    name: str
    geometry_type: str
    fields: dict[str, type]
    features: list[Feature]


_PIPE_FIELDS: dict[str, type] = {
    **dict.fromkeys(("id", "type", "start_node", "end_node", "status"), str),
    "district": int,
    **dict.fromkeys(("length_m", "diameter_mm", "new_diameter_mm", "min_pressure_m"), float),
}
_DEVICE_FIELDS: dict[str, type] = {
    "id": str,
    "number": int,
    "type": str,
    "existing": bool,
    **dict.fromkeys(("from_node", "to_node"), str),
    **dict.fromkeys(("from_district", "to_district"), int),
    **dict.fromkeys(("diameter_mm", "new_diameter_mm", "flow_lps"), float),
    "settings_m": list,
    **dict.fromkeys(("meter_mm", "cost"), float),
    **dict.fromkeys(("reverses", "too_slow"), bool),
}
_BALANCE_FIELDS = "inflow_lps", "outflow_lps", "supply_lps", "consumption_lps", "leakage_lps", "storage_lps"
_MEASUREMENT_FIELDS: dict[str, type] = {
    "readable": bool,
    **dict.fromkeys(("error", "average_zone_pressure_m", "night_day_factor", "unavoidable_losses_m3_per_day"), float),
}
_DISTRICT_FIELDS: dict[str, type] = {
    "id": str,
    **dict.fromkeys(("district", "junctions"), int),
    **dict.fromkeys(("inlets", "outlets", "valves", "sources"), list),
    **dict.fromkeys(("length_m", "min_pressure_m", "night_flow_lps"), float),
    **dict.fromkeys(_BALANCE_FIELDS, float),
    **_MEASUREMENT_FIELDS,
    "colour": str,
    "name": str,
}
_DEAD_END_FIELDS: dict[str, type] = {"id": str, "node": str, "district": int, "length_m": float}
_BROKEN_FIELDS: dict[str, type] = dict.fromkeys(("id", "element", "rule"), str)
_LOGGER_FIELDS: dict[str, type] = {"id": str, "district": int, "role": str}


def _pipes(context: ExportContext) -> Iterator[Feature]:
    network = context.network
    changes = context.changes
    lowest = context.design.pressures.lowest_m
    shut = changes.closed | {network.link_index[name] for name in context.design.already_closed}
    for link, (start, end) in enumerate(network.ends.tolist()):
        is_shut = link in shut or (network.starts_closed[link] and not network.controlled[link])
        closed = is_shut and link not in changes.opened
        passing = "metered" if link in changes.meters else "open"
        districts = context.districts[[start, end]].tolist()
        values = (
            network.link_ids[link],
            LinkKind(network.link_kind[link]).name.lower(),
            network.node_ids[start],
            network.node_ids[end],
            "closed" if closed else passing,
            (districts[0] or None) if districts[0] == districts[1] else None,
            round(float(network.length_m[link]), 3),
            _diameter_mm(context, link),
            changes.diameters_mm.get(link),
            min((each for each in (lowest[start], lowest[end]) if each is not None), default=None),
        )
        yield shapely.LineString(context.paths[link]), values


def _diameter_mm(context: ExportContext, link: int) -> float | None:
    return round(float(context.network.diameter_mm[link]), 3) or None


def _devices(context: ExportContext, *, at_sources: bool = False) -> Iterator[Feature]:
    """Those on links, or those at sources. They are kept apart, since a node may have the id of a link."""
    network = context.network
    for device in (each for each in context.devices if (each.kind == "source_meter") == at_sources):
        nodes = [device.upstream, device.downstream]
        meter = device.meter
        values = (
            network.node_ids[device.upstream] if at_sources else network.link_ids[device.link],
            device.number,
            "new_pipe" if device.kind == "pipe" else device.kind,
            device.existing,
            *(network.node_ids[node] for node in nodes),
            *(district or None for district in context.districts[nodes].tolist()),
            round(pipe_mm(context, device) or 0, 3) or None,
            device.new_diameter_mm,
            device.flow_lps,
            list(device.settings_m) or None,
            meter.size_mm if meter else None,
            cost_of(context, device),
            meter.reverses if meter else None,
            meter.too_slow if meter else None,
        )
        yield shapely.Point(device.xy), values


def _district(context: ExportContext, district: DistrictReport) -> tuple[Value, ...]:
    network = context.network
    closed = np.array(sorted(context.changes.closed), np.intp)
    valves = closed[(context.districts[network.ends[closed]] == district.number).any(axis=1)]
    return (
        f"DMA-{district.number}",
        district.number,
        district.junctions,
        [each.link for each in district.connections if each.flow_lps >= 0],
        [each.link for each in district.connections if each.flow_lps < 0],
        [network.link_ids[link] for link in valves],
        district.sources,
        district.length_m,
        district.pressure_after.low if district.pressure_after else None,
        district.night_flow_lps,
        *(getattr(district.balance, name) for name in _BALANCE_FIELDS),
        *(getattr(district.measurement, name, None) for name in _MEASUREMENT_FIELDS),
        context.colours[district.number],
        district.name,
    )


def _dead_ends(context: ExportContext) -> Iterator[Feature]:
    for end in context.design.dead_ends:
        yield shapely.Point(context.flushing_point(end)), (end.link, end.node, end.district or None, end.length_m)


def _loggers(context: ExportContext) -> Iterator[Feature]:
    network = context.network
    for each in context.loggers:
        yield shapely.Point(network.geometry.xy[each.node]), (network.node_ids[each.node], each.district, each.role)


def _broken(context: ExportContext) -> Iterator[Feature]:
    """Where the design breaks a safeguard."""
    network = context.network
    for check in context.design.checks:
        if check.status == "broken":
            for node in check.nodes:
                yield shapely.Point(network.geometry.xy[network.node_index[node]]), (node, "node", check.rule)
            for link in check.links:
                yield shapely.Point(context.point_along(network.link_index[link])), (link, "link", check.rule)


def _marked(layer: Layer, breaks: str) -> Layer:
    """The layer with what its design breaks on every feature, since a layer may be passed on alone."""
    features = [(shape, (*values, breaks)) for shape, values in layer.features]
    return replace(layer, fields=layer.fields | {"breaks": str}, features=features)


def layers_of(context: ExportContext) -> list[Layer]:
    """The layers, in the order to draw them and in the model's coordinates."""
    outlines = context.outlines
    districts: list[Feature] = [(outlines.get(d.number), _district(context, d)) for d in context.design.by_district]
    occasional = [
        Layer("dead_ends", "POINT", _DEAD_END_FIELDS, list(_dead_ends(context))),
        Layer("source_meters", "POINT", _DEVICE_FIELDS, list(_devices(context, at_sources=True))),
        Layer("loggers", "POINT", _LOGGER_FIELDS, list(_loggers(context))),
        Layer("broken", "POINT", _BROKEN_FIELDS, list(_broken(context))),
    ]
    layers = [
        Layer("districts", "MULTIPOLYGON", _DISTRICT_FIELDS, districts),
        Layer("pipes", "LINESTRING", _PIPE_FIELDS, list(_pipes(context))),
        *(layer for layer in occasional if layer.features),
        Layer("devices", "POINT", _DEVICE_FIELDS, list(_devices(context))),
    ]
    breaks = context.design.breaks
    return [_marked(layer, context.locale.word(breaks)) for layer in layers] if breaks else layers
