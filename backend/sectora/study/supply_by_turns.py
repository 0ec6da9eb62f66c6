"""Recognising a model whose customers are supplied for only part of its period."""

import math

import numpy as np

from sectora.design.rules.rule import named
from sectora.graph import components
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.period import Run, simulate
from sectora.messages import Message, joined
from sectora.network import NodeKind

_FALLEN_M = 1.0  # under its highest head, a reservoir counts as turned down


def shut_off(run: Run) -> str | None:
    """When and where the supply is first shut off, and how to study the hours before. None if it never is."""
    network = run.network
    is_reservoir = network.node_kind == NodeKind.RESERVOIR
    causes: list[tuple[int, Message]] = []

    def watch(time_s: int, state: State) -> None:
        if causes:
            return
        is_open = engine.open_links()
        piece = components(len(run.supplied), network.ends[is_open])
        fed = np.isin(piece, piece[run.is_source])
        pressure = state.head_m - run.elevation_m
        fallen = is_reservoir & (pressure < run.highest_m - _FALLEN_M)
        out_of_reach = (run.elevation_m >= state.head_m[run.is_source].max()) & (pressure <= 0) & (run.highest_m > 0)
        if cut_off := named(network.node_ids, run.customers & ~fed):
            shut = named(network.link_ids, run.ever_open & ~is_open & ~fed[network.ends].all(axis=1))
            causes.append((time_s, Message("leakage.shut_off", time=time_s, nodes=cut_off, links=shut)))
        elif fallen.any() and (dry := named(network.node_ids, run.customers & out_of_reach)):
            sources = named(network.node_ids, fallen)
            causes.append((time_s, Message("leakage.source_falls", time=time_s, nodes=dry, sources=sources)))

    with Engine(network) as engine:
        simulate(engine, run.duration_s / 3600, watch=watch)
    if not causes:
        return None
    time_s, cause = causes[0]
    if not time_s:
        return joined(cause, Message("leakage.start_when_supplied"))
    return joined(cause, Message("leakage.study_supplied_hours", hours=math.ceil(time_s / 3600) - 1))
