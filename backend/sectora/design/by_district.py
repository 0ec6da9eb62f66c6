"""Each district's size, feeds, water balance and pressures."""

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.changes import Changes
from sectora.design.readability import NightReading
from sectora.design.reconciling import reconciled
from sectora.design.report import Balance, Box, Connection, DistrictReport
from sectora.design.zone_pressure import ZonePressures, node_lengths_m
from sectora.hydraulics.engine import State
from sectora.hydraulics.period import Run
from sectora.network import Network, NodeKind

_FLOWING_LPS = 1e-3
_QUARTILES = np.linspace(0, 1, 5)


def box(pressures_m: Floats) -> Box:
    """As `numpy.quantile` would give, but sooner: a report has one for each hour and district."""
    ranks = np.arange(len(pressures_m), dtype=float)
    low, q1, median, q3, high = np.interp(_QUARTILES * ranks[-1], ranks, np.sort(pressures_m)).round(3).tolist()
    return Box(low=low, q1=q1, median=median, q3=q3, high=high)


def count_inlets(network: Network, districts: Ints, meters: Ints, sources: Ints, state: State) -> Ints:
    """By district number: the meters through which water enters, and the sources inside that supply."""
    flow, ends = state.flow_lps[meters], network.ends[meters]
    fed = np.where(flow > 0, ends[:, 1], ends[:, 0])[np.abs(flow) > _FLOWING_LPS]
    supplying = sources[state.outflow_lps[sources] < -_FLOWING_LPS]
    return np.bincount(districts[np.concatenate([fed, supplying])], minlength=districts.max() + 1)


def describe_districts(
    before: Run, changes: Changes, after: Run, per_connection_lps: float, counted: Floats | None = None
) -> list[DistrictReport]:
    """`counted` are the connections by node, if they are known."""
    network, district = after.network, changes.districts
    meters, closed = np.array(sorted(changes.meters), np.intp), np.array(sorted(changes.closed), np.intp)
    if not district.any():
        return []
    flow, outflow = reconciled(after, district, meters)
    inlets = count_inlets(network, district, meters, np.flatnonzero(before.is_source), after.peak)
    lengths = node_lengths_m(network)
    night, pressures = NightReading.of(after, district), ZonePressures(after, counted)
    served = before.mean_demand_lps / per_connection_lps if counted is None else counted
    whole_demand = before.mean_demand_lps.sum() or 1
    reports = []
    for number in np.unique(district[district > 0]).tolist():
        inside = np.flatnonzero(district == number)
        customers = inside[before.customers[inside]]
        junctions = inside[network.node_kind[inside] == NodeKind.JUNCTION]
        connections = _connections(network, flow, district, meters, number)
        demand = float(before.mean_demand_lps[inside].sum())
        reports.append(
            DistrictReport(
                number=number,
                junctions=len(junctions),
                length_m=float(lengths[inside].sum()),
                demand_lps=demand,
                demand_share=demand / whole_demand,
                meters=len(connections),
                valves=int((district[network.ends[closed]] == number).any(axis=1).sum()),
                sources=[network.node_ids[node] for node in inside[before.is_source[inside]]],
                inlets=int(inlets[number]),
                elevation_range_m=round(float(np.ptp(before.elevation_m[customers])), 6) if len(customers) else 0.0,
                connections=connections,
                balance=_balance(after, outflow, inside, connections),
                night_flow_lps=min((float(night[junctions].clip(0).sum()) for night in after.night_lps), default=None),
                pressure_before=box(before.lowest_m[customers]) if len(customers) else None,
                pressure_after=box(after.lowest_m[customers]) if len(customers) else None,
                measurement=pressures.measurement(inside, number, night, float(served[inside].sum())),
            )
        )
    return reports


def _connections(network: Network, flow_lps: Floats, district: Ints, meters: Ints, number: int) -> list[Connection]:
    return [
        Connection(
            link=network.link_ids[link],
            diameter_mm=network.diameter_mm[link],
            flow_lps=flow_lps[link] * (1 if end == number else -1),
            neighbour=start if end == number else end,
        )
        for link, (start, end) in zip(meters.tolist(), district[network.ends[meters]].tolist(), strict=True)
        if (start == number) != (end == number)
    ]


def _balance(run: Run, outflow_lps: Floats, inside: Ints, connections: list[Connection]) -> Balance:
    kind, leakage = run.network.node_kind[inside], run.mean_leakage_lps[inside]
    taken = outflow_lps[inside] - leakage
    consumes = (kind == NodeKind.JUNCTION) & (taken > 0)
    return Balance(
        inflow_lps=sum(connection.flow_lps for connection in connections if connection.flow_lps > 0),
        outflow_lps=sum(-connection.flow_lps for connection in connections if connection.flow_lps < 0),
        supply_lps=float((-taken[~consumes & (kind != NodeKind.TANK)]).sum()),
        consumption_lps=float(taken[consumes].sum()),
        leakage_lps=float(leakage.sum()),
        storage_lps=float(taken[kind == NodeKind.TANK].sum()),
    )
