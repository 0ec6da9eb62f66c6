"""A network's pressures and health before anything is changed."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from sectora.arrays import Mask
from sectora.design.baseline import chattering_links, explain_abandoned, suggest_min_pressure
from sectora.design.by_district import box
from sectora.design.cautions import backflow, stuck_pumps
from sectora.design.compatibility import compare
from sectora.design.evaluator import by_node
from sectora.design.report import Box
from sectora.design.rules.period import PeriodCriteria, period_note, run_original
from sectora.design.rules.pressure import PRESSURE_ALLOWANCE_M
from sectora.design.unphysical import find_unphysical
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.hydraulics.toolkit import current_library
from sectora.messages import Message, Sentence, Worded, joined
from sectora.network import Network, NodeKind

_ROUNDING_M = 0.005  # EPANET's levels and pressures are no more exact than this


class HealthIssue(Worded):
    """Something already wrong with the model."""

    code: Literal[
        "unsupplied",
        "low_pressure",
        "negative_pressure",
        "tank_empties",
        "halts",
        "chatters",
        "no_demand",
        "power_pump",
        "unphysical",
        "backflow",
        "stuck_pump",
    ]
    message: Sentence
    consequence: Sentence = Field(description="What a study will do about it")
    nodes: list[str]

    def __str__(self) -> str:
        return joined(self.message, self.consequence)


class Inspection(Worded):
    """One run of the untouched network."""

    hours: float = Field(description="How far the run went")
    min_pressure_m: float = Field(description="The minimum pressure that the model was judged against")
    demand_lps: float = Field(description="Mean over the period")
    pressure: Box | None = Field(description="Of each junction's lowest pressure; null when there is no demand")
    lowest_m: list[float | None] = Field(description="By node; null at sources, and where it means nothing")
    highest_m: list[float | None]
    node_demand_lps: list[float] = Field(description="By node, mean over the period")
    issues: list[HealthIssue]
    assumed: Sentence | None = Field(default=None, description="What was assumed about the period")


def inspect(
    network: Network, *, min_pressure: float | None = None, hours: float | None = None, no_safeguards: bool = False
) -> Inspection:
    """Run the network as it is, over the period that a study would judge it on; report its pressures and health."""
    criteria = PeriodCriteria.model_construct(hours=hours, no_safeguards=no_safeguards)
    run = run_original(network, criteria)
    minimum = suggest_min_pressure(run) if min_pressure is None else min_pressure
    known = _meaningful(run)
    customers = run.customers & known
    return Inspection(
        hours=run.end_s / 3600,
        min_pressure_m=minimum,
        demand_lps=run.mean_demand_lps.sum(),
        pressure=box(run.lowest_m[customers]) if customers.any() else None,
        lowest_m=by_node(run, run.lowest_m, known),
        highest_m=by_node(run, run.highest_m, known),
        node_demand_lps=run.mean_demand_lps.round(5).tolist(),
        issues=[*find_issues(run, minimum), *_stuck_pump_issues(run), *_power_pump_issues(run)],
        assumed=period_note(run, criteria),
    )


def find_issues(run: Run, min_pressure_m: float) -> list[HealthIssue]:
    return [*_run_issues(run), *_physics_issues(run), *_node_issues(run, min_pressure_m)]


def _meaningful(run: Run) -> Mask:
    found = find_unphysical(run)
    return run.supplied & ~found.nodes if found else run.supplied


def _physics_issues(run: Run) -> Iterator[HealthIssue]:
    if found := find_unphysical(run):
        nodes = [run.network.node_ids[node] for node in np.flatnonzero(found.nodes)]
        consequence = Message("health.unphysical_so")
        yield HealthIssue(code="unphysical", message=found.message, consequence=consequence, nodes=nodes)
    if drawn_in := backflow(run):
        message, names = drawn_in
        consequence = Message("health.backflow_so")
        yield HealthIssue(code="backflow", message=message, consequence=consequence, nodes=list(names))


def _stuck_pump_issues(run: Run) -> Iterator[HealthIssue]:
    if stuck := joined(*stuck_pumps(run)):
        yield HealthIssue(code="stuck_pump", message=stuck, consequence=Message("health.stuck_pump_so"), nodes=[])


def _power_pump_issues(run: Run) -> Iterator[HealthIssue]:
    """How far off a user who runs the file in EPANET 2.3.5 would be."""
    if any(finding.code == "power_pump" for finding in run.network.findings):
        found = compare(current_library(), run.network, run.end_s / 3600)
        if found.outcome == "differs":
            pressures = {"pressure": found.pressure_m, "other": found.other_pressure_m}
            message = Message("versions.power_pump_heads", node=found.node, time=found.time_s, **pressures)
            consequence = Message("versions.power_pump_so")
            yield HealthIssue(code="power_pump", message=message, consequence=consequence, nodes=[found.node])


def _run_issues(run: Run) -> Iterator[HealthIssue]:
    if run.ending == "abandoned":
        nodes = [run.network.node_ids[node] for node in np.unique(run.network.ends[chattering_links(run)])]
        message = Message("health.chatters", cause=explain_abandoned(run))
        yield HealthIssue(code="chatters", message=message, consequence=Message("health.chatters_so"), nodes=nodes)
    elif run.ending == "halted":
        message = Message("health.halts", time=run.end_s, end=run.duration_s)
        yield HealthIssue(code="halts", message=message, consequence=Message("health.halts_so"), nodes=[])
    elif run.unbalanced_steps:
        message = Message("health.unbalanced", count=run.unbalanced_steps)
        yield HealthIssue(code="halts", message=message, consequence=Message("health.unbalanced_so"), nodes=[])
    if not run.customers.any():
        message = Message("health.no_demand")
        yield HealthIssue(code="no_demand", message=message, consequence=Message("health.no_demand_so"), nodes=[])


def _node_issues(run: Run, min_pressure_m: float) -> Iterator[HealthIssue]:
    network, lowest = run.network, run.lowest_m
    is_junction = network.node_kind == NodeKind.JUNCTION
    known = _meaningful(run)

    def lowest_first(where: Mask) -> list[str]:
        nodes = np.flatnonzero(where)
        return [network.node_ids[node] for node in nodes[np.argsort(lowest[nodes], kind="stable")]]

    if nodes := [network.node_ids[node] for node in np.flatnonzero(~run.supplied)]:
        piece = components(len(lowest), network.ends)
        all_linked = np.isin(piece, piece[~is_junction]).all()
        message = Message("health.unsupplied", nodes=nodes)
        consequence = joined(Message("health.unsupplied_so"), None if all_linked else Message("health.unlinked_so"))
        yield HealthIssue(code="unsupplied", message=message, consequence=consequence, nodes=nodes)
    if nodes := lowest_first(run.customers & known & (lowest < min_pressure_m)):
        least = lowest[run.customers & known].min()
        message = Message("health.low_pressure", minimum=min_pressure_m, nodes=nodes, lowest=least, worst=nodes[0])
        consequence = Message("health.low_pressure_so", allowance=PRESSURE_ALLOWANCE_M)
        yield HealthIssue(code="low_pressure", message=message, consequence=consequence, nodes=nodes)
    if nodes := lowest_first(is_junction & known & (lowest < -_ROUNDING_M)):
        message = Message("health.negative_pressure", nodes=nodes)
        consequence = Message("health.negative_pressure_so", allowance=PRESSURE_ALLOWANCE_M)
        yield HealthIssue(code="negative_pressure", message=message, consequence=consequence, nodes=nodes)
    drains = (run.highest_m > lowest + _ROUNDING_M) & (run.min_pressure.step > 0)
    if nodes := lowest_first((network.node_kind == NodeKind.TANK) & drains & (lowest <= run.tank_min_m + _ROUNDING_M)):
        message = Message("health.tank_empties", nodes=nodes)
        consequence = Message("health.tank_empties_so")
        yield HealthIssue(code="tank_empties", message=message, consequence=consequence, nodes=nodes)
