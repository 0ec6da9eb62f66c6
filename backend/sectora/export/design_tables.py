"""The tables of any design: indicators, settings, districts and balances."""

from operator import itemgetter

from sectora.design.measuring_report import Measurement
from sectora.design.report import Balance, Connection, DistrictReport
from sectora.export.context import ExportContext
from sectora.export.locale import Quantity
from sectora.export.table import Amount, Cell, Column, Table, tabulate

INDICATORS: dict[str, tuple[str, Quantity]] = {
    "districts": ("Districts", "count"),
    "meters": ("Meters", "count"),
    "source_meters": ("Meters at sources and tanks", "count"),
    "valves": ("Closed valves", "count"),
    "prvs": ("New reducing valves", "count"),
    "resized": ("Pipes replaced", "count"),
    "resized_length_m": ("Length replaced", "length"),
    "cost": ("Cost", "money"),
    "readable_share": ("Readable share", "share"),
    "sound_share": ("Sound share", "share"),
    "findings": ("Findings", "count"),
    "undivided_share": ("Demand in no district", "share"),
    "min_pressure_m": ("Lowest pressure", "pressure"),
    "mean_pressure_m": ("Mean pressure at the peak", "pressure"),
    "max_pressure_m": ("Highest pressure", "pressure"),
    "max_velocity_m_per_s": ("Maximum velocity", "velocity"),
    "resilience": ("Resilience (Todini)", "index"),
    "guarded_resilience_loss": ("Guarded resilience loss", "index"),
    "network_resilience": ("Network resilience", "index"),
    "pressure_uniformity": ("Pressure uniformity", "index"),
    "gini": ("Gini coefficient", "index"),
    "demand_satisfied": ("Demand satisfied", "share"),
    "capacity_lps": ("Maximum theoretical flow", "flow"),
    "leakage_m3_per_day": ("Leakage", "daily_volume"),
    "leakage_saved": ("Leakage saved", "share"),
    "leakage_cost_per_year": ("Yearly cost of leakage", "money"),
    "bursts_avoided_per_year": ("Bursts avoided a year", "index"),
    "saving_per_year": ("Yearly saving", "money"),
    "payback_years": ("Payback", "years"),
}
_SHOWN_IF_NIL = "readable_share", "undivided_share"


def indicators(context: ExportContext) -> Table:
    rows: list[list[Cell]] = []
    for name, (label, quantity) in INDICATORS.items():
        before = getattr(context.result.original.metrics, name)
        after = getattr(context.design.metrics, name)
        change = None if before is None or after is None else after - before
        amounts = [None if value is None else Amount(value, quantity) for value in (before, after, change)]
        if before or after or (name in _SHOWN_IF_NIL and after is not None):
            rows.append([context.locale.heading(label, quantity), *amounts])
    columns: list[Column[list[Cell]]] = [
        ("Indicator", None, itemgetter(0)),
        ("Original", "count", itemgetter(1)),
        ("This design", "count", itemgetter(2)),
        ("Change", "count", itemgetter(3)),
    ]
    note = "" if context.result.currency else "Costs are in the currency of the study's prices."
    return tabulate(context.locale, "Indicators", columns, rows, note)


def district_cell(context: ExportContext, number: int) -> Cell | float:
    """A district's number or name in a table; empty in a design that has no districts."""
    if not context.districts.any():
        return None
    return context.called(number) or context.say("Outside")


def settings(context: ExportContext) -> Table:
    columns: list[Column[list[Cell]]] = [
        ("Link", None, itemgetter(-1)),
        ("Unit", None, lambda _: context.locale.units["pressure"].symbol),
        *((f"{hour} h", "count", itemgetter(hour)) for hour in range(24)),
    ]
    rows: list[list[Cell]] = [
        [*(Amount(metres, "pressure") for metres in valve.settings_m), valve.pipe]
        for valve in context.design.prvs
        if len(set(valve.settings_m)) > 1
    ]
    note = "The pressure to hold at the valve's outlet, from each hour of the clock."
    return tabulate(context.locale, "Settings by hour", columns, rows, note)


