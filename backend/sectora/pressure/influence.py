"""Sites by Nejaz's influence: how far a valve lowers pressures, summed over junctions, times and trial settings."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sectora.arrays import Floats
from sectora.design.pressure_report import Influence
from sectora.network import LinkKind, Network, NodeKind
from sectora.pressure.effort import PressureEffort
from sectora.pressure.screening import SavingEstimator
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.sites import SiteFinder
from sectora.pressure.trial import PrvTrial, SiteGroup

_SETTINGS = 20  # tried at each site, which are the points of its curve
_NOISE_M = 0.03  # more than a solve that starts from the last one is out by
_WARM_START_NODES = 2000  # from this size a solve starts from the last one, to save time


@dataclass(frozen=True)
class InfluenceRanking:
    settings_m: list[float] = field(default_factory=list)
    rows: list[Influence] = field(default_factory=list)
    chosen: SiteGroup = ()


def _largest_pipe_m(network: Network) -> Floats:
    """The diameter of the largest pipe at each junction."""
    pipes = network.link_kind <= LinkKind.PIPE
    largest = np.zeros(len(network.node_ids))
    np.maximum.at(largest, network.ends[pipes].ravel(), network.diameter_mm[pipes].repeat(2) / 1000)
    return np.where(network.node_kind == NodeKind.JUNCTION, largest, 0)


def _influences(
    simulator: PrvSimulator, settings: Floats, instants: int, tick: Callable[[], None]
) -> tuple[Floats, Floats]:
    """Each site's influence by node, and by setting. A setting that breaks a limit counts nothing."""
    engine = simulator.engine
    run = simulator.baseline.run
    valves = simulator.valves.tolist()
    size = _largest_pipe_m(run.network)
    nodes = len(size)
    solve = engine.solve if nodes < _WARM_START_NODES else engine.solve_again
    by_node = np.zeros((len(valves), nodes))
    by_setting = np.zeros((len(valves), len(settings)))
    peak_to_night = np.argsort(np.negative(run.total_demand_lps), kind="stable")
    for step in dict.fromkeys(peak_to_night[np.linspace(0, len(peak_to_night) - 1, instants, dtype=int)]):
        engine.freeze(run.instants[step])
        simulator.patcher.set_schedules(dict.fromkeys(valves, ()))
        if not (state := engine.solve()):
            continue
        measured = simulator.measure(state)
        least_allowed = np.minimum(simulator.constraints.bounds, measured) - _NOISE_M
        before = measured[:nodes]
        weight = np.where(before > 1, size**2 / before.clip(1), 0)
        for site, valve in enumerate(valves):
            for setting in np.flatnonzero(settings < before[simulator.sites[site].outlet])[::-1].tolist():
                simulator.patcher.set_prv(valve, float(settings[setting]))
                state = solve()
                if not state or ((measured := simulator.measure(state)) < least_allowed).any():
                    break
                after = measured[:nodes]
                fall = np.where(before - after > _NOISE_M, np.sqrt(before.clip(0)) - np.sqrt(after.clip(0)), 0)
                by_node[site] += weight * fall
                by_setting[site, setting] += weight @ fall
            simulator.patcher.set_prv(valve, None)
            tick()
    return by_node, by_setting


def rank_by_influence(
    untouched: PrvTrial, finder: SiteFinder, effort: PressureEffort, threshold: float, tick: Callable[[], None]
) -> InfluenceRanking:
    """Take the best site; discount the others, junction by junction, by what the chosen already achieve; and again."""
    # Influence is next to nothing but on bridges and mains, so only the likeliest pipes are simulated.
    estimator = SavingEstimator(untouched, finder)
    links = estimator.shortlist(effort.influence_sites)
    if not links:
        return InfluenceRanking()
    likeliest = np.argsort(-estimator.savings(links), kind="stable")[: effort.influence_sites]
    sites = finder.on([links[each] for each in likeliest], "influence")
    baseline = untouched.simulator.baseline
    highest = baseline.run.highest_m[[site.outlet for site in sites]].max()
    settings = np.linspace(min(baseline.min_pressure_m, highest / 2), highest, _SETTINGS, endpoint=False).round(1)
    with untouched.simulator.with_valves(sites) as simulator:
        by_node, by_setting = _influences(simulator, settings, effort.instants, tick)
    totals = by_node.sum(axis=1)
    greatest = totals.max()
    if greatest <= 0:
        return InfluenceRanking(settings.tolist())
    chosen: dict[int, float] = {}  # with the influence that remained to each when it was taken
    remaining = totals
    while remaining.max() > threshold * greatest or not chosen:
        chosen[int(remaining.argmax())] = remaining.max()
        achieved = by_node[list(chosen)].max(axis=0)
        remaining = (by_node - achieved).clip(0).sum(axis=1)
    rows = [
        Influence(
            pipe=baseline.network.link_ids[sites[site].link],
            influence=round(totals[site] / greatest, 5),
            remaining=round(chosen.get(site, remaining[site]) / greatest, 5),
            rank=position if site in chosen else None,
            curve=(by_setting[site] / greatest).round(5).tolist(),
        )
        for position, site in enumerate(dict.fromkeys([*chosen, *np.argsort(-totals, kind="stable").tolist()]), 1)
    ]
    return InfluenceRanking(settings.tolist(), rows, tuple(sites[site] for site in chosen))
