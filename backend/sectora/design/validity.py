"""The rules that a design must keep, judged on a whole-period run of its exported file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.design.baseline import FILLING_LPS, TANK_ALLOWANCE, Baseline
from sectora.design.changes import Changes
from sectora.design.indicators import velocity_m_per_s
from sectora.design.phrases import clock, counted, some
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.network import NodeKind

Rule = Literal[
    "pressure",
    "supply",
    "completion",
    "tanks",
    "boundaries",
    "max_pressure",
    "max_velocity",
    "pumps",
    "negative_pressure",
]


@dataclass(frozen=True)
class Fault:
    """A broken rule: at which nodes or links, worst first, and when, if it has a moment."""

    rule: Rule
    message: str
    elements: tuple[str, ...] = ()
    time_s: int | None = None
    severity: float = 1.0
    """At the worst element: the metres or m/s beyond its limit; for a tank, its fall over the fall allowed."""
    on_links: bool = False
    """The elements are links, whose ids may be those of nodes too."""


def find_faults(baseline: Baseline, changes: Changes, run: Run) -> list[Fault]:
    return [
        *_supply(baseline.run, run),
        *_completion(baseline.run, run),
        *_limits(baseline, run),
        *_tanks(baseline.run, run),
        *_boundaries(baseline.run, changes, run),
        *(_throttling(baseline.run, run) if changes.prvs or changes.source_drop_m else ()),
    ]


def _names(ids: Sequence[str], where: Mask) -> tuple[str, ...]:
    return tuple(ids[position] for position in np.flatnonzero(where).tolist())


def _ranked(ids: Sequence[str], excess: Floats) -> tuple[tuple[str, ...], int]:
    """The elements with any excess, worst first, and the worst one's position."""
    over = np.flatnonzero(excess > 0)
    return tuple(ids[position] for position in over[np.argsort(-excess[over], kind="stable")].tolist()), int(
        excess.argmax()
    )


def _supply(before: Run, after: Run) -> Iterator[Fault]:
    if names := _names(before.network.node_ids, before.supplied & ~after.supplied):
        yield Fault("supply", f"No path to a source is left for {counted(len(names), 'node')}: {some(names)}.", names)


def _completion(before: Run, after: Run) -> Iterator[Fault]:
    if after.ending == "abandoned":
        yield Fault("completion", f"The controls chatter, and the run gets no further than {clock(after.end_s)}.")
    elif after.end_s < before.end_s:
        yield Fault("completion", f"EPANET halts at {clock(after.end_s)}; the original reaches {clock(before.end_s)}.")
    elif after.unbalanced_steps and not before.unbalanced_steps:
        yield Fault("completion", f"EPANET does not converge at {counted(after.unbalanced_steps, 'step')}.")


def _limits(baseline: Baseline, run: Run) -> Iterator[Fault]:
    network = run.network
    speed = velocity_m_per_s(run.max_flow.value, network.diameter_mm)
    limits: tuple[tuple[Rule, str, str, Floats, Floats, int], ...] = (
        ("pressure", "The minimum pressure", "m", run.lowest_m, baseline.floor_m, -1),
        ("max_pressure", "The greatest pressure", "m", run.highest_m, baseline.ceiling_m, 1),
        ("max_velocity", "The greatest velocity", "m/s", speed, baseline.speed_limit_m_per_s, 1),
    )
    for (rule, title, unit, values, limit, sign), when in zip(
        limits, (run.min_pressure, run.max_pressure, run.max_flow), strict=True
    ):
        noun, ids = ("pipe", network.link_ids) if rule == "max_velocity" else ("junction", network.node_ids)
        fed = run.supplied[network.ends].all(axis=1) if noun == "pipe" else run.supplied | ~baseline.run.supplied
        names, worst = _ranked(ids, np.where(fed, sign * (values - limit), 0))  # what is cut off has no real values
        if names:
            time = run.instants[when.step[worst]].time_s
            message = (
                f"{title} is broken at {counted(len(names), noun)}; the worst, {names[0]}, has "
                f"{values[worst]:.2f} {unit} at {clock(time)} against a limit of {limit[worst]:.2f} {unit}."
            )
            yield Fault(rule, message, names, time, abs(values[worst] - limit[worst]), noun == "pipe")


def _tanks(before: Run, after: Run) -> Iterator[Fault]:
    is_tank, ids = before.network.node_kind == NodeKind.TANK, before.network.node_ids
    if before.duration_s:
        drop, allowed = before.mean_head_m - after.mean_head_m, TANK_ALLOWANCE * (before.tank_max_m - before.tank_min_m)
        names, worst = _ranked(ids, np.where(is_tank, drop - allowed, 0))
        if names:
            message = (
                f"Tank {names[0]} runs {drop[worst]:.2f} m lower on average, where {allowed[worst]:.2f} m is allowed."
            )
            yield Fault("tanks", message, names, severity=drop[worst] / max(allowed[worst], 1e-9))
    elif names := _names(ids, is_tank & (before.peak.outflow_lps > FILLING_LPS) & (after.peak.outflow_lps <= 0)):
        yield Fault("tanks", f"Water no longer flows into {counted(len(names), 'tank')}: {some(names)}.", names)


def _throttling(before: Run, after: Run) -> Iterator[Fault]:
    """What else can go wrong where pressure is taken away on purpose."""
    network = before.network
    was_wet = (network.node_kind == NodeKind.JUNCTION) & before.supplied & (before.lowest_m >= 0)
    names, worst = _ranked(network.node_ids, np.where(was_wet, -after.lowest_m, 0))
    if names:
        message = f"Pressure turns negative at {counted(len(names), 'junction')}: {some(names)}."
        yield Fault("negative_pressure", message, names, severity=-after.lowest_m[worst])
    if names := _names(network.link_ids, after.ever_stalled & ~before.ever_stalled):
        yield Fault(
            "pumps", f"The head is too great for {counted(len(names), 'pump')}: {some(names)}.", names, on_links=True
        )
    filled = (network.node_kind == NodeKind.TANK) & (before.max_inflow.value > FILLING_LPS)
    if before.duration_s and (names := _names(network.node_ids, filled & (after.max_inflow.value <= 0))):
        yield Fault("tanks", f"Water no longer flows into {counted(len(names), 'tank')}: {some(names)}.", names)


def _boundaries(before: Run, changes: Changes, after: Run) -> Iterator[Fault]:
    network, district = before.network, changes.districts
    links = np.arange(len(network.link_ids))
    closed, metered = np.isin(links, list(changes.closed)), np.isin(links, list(changes.meters))
    crosses = district[network.ends[:, 0]] != district[network.ends[:, 1]]
    for where, complaint in (
        (closed & after.ever_open, "A control reopens"),
        (crosses & after.ever_open & ~closed & ~metered, "Water passes between districts unmetered through"),
        (~crosses & (closed | metered) & district.any(), "A device lies inside a district, on"),
    ):
        if names := _names(network.link_ids, where):
            yield Fault(
                "boundaries", f"{complaint} {counted(len(names), 'link')}: {some(names)}.", names, on_links=True
            )
    piece = components(len(district), network.ends[~crosses & before.ever_open])
    inside = np.flatnonzero(before.supplied & (district > 0))
    one_of_each_piece = inside[np.unique(piece[inside], return_index=True)[1]]
    for number in np.flatnonzero(np.bincount(district[one_of_each_piece]) > 1):
        names = tuple(network.node_ids[node] for node in one_of_each_piece if district[node] == number)
        yield Fault("boundaries", f"District {number} is in {len(names)} pieces, around {some(names)}.", names)