def districts(context: ExportContext) -> Table:
    columns: list[Column[DistrictReport]] = [
        ("District", "count", lambda row: context.called(row.number)),
        ("No.", "count", lambda row: row.number if row.name else None),
        ("Junctions", "count", lambda row: row.junctions),
        ("Length", "length", lambda row: row.length_m),
        ("Mean demand", "flow", lambda row: row.demand_lps),
        ("Minimum night flow", "flow", lambda row: row.night_flow_lps),
        ("Meters", "count", lambda row: row.meters),
        ("Valves", "count", lambda row: row.valves),
        ("Lowest before", "pressure", lambda row: row.pressure_before.low if row.pressure_before else None),
        ("Lowest after", "pressure", lambda row: row.pressure_after.low if row.pressure_after else None),
        ("Median before", "pressure", lambda row: row.pressure_before.median if row.pressure_before else None),
        ("Median after", "pressure", lambda row: row.pressure_after.median if row.pressure_after else None),
        ("Sources", None, lambda row: ", ".join(row.sources) or None),
    ]
    note = "Pressures are each junction's lowest over the period."
    return tabulate(context.locale, "Districts", columns, context.design.by_district, note)


def measurements(context: ExportContext) -> Table:
    columns: list[Column[tuple[int, Measurement]]] = [
        ("District", "count", lambda row: context.called(row[0])),
        ("Night flow error", "share", lambda row: row[1].error),
        ("Readable", None, lambda row: context.say("Yes" if row[1].readable else "No")),
        ("Estimated connections", "count", lambda row: row[1].estimated_connections),
        ("Average zone pressure", "pressure", lambda row: row[1].average_zone_pressure_m),
        ("Logger of average pressure", None, lambda row: row[1].average_pressure_logger),
        ("Logger of lowest pressure", None, lambda row: row[1].critical_logger),
        ("Night-day factor", "hours", lambda row: row[1].night_day_factor),
        ("Unavoidable losses", "daily_volume", lambda row: row[1].unavoidable_losses_m3_per_day),
    ]
    rows = [(each.number, each.measurement) for each in context.design.by_district if each.measurement]
    note = (
        "A district is readable if its meters give its night flow to within 10%. "
        "A day's leakage is that of the night hour times the night-day factor."
    )
    return tabulate(context.locale, "Measuring the districts", columns, rows, note)


def _residue(flows: Balance) -> float:
    leaving = flows.outflow_lps + flows.consumption_lps + flows.leakage_lps + flows.storage_lps
    return flows.inflow_lps + flows.supply_lps - leaving


def balances(context: ExportContext) -> Table:
    columns: list[Column[DistrictReport]] = [
        ("District", "count", lambda row: context.called(row.number)),
        ("Inflow", "flow", lambda row: row.balance.inflow_lps),
        ("Supply", "flow", lambda row: row.balance.supply_lps),
        ("Outflow", "flow", lambda row: row.balance.outflow_lps),
        ("Consumption", "flow", lambda row: row.balance.consumption_lps),
        ("Leakage", "flow", lambda row: row.balance.leakage_lps),
        ("Storage", "flow", lambda row: row.balance.storage_lps),
        ("Residue", "flow", lambda row: _residue(row.balance)),
    ]
    note = "Means over the period: inflow + supply = outflow + consumption + leakage + storage."
    return tabulate(context.locale, "Water balances", columns, context.design.by_district, note)


def connections(context: ExportContext) -> Table:
    columns: list[Column[tuple[int, Connection]]] = [
        ("District", "count", lambda row: context.called(row[0])),
        ("Role", None, lambda row: context.say("Inlet" if row[1].flow_lps >= 0 else "Outlet")),
        ("Link", None, lambda row: row[1].link),
        ("Neighbour", "count", lambda row: district_cell(context, row[1].neighbour)),
        ("Diameter", "diameter", lambda row: row[1].diameter_mm or None),
        ("Mean flow", "flow", lambda row: abs(row[1].flow_lps)),
    ]
    rows = [(district.number, each) for district in context.design.by_district for each in district.connections]
    rows.sort(key=lambda row: (row[0], -row[1].flow_lps))
    return tabulate(context.locale, "Inlets and outlets", columns, rows)
