"""The tables of any design: indicators, devices, districts and balances."""

from sectora.export.dossier import Device, Dossier
from sectora.export.table import Amount, Cell, Column, Table, tabulate
from sectora.export.voice import Quantity, Voice

_INDICATORS: tuple[tuple[str, str, Quantity], ...] = (
    ("districts", "Districts", "count"),
    ("meters", "Meters", "count"),
    ("valves", "Closed valves", "count"),
    ("prvs", "New reducing valves", "count"),
    ("resized", "Pipes replaced", "count"),
    ("resized_length_m", "Length replaced", "length"),
    ("cost", "Cost", "money"),
    ("min_pressure_m", "Lowest pressure", "pressure"),
    ("mean_pressure_m", "Mean pressure at the peak", "pressure"),
    ("max_pressure_m", "Highest pressure", "pressure"),
    ("max_velocity_m_per_s", "Greatest velocity", "velocity"),
    ("resilience", "Resilience (Todini)", "index"),
    ("network_resilience", "Network resilience", "index"),
    ("pressure_uniformity", "Pressure uniformity", "index"),
    ("gini", "Gini coefficient", "index"),
    ("demand_satisfied", "Demand satisfied", "share"),
    ("capacity_lps", "Maximum theoretical flow", "flow"),
    ("leakage_m3_per_day", "Leakage", "daily"),
    ("leakage_saved", "Leakage saved", "share"),
    ("leakage_cost_per_year", "Yearly cost of leakage", "money"),
    ("saving_per_year", "Yearly saving", "money"),
    ("payback_years", "Payback", "years"),
)
_ACTIONS = {
    ("meter", False): "Fit a meter",
    ("meter", True): "Existing meter",
    ("valve", False): "Close a valve",
    ("valve", True): "Keep closed",
    ("prv", False): "Fit a reducing valve",
    ("prv", True): "Retune the reducing valve",
    ("pipe", False): "Replace the pipe",
}


def indicators(dossier: Dossier, say: Voice) -> Table:
    rows: list[list[Cell]] = []
    for name, title, quantity in _INDICATORS:
        before, after = (getattr(each.metrics, name) for each in (dossier.result.original, dossier.design))
        if before or after:
            figures = before, after, None if before is None or after is None else after - before
            rows.append(
                [say.labelled(say(title), quantity), *(Amount(v, quantity) if v is not None else None for v in figures)]
            )
    columns: list[Column] = [("Indicator", None), ("Original", "count"), ("This design", "count"), ("Change", "count")]
    return tabulate(say, "Indicators", columns, rows, "Costs are in the currency of the study's prices.")


def _district(dossier: Dossier, say: Voice, number: int) -> Cell:
    return Amount(number, "count") if number else say("Outside") if dossier.districts.any() else None


def _setting(device: Device, say: Voice) -> Cell:
    if len(set(device.settings_m)) > 1:
        return say("By hour")
    return Amount(device.settings_m[0], "pressure") if device.settings_m else None


def devices(dossier: Dossier, say: Voice) -> Table:
    network = dossier.network
    columns: list[Column] = [
        ("No.", "count"),
        ("Action", None),
        ("Link", None),
        ("From node", None),
        ("To node", None),
        ("From district", "count"),
        ("To district", "count"),
        ("Diameter", "diameter"),
        ("New diameter", "diameter"),
        ("Length", "length"),
        ("Mean flow", "flow"),
        ("Setting", "pressure"),
        ("x", "coordinate"),
        ("y", "coordinate"),
    ]
    rows = (
        [
            number,
            say(_ACTIONS[each.kind, each.existing]),
            network.link_ids[each.link],
            *(network.node_ids[node] for node in (each.upstream, each.downstream)),
            *(_district(dossier, say, dossier.districts[node]) for node in (each.upstream, each.downstream)),
            network.diameter_mm[each.link] or None,
            each.new_diameter_mm,
            network.length_m[each.link] if each.kind == "pipe" else None,
            each.flow_lps,
            _setting(each, say),
            *((None, None) if network.geometry.schematic else each.xy),
        ]
        for number, each in enumerate(dossier.devices, 1)
    )
    note = "At a meter or a reducing valve, water runs from the first node to the second."
    return tabulate(say, "Devices", columns, rows, note if dossier.design.meters or dossier.design.prvs else "")


def settings(dossier: Dossier, say: Voice) -> Table:
    columns: list[Column] = [("Link", None), ("Unit", None), *((f"{hour} h", "count") for hour in range(24))]
    rows: list[list[Cell]] = [
        [valve.pipe, say.units["pressure"].symbol, *(Amount(metres, "pressure") for metres in valve.settings_m)]
        for valve in dossier.design.prvs
        if len(set(valve.settings_m)) > 1
    ]
    note = "The pressure to hold at the valve's outlet, from each hour of the clock."
    return tabulate(say, "Settings by hour", columns, rows, note)


def districts(dossier: Dossier, say: Voice) -> Table:
    columns: list[Column] = [
        ("District", "count"),
        ("Junctions", "count"),
        ("Length", "length"),
        ("Mean demand", "flow"),
        ("Minimum night flow", "flow"),
        ("Meters", "count"),
        ("Valves", "count"),
        ("Lowest before", "pressure"),
        ("Lowest after", "pressure"),
        ("Median before", "pressure"),
        ("Median after", "pressure"),
        ("Sources", None),
    ]
    rows = (
        [
            *(
                each.number,
                each.junctions,
                each.length_m,
                each.demand_lps,
                each.night_flow_lps,
                each.meters,
                each.valves,
            ),
            *(
                getattr(box, name, None)
                for name in ("low", "median")
                for box in (each.pressure_before, each.pressure_after)
            ),
            ", ".join(each.sources) or None,
        ]
        for each in dossier.design.by_district
    )
    return tabulate(say, "Districts", columns, rows, "Pressures are each junction's lowest over the period.")


def balances(dossier: Dossier, say: Voice) -> Table:
    terms = ("Inflow", "Supply", "Outflow", "Consumption", "Leakage", "Storage")
    rows = []
    for district in dossier.design.by_district:
        flows = [getattr(district.balance, f"{term.lower()}_lps") for term in terms]
        rows.append([district.number, *flows, sum(flows[:2]) - sum(flows[2:])])
    columns: list[Column] = [("District", "count"), *((term, "flow") for term in (*terms, "Residue"))]
    note = "Means over the period: inflow + supply = outflow + consumption + leakage + storage."
    return tabulate(say, "Water balances", columns, rows, note)


def connections(dossier: Dossier, say: Voice) -> Table:
    columns: list[Column] = [
        ("District", "count"),
        ("Role", None),
        ("Link", None),
        ("Neighbour", "count"),
        ("Diameter", "diameter"),
        ("Mean flow", "flow"),
    ]
    rows = (
        [
            district.number,
            say("Inlet") if each.flow_lps >= 0 else say("Outlet"),
            each.link,
            _district(dossier, say, each.neighbour),
            each.diameter_mm or None,
            abs(each.flow_lps),
        ]
        for district in dossier.design.by_district
        for each in sorted(district.connections, key=lambda each: -each.flow_lps)
    )
    return tabulate(say, "Inlets and outlets", columns, rows)
