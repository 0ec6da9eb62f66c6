"""What a valve on every candidate would save, for a user to see how much a design leaves."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from sectora.arrays import Floats, Ints, Mask
from sectora.network import LinkKind
from sectora.pressure.trial import PrvTrial

_STILL_LPS = 1e-3  # a pipe with less flow may be shut, or throttled either way
_NO_LENGTH = 1e-12  # of an arc, since scipy takes 0 for none


def score_with_every_valve(trial: PrvTrial, fits: Mask) -> float:
    """The score if all pipes kept the trial's flows, and valves took every metre that nothing downstream needs.

    `fits` marks the ends of each link at which a valve may let water out. Tanks get what they get in the trial.
    """
    simulator = trial.simulator
    network, at = simulator.baseline.network, simulator.positions
    fits = fits | (network.link_kind == LinkKind.PRV)[:, None]
    fits[[site.link for site in trial.sites]] = True
    pressure = np.zeros(trial.lowest_m.shape)
    needed = np.zeros(trial.lowest_m.shape)
    rooms = trial.rooms_m()[:, : len(at.nodes)]
    for hour, step in trial.hardest.items():
        pressure[hour] = (step.state.head_m - simulator.engine.elevation_m)[at.nodes].clip(0)
        room = np.where(simulator.baseline.run.is_source, 0, np.minimum(rooms[hour], pressure[hour]))
        is_open = step.is_open[at.links] & step.is_open[at.valves]
        falls = _falls_m(network.ends[is_open], step.state.flow_lps[at.links][is_open], fits[is_open], room)
        needed[hour] = pressure[hour] - falls
    settings = simulator.timetable.by_slot(needed, np.maximum)
    weights, saved = simulator.constraints.pressure_weights, 0.0
    for hour, step in trial.hardest.items():
        lowered = np.minimum(pressure[hour], settings[simulator.timetable.slot_of[hour]])
        if weights is None:
            left = (lowered.clip(1e-9) / pressure[hour].clip(1e-9)) ** network.leaks.exponent
            saved += trial.seconds[hour] * float(step.leakage_lps[at.nodes] @ (1 - left))
        else:
            saved += trial.seconds[hour] * float(weights @ (pressure[hour] - lowered))
    return trial.score - saved / float(trial.seconds.sum())


def _falls_m(ends: Ints, flow_lps: Floats, fits: Mask, room_m: Floats) -> Floats:
    """No node falls further than one that it feeds, and the ends of a link without a valve fall together."""
    flows_to = np.column_stack([flow_lps < -_STILL_LPS, flow_lps > _STILL_LPS])
    binds = (flows_to | ~fits[:, ::-1]).ravel()  # by link and end: the other end can fall no further than this one
    nodes = len(room_m)
    tails = np.append(ends.ravel()[binds], np.full(nodes, nodes))
    heads = np.append(ends[:, ::-1].ravel()[binds], np.arange(nodes))
    lengths = np.append(np.zeros(binds.sum()), room_m) + _NO_LENGTH
    graph = coo_array((lengths, (tails, heads)), shape=(nodes + 1, nodes + 1))
    return np.asarray(dijkstra(graph, indices=[nodes])[0, :nodes])
