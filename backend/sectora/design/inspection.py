"""A network's pressures and health before anything is changed."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from sectora.arrays import Mask
from sectora.design.baseline import PRESSURE_ALLOWANCE_M, explain_abandoned, suggest_min_pressure
from sectora.design.by_district import box
from sectora.design.evaluator import by_node
from sectora.design.phrases import clock, counted, some
from sectora.design.report import Box
from sectora.graph import components
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run, simulate
from sectora.network import Network, NodeKind

_EMPTY_WITHIN_M = 0.005


class HealthIssue(BaseModel):
    """Something already wrong with the model."""

    code: Literal["unsupplied", "low_pressure", "negative_pressure", "tank_empties", "halts", "chatters", "no_demand"]
    message: str
    consequence: str = Field(description="What a study will do about it")
    nodes: list[str]

    def __str__(self) -> str:
        return f"{self.message} {self.consequence}"


class Inspection(BaseModel):
    """One run of the untouched network."""

    hours: float = Field(description="How far the run went")
    min_pressure_m: float = Field(description="The minimum pressure that the model was judged against")
    demand_lps: float = Field(description="Mean over the period")
    pressure: Box | None = Field(description="Of each junction's lowest pressure; null when there is no demand")
    lowest_m: list[float | None] = Field(description="By node; null at reservoirs, tanks and unsupplied junctions")
    highest_m: list[float | None]
    node_demand_lps: list[float] = Field(description="By node, mean over the period")
    issues: list[HealthIssue]


def inspect(network: Network, *, min_pressure: float | None = None, hours: float | None = None) -> Inspection:
    """Run the network as it is and report its pressures and its health."""
    with Engine(network) as engine:
        run = simulate(engine, hours)
    minimum = suggest_min_pressure(run) if min_pressure is None else min_pressure
    return Inspection(
        hours=run.end_s / 3600,
        min_pressure_m=minimum,
        demand_lps=run.mean_demand_lps.sum(),
        pressure=box(run.lowest_m[run.customers]) if run.customers.any() else None,
        lowest_m=by_node(run, run.lowest_m),
        highest_m=by_node(run, run.highest_m),
        node_demand_lps=run.mean_demand_lps.round(5).tolist(),
        issues=find_issues(run, minimum),
    )


def find_issues(run: Run, min_pressure_m: float) -> list[HealthIssue]:
    return [*_run_issues(run), *_node_issues(run, min_pressure_m)]


def _run_issues(run: Run) -> Iterator[HealthIssue]:
    if run.ending == "abandoned":
        restless = np.flatnonzero(run.switchings > len(run.instants) / 20)
        yield HealthIssue(
            code="chatters",
            message=f"{explain_abandoned(run)} The pressures shown cover that part only.",
            consequence="A study refuses the whole period, and says how many hours it can take.",
            nodes=[run.network.node_ids[node] for node in np.unique(run.network.ends[restless])],
        )
    elif run.ending == "halted":
        yield HealthIssue(
            code="halts",
            message=f"EPANET cannot balance the network, and halts at {clock(run.end_s)} of {clock(run.duration_s)}.",
            consequence="A design must run at least as far, and is judged on the hours that it runs.",
            nodes=[],
        )
    elif run.unbalanced_steps:
        yield HealthIssue(
            code="halts",
            message=f"EPANET cannot balance the network at {counted(run.unbalanced_steps, 'step')}.",
            consequence="A study goes on, but its figures at such steps are not to be trusted.",
            nodes=[],
        )
    if not run.customers.any():
        yield HealthIssue(
            code="no_demand",
            message="No supplied junction has any demand.",
            consequence="A study has nothing to design for, and refuses.",
            nodes=[],
        )


def _node_issues(run: Run, min_pressure_m: float) -> Iterator[HealthIssue]:
    network, lowest = run.network, run.lowest_m
    is_junction, is_tank = network.node_kind == NodeKind.JUNCTION, network.node_kind == NodeKind.TANK

    def worst_first(where: Mask) -> list[str]:
        nodes = np.flatnonzero(where)
        return [network.node_ids[node] for node in nodes[np.argsort(lowest[nodes], kind="stable")]]

    if nodes := [network.node_ids[node] for node in np.flatnonzero(~run.supplied)]:
        piece = components(len(lowest), network.ends)
        adrift = not np.isin(piece, piece[~is_junction]).all()
        yield HealthIssue(
            code="unsupplied",
            message=f"No open path leads from a source to {counted(len(nodes), 'junction')}: {some(nodes)}.",
            consequence="They stay out of every district, and stay in the exported file."
            + (" Sectora solves the rest; EPANET itself fails until they have a link to it or are removed." * adrift),
            nodes=nodes,
        )
    if nodes := worst_first(run.customers & (lowest < min_pressure_m)):
        yield HealthIssue(
            code="low_pressure",
            message=f"Pressure is already under {min_pressure_m:g} m at {counted(len(nodes), 'junction')} with "
            f"demand, down to {lowest[run.customers].min():.1f} m at {nodes[0]}.",
            consequence=f"A design may take at most {PRESSURE_ALLOWANCE_M} m more from each.",
            nodes=nodes,
        )
    if nodes := worst_first(is_junction & run.supplied & (lowest < -_EMPTY_WITHIN_M)):
        yield HealthIssue(
            code="negative_pressure",
            message=f"Pressure is negative at {counted(len(nodes), 'junction')}: {some(nodes)}.",
            consequence=f"Those with demand may lose at most {PRESSURE_ALLOWANCE_M} m more; the others are not judged.",
            nodes=nodes,
        )
    drains = (run.highest_m > lowest + _EMPTY_WITHIN_M) & (run.min_pressure.step > 0)
    if nodes := worst_first(is_tank & drains & (lowest <= run.tank_min_m + _EMPTY_WITHIN_M)):
        yield HealthIssue(
            code="tank_empties",
            message=f"The level reaches its minimum in {counted(len(nodes), 'tank')}: {some(nodes)}.",
            consequence="A design may lower a tank's mean level by at most a tenth of its range.",
            nodes=nodes,
        )
