"""Sites by Nejaz's influence: how far a valve lowers pressures, summed over junctions, times and trial settings."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sectora.arrays import Floats
from sectora.design.pressure_report import Influence
from sectora.hydraulics.engine import Instant
from sectora.network import LinkKind, Network, NodeKind
from sectora.pressure.bench import Bench, Trial
from sectora.pressure.sites import Group

_SETTINGS = 20
_SLIGHT_M = 0.03  # more than a solve from the last one is out by
_LARGE_NODES = 2000


@dataclass(frozen=True)
class Ranking:
    settings_m: list[float]
    rows: list[Influence]
    chosen: Group


def sample_instants(untouched: Trial, count: int) -> list[Instant]:
    """Instants spread from the greatest total demand to the least."""
    run = untouched.bench.limits.baseline.run
    order = np.argsort(np.negative(run.total_demand_lps), kind="stable")
    return [run.instants[step] for step in dict.fromkeys(order[np.linspace(0, len(order) - 1, count, dtype=int)])]


def _pipe_size_m(network: Network) -> Floats:
    """The largest pipe at each junction."""
    pipes, largest = network.link_kind <= LinkKind.PIPE, np.zeros(len(network.node_ids))
    np.maximum.at(largest, network.ends[pipes].ravel(), network.diameter_mm[pipes].repeat(2) / 1000)
    return np.where(network.node_kind == NodeKind.JUNCTION, largest, 0)


def _influences(
    bench: Bench, settings: Floats, instants: list[Instant], tick: Callable[[], None]
) -> tuple[Floats, Floats]:
    """By site and node, and by site and setting. A setting that takes any junction under its floor counts nothing."""
    engine, nodes, floor = bench.engine, bench.fitted.nodes, bench.limits.floor_m
    valves, size = bench.valves.tolist(), _pipe_size_m(bench.limits.baseline.network)
    by_node, by_setting = np.zeros((len(valves), len(nodes))), np.zeros((len(valves), len(settings)))

    def pressures(*, fresh: bool) -> Floats | None:
        state = engine.solve() if fresh else engine.solve_again()
        return (state.head_m - engine.elevation_m)[nodes] if state else None

    for instant in instants:
        engine.freeze(instant)
        bench.adjuster.set_schedules(dict.fromkeys(valves, ()))
        if (before := pressures(fresh=True)) is None:
            continue
        weight = np.where(before > 1, size**2 / before.clip(1), 0)
        for site, (valve, place) in enumerate(zip(valves, bench.places, strict=True)):
            for index in np.flatnonzero(settings < before[place.outlet])[::-1].tolist():
                bench.adjuster.set_prv(valve, float(settings[index]))
                after = pressures(fresh=len(nodes) < _LARGE_NODES)
                if after is None or (after < np.minimum(floor, before) - _SLIGHT_M).any():
                    break
                fall = np.where(before - after > _SLIGHT_M, np.sqrt(before.clip(0)) - np.sqrt(after.clip(0)), 0)
                by_node[site] += weight * fall
                by_setting[site, index] += weight @ fall
            bench.adjuster.set_prv(valve, None)
            tick()
    return by_node, by_setting


def rank(untouched: Trial, places: Group, instants: int, threshold: float, tick: Callable[[], None]) -> Ranking:
    """Take the best; discount the others, junction by junction, by what the chosen already achieve; and again."""
    if not places:
        return Ranking([], [], ())
    limits, baseline = untouched.bench.limits, untouched.bench.limits.baseline
    highest = baseline.run.highest_m[[place.outlet for place in places]].max()
    settings = np.linspace(min(baseline.min_pressure_m, highest / 2), highest, _SETTINGS, endpoint=False).round(1)
    with Bench(limits, untouched.bench.timetable, places) as bench:
        by_node, by_setting = _influences(bench, settings, sample_instants(untouched, instants), tick)
    totals = by_node.sum(axis=1)
    greatest = totals.max()
    if greatest <= 0:
        return Ranking(settings.tolist(), [], ())
    chosen: dict[int, float] = {}
    remaining, achieved = totals, np.zeros(by_node.shape[1])
    while remaining.max() > threshold * greatest or not chosen:
        best = int(remaining.argmax())
        chosen[best], achieved = remaining[best], np.maximum(achieved, by_node[best])
        remaining = (by_node - achieved).clip(0).sum(axis=1)
    order = [*chosen, *(site for site in np.argsort(-totals, kind="stable").tolist() if site not in chosen)]
    rows = [
        Influence(
            pipe=baseline.network.link_ids[places[site].link],
            influence=round(totals[site] / greatest, 5),
            remaining=round(chosen.get(site, remaining[site]) / greatest, 5),
            rank=position if site in chosen else None,
            curve=(by_setting[site] / greatest).round(5).tolist(),
        )
        for position, site in enumerate(order, 1)
    ]
    return Ranking(settings.tolist(), rows, tuple(places[site] for site in chosen))
