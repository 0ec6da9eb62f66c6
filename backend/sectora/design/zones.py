"""The zones that a design's valves feed, and the junction that limits each."""

import numpy as np

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.pressure_report import Zone
from sectora.graph import components
from sectora.hydraulics.period import CUBIC_METRES_A_DAY, Run
from sectora.network import LinkKind, NodeKind


def describe_zones(baseline: Baseline, changes: Changes, after: Run) -> list[Zone]:
    if not changes.prvs:
        return []
    network = baseline.network
    before = baseline.run
    floor_m = baseline.limits(throttled=True).min_pressure_m
    joins = after.ever_open & ~np.isin(network.link_kind, (LinkKind.PUMP, LinkKind.PRV))
    joins[list(changes.prvs)] = False
    piece = components(len(network.node_ids), network.ends[joins])
    valves: dict[int, list[str]] = {}
    for link, valve in sorted(changes.prvs.items()):
        valves.setdefault(int(piece[valve.outlet]), []).append(network.link_ids[link])
    zones = []
    for label, names in valves.items():
        inside = piece == label
        customers = np.flatnonzero(inside & before.customers)
        if not len(customers):
            continue
        critical = int(customers[(after.lowest_m - floor_m)[customers].argmin()])
        zones.append(
            Zone(
                valves=names,
                junctions=int((network.node_kind[inside] == NodeKind.JUNCTION).sum()),
                critical_junction=network.node_ids[critical],
                floor_m=floor_m[critical],
                before_m=[round(float(hour[critical]), 3) for hour in before.lowest_by_hour_m],
                after_m=[round(float(hour[critical]), 3) for hour in after.lowest_by_hour_m],
                leakage_before_m3_per_day=before.mean_leakage_lps[inside].sum() * CUBIC_METRES_A_DAY,
                leakage_after_m3_per_day=after.mean_leakage_lps[inside].sum() * CUBIC_METRES_A_DAY,
            )
        )
    return zones
