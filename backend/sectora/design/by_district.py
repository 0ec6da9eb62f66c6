"""Each district's size, feeds, water balance and pressures."""

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.design.changes import Changes
from sectora.design.report import Balance, Box, Connection, DistrictReport
from sectora.hydraulics.engine import State
from sectora.hydraulics.period import Run
from sectora.network import Network, NodeKind

_FLOWING_LPS = 1e-3


def box(pressures_m: Floats) -> Box:
    low, q1, median, q3, high = np.quantile(pressures_m, [0, 0.25, 0.5, 0.75, 1]).round(3).tolist()
    return Box(low=low, q1=q1, median=median, q3=q3, high=high)


def count_inlets(network: Network, districts: Ints, meters: Ints, sources: Ints, state: State) -> Ints:
    """By district number: the meters through which water enters, and the sources inside that supply."""
    flow, ends = state.flow_lps[meters], network.ends[meters]
    fed = np.where(flow > 0, ends[:, 1], ends[:, 0])[np.abs(flow) > _FLOWING_LPS]
    supplying = sources[state.outflow_lps[sources] < -_FLOWING_LPS]
    return np.bincount(districts[np.concatenate([fed, supplying])], minlength=districts.max() + 1)


def node_lengths_m(network: Network) -> Floats:
    """Half the length of the pipes that meet at each node."""
    return sums(network.ends.ravel(), network.length_m.repeat(2) / 2, len(network.node_ids))


def describe_districts(before: Run, changes: Changes, after: Run) -> list[DistrictReport]:
    network, district = after.network, changes.districts
    meters, closed = np.array(sorted(changes.meters), np.intp), np.array(sorted(changes.closed), np.intp)
    inlets = count_inlets(network, district, meters, np.flatnonzero(before.is_source), after.peak)
    lengths = node_lengths_m(network)
    reports = []
    for number in np.unique(district[district > 0]).tolist():
        inside = district == number
        customers = inside & before.customers
        drawing = inside & (network.node_kind == NodeKind.JUNCTION)
        connections = _connections(after, district, meters, number)
        demand = float(before.mean_demand_lps[inside].sum())
        reports.append(
            DistrictReport(
                number=number,
                junctions=int(drawing.sum()),
                length_m=float(lengths[inside].sum()),
                demand_lps=demand,
                demand_share=demand / (before.mean_demand_lps.sum() or 1),
                meters=len(connections),
                valves=int(inside[network.ends[closed]].any(axis=1).sum()),
                sources=[network.node_ids[node] for node in np.flatnonzero(inside & before.is_source)],
                inlets=int(inlets[number]),
                elevation_range_m=round(float(np.ptp(before.elevation_m[customers])), 6) if customers.any() else 0.0,
                connections=connections,
                balance=_balance(after, inside, connections),
                night_flow_lps=min((float(night[drawing].clip(0).sum()) for night in after.night_lps), default=None),
                pressure_before=box(before.lowest_m[customers]) if customers.any() else None,
                pressure_after=box(after.lowest_m[customers]) if customers.any() else None,
            )
        )
    return reports


def _connections(run: Run, district: Ints, meters: Ints, number: int) -> list[Connection]:
    network = run.network
    return [
        Connection(
            link=network.link_ids[link],
            diameter_mm=network.diameter_mm[link],
            flow_lps=run.mean_flow_lps[link] * (1 if end == number else -1),
            neighbour=start if end == number else end,
        )
        for link, (start, end) in zip(meters.tolist(), district[network.ends[meters]].tolist(), strict=True)
        if (start == number) != (end == number)
    ]


def _balance(run: Run, inside: Mask, connections: list[Connection]) -> Balance:
    kind, leakage = run.network.node_kind[inside], run.mean_leakage_lps[inside]
    taken = run.mean_outflow_lps[inside] - leakage
    consumes = (kind == NodeKind.JUNCTION) & (taken > 0)
    return Balance(
        inflow_lps=sum(connection.flow_lps for connection in connections if connection.flow_lps > 0),
        outflow_lps=sum(-connection.flow_lps for connection in connections if connection.flow_lps < 0),
        supply_lps=float((-taken[~consumes & (kind != NodeKind.TANK)]).sum()),
        consumption_lps=float(taken[consumes].sum()),
        leakage_lps=float(leakage.sum()),
        storage_lps=float(taken[kind == NodeKind.TANK].sum()),
    )
