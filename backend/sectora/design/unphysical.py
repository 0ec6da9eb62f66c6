"""Pressures that no network can have, and the element that causes them.

A demand-driven EPANET forces every demand through whatever is in its way, at a million metres of head for each L/s.
"""

from dataclasses import dataclass

import numpy as np

from sectora.arrays import Mask
from sectora.errors import InputError
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.messages import Message, joined
from sectora.network import LinkKind, NodeKind

_LEAST_M = -1000.0  # a mere 0.001 L/s through a shut link gives this, and no hill does
_WILDEST_M = 10_000.0  # either way: a model without elevations has high pressures, and thin pipes can be repaired
_EMPTY_M = 0.01  # over a tank's minimum level


@dataclass(frozen=True)
class Unphysical:
    """The supplied junctions whose pressure means nothing, and why."""

    nodes: Mask
    message: str


def find_unphysical(run: Run) -> Unphysical | None:
    """Junctions that never have a path to a source are left out, as they are of every study."""
    network = run.network
    is_low = run.lowest_m < _LEAST_M
    nodes = (network.node_kind == NodeKind.JUNCTION) & (is_low | (run.highest_m > _WILDEST_M))
    if not nodes.any():
        return None
    paths = _paths(run)
    nodes &= np.isin(np.arange(len(nodes)), network.ends[paths])
    if not nodes.any():
        return None
    wildest = np.where(is_low, run.lowest_m, run.highest_m)
    worst = int(np.where(nodes, np.abs(wildest), 0).argmax())
    extreme = run.min_pressure if is_low[worst] else run.max_pressure
    link = int(np.where(paths, np.ptp(extreme.value[network.ends], axis=1), 0).argmax())
    cause = _blockage(run, link)
    if cause is None and abs(wildest[worst]) < _WILDEST_M:
        return None
    place = {"node": network.node_ids[worst], "time": run.instants[extreme.step[worst]].time_s}
    effect = Message("health.unphysical", pressure=float(wildest[worst]), **place)
    too_narrow = Message("health.too_narrow", link=network.link_ids[link])
    return Unphysical(nodes, joined(effect, cause or too_narrow))


def refuse_unphysical(run: Run) -> None:
    if found := find_unphysical(run):
        raise InputError(found.message)


def _paths(run: Run) -> Mask:
    """The links that lead from a source. A PSV counts though it stays shut, since EPANET 2.2 would open it."""
    network = run.network
    passes = run.ever_open | ((network.link_kind == LinkKind.PSV) & ~network.starts_closed & ~network.controlled)
    piece = components(len(network.node_ids), network.ends[passes])
    return np.asarray(passes & np.isin(piece[network.ends[:, 0]], piece[run.is_source]))


def _blockage(run: Run, link: int) -> Message | None:
    """Why a link holds water back, unless by friction alone."""
    network = run.network
    name, kind = network.link_ids[link], network.link_kind[link]
    for node in network.ends[link].tolist():
        if network.node_kind[node] == NodeKind.TANK and run.lowest_m[node] < run.tank_min_m[node] + _EMPTY_M:
            return Message("health.only_tank_empties", tank=network.node_ids[node])
    if kind == LinkKind.PSV and not network.controlled[link]:
        return Message("health.psv_starves", link=name)
    if run.switchings[link]:
        return Message("health.only_way_shuts", link=name)
    if kind >= LinkKind.PUMP:
        return Message("health.passes_too_little", link=name)
    return None
