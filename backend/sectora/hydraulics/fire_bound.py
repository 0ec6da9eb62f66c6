"""A bound on how far a fire lowers the heads, for every hydrant at once, without solving.

No link carries more than the whole fire flow on top of its own. So a node's head falls by no more than that flow adds
to the head loss along any one path from a source, and one run of Dijkstra finds the path that adds least. That is a
proof among pipes. Beside pumps, regulating valves and controls on pressure it is a screen.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from sectora.arrays import Floats, Mask
from sectora.graph import components
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.toolkit import Link
from sectora.network import LinkKind, NodeKind

_GRAVITY = 9.81
_VISCOSITY = 1.3e-6  # m²/s, of water at 10 °C: colder, and so lossier, than most models assume
_TURBULENT = 2000  # the Reynolds number under which friction is taken as at it
_SAFETY = 1.05  # for EPANET's slightly different constants, and for its tolerance
_NEARLY_EMPTY_M = 0.01
_PASSES_EITHER_WAY = (LinkKind.PIPE, LinkKind.TCV)
_PASSES_FORWARD = (LinkKind.CHECK_VALVE_PIPE, LinkKind.PRV, *_PASSES_EITHER_WAY)


def least_margins_m(engine: Engine, calm: State, flow_lps: float, residual_m: float, watched: Mask) -> Floats:
    """By node: the margin that a fire there has at least. `engine` has just solved `calm`, the state without a fire.

    The margin is the lesser of the hydrant's pressure less `residual_m`, and the least pressure at a `watched` node.
    """
    is_open = engine.open_links()
    fall = _falls_m(engine, calm, is_open, flow_lps)
    pressure = calm.head_m - engine.elevation_m
    elsewhere = _least_pressure_m(pressure[watched], fall[watched], _largest_fall_m(engine, is_open, fall))
    return np.minimum(pressure - fall - residual_m, elsewhere)


def _falls_m(engine: Engine, calm: State, is_open: Mask, flow_lps: float) -> Floats:
    """The most that each node's head can fall, wherever the fire is; infinite if only pumps lead to it."""
    network, nodes = engine.network, len(calm.head_m)
    flows = np.array([calm.flow_lps, calm.flow_lps + flow_lps, calm.flow_lps - flow_lps]) / 1000
    now, more, less = _head_loss_m(engine, flows)
    forward = is_open & np.isin(network.link_kind, _PASSES_FORWARD)
    backward = is_open & np.isin(network.link_kind, _PASSES_EITHER_WAY)
    starts, ends = np.vstack([network.ends[forward], network.ends[backward, ::-1]]).T
    added = np.concatenate([(more - now)[forward], (now - less)[backward]]).clip(1e-12)
    order = np.argsort(starts, kind="stable")  # built row by row, since any other way adds parallel pipes together
    graph = csr_array((added[order], ends[order], np.searchsorted(starts[order], np.arange(nodes + 1))), (nodes, nodes))
    has_water = calm.head_m - engine.elevation_m > engine.tank_min_m + _NEARLY_EMPTY_M
    sources = (network.node_kind == NodeKind.RESERVOIR) | ((network.node_kind == NodeKind.TANK) & has_water)
    if not sources.any():
        return np.full(nodes, np.inf)
    return _SAFETY * np.asarray(dijkstra(graph, indices=np.flatnonzero(sources), min_only=True))


def _head_loss_m(engine: Engine, flow: Floats) -> Floats:
    """What each link loses at these flows, in m³/s, if it is a pipe or an open valve."""
    network, units = engine.network, engine.network.units
    is_pipe = network.link_kind <= LinkKind.PIPE
    length = np.where(is_pipe, network.length_m, 0)
    diameter = (engine.read(Link.DIAMETER) * units.millimetres).clip(1) / 1000
    roughness = np.where(is_pipe, engine.read(Link.ROUGHNESS) * units.roughness, 1)
    velocity = np.abs(flow) / (np.pi / 4 * diameter**2)
    velocity_head = velocity**2 / (2 * _GRAVITY)
    if units.headloss == "H-W":
        friction = 10.67 * length * (np.abs(flow) / roughness) ** 1.852 / diameter**4.871
    elif units.headloss == "C-M":
        friction = 10.33 * length * (flow * roughness) ** 2 / diameter**5.33
    else:  # Darcy-Weisbach, with Swamee and Jain's factor
        reynolds = (velocity * diameter / _VISCOSITY).clip(_TURBULENT)
        factor = 0.25 / np.log10(roughness / 3700 / diameter + 5.74 / reynolds**0.9) ** 2
        friction = factor * length / diameter * velocity_head
    throttle = np.where(network.link_kind == LinkKind.TCV, engine.read(Link.SETTING), 0)
    return np.asarray(np.sign(flow) * (friction + (engine.read(Link.MINORLOSS) + throttle) * velocity_head))


def _largest_fall_m(engine: Engine, is_open: Mask, fall_m: Floats) -> Floats:
    """By hydrant: the most that its fire can lower any node.

    That is at the hydrant itself, unless a valve holds its zone's pressure up at the cost of the valve's other side.
    """
    network = engine.network
    is_prv, is_psv = network.link_kind == LinkKind.PRV, network.link_kind == LinkKind.PSV
    held, other = np.vstack([network.ends[is_prv, ::-1], network.ends[is_psv]]).T
    if not len(held):
        return fall_m
    zone = components(len(fall_m), network.ends[is_open & ~is_prv & ~is_psv])
    beyond = np.zeros(zone.max() + 1)
    np.maximum.at(beyond, zone[held], fall_m[other])
    return np.maximum(fall_m, beyond[zone])


def _least_pressure_m(pressure_m: Floats, own_fall_m: Floats, largest_fall_m: Floats) -> Floats:
    """For each of `largest_fall_m`: the least pressure left if each node falls by that or its own bound, if less."""
    order = np.argsort(own_fall_m)
    pressure_m, own_fall_m = pressure_m[order], own_fall_m[order]
    by_own = np.minimum.accumulate(np.append(np.inf, pressure_m - own_fall_m))
    lowest_of_rest = np.minimum.accumulate(np.append(pressure_m, np.inf)[::-1])[::-1]
    count = np.searchsorted(own_fall_m, largest_fall_m)
    return np.asarray(np.minimum(by_own[count], lowest_of_rest[count] - np.nan_to_num(largest_fall_m)))
