"""A bound on how far a fire lowers the heads, for every hydrant at once, without solving.

No link carries more than the whole fire flow on top of its own. So a node's head falls by no more than that flow adds
to the head loss along any one path from a source, and one run of Dijkstra finds the path that adds least. That is a
proof among pipes. Beside pumps, regulating valves and controls on pressure it is a screen.

In a mesh the bound is loose, since the real flow takes many paths. A fire that EPANET has solved tightens it nearby:
moving that fire elsewhere cannot lower the head where it was, so its hydrant counts as one more source. So does
each of many fires that were solved together, since putting the others out only raises heads.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from sectora.arrays import Floats, Mask
from sectora.graph import components
from sectora.hydraulics.engine import Engine, State
from sectora.hydraulics.head_loss import HeadLosses
from sectora.network import LinkKind, NodeKind

_VISCOSITY = 1.3e-6  # m²/s, of water at 10 °C: colder, and so lossier, than most models assume
_SAFETY = 1.05  # for EPANET's tolerance, and for flows too slow to be turbulent
_NEARLY_EMPTY_M = 0.01
_PASSES_EITHER_WAY = (LinkKind.PIPE, LinkKind.TCV)
_PASSES_FORWARD = (LinkKind.CHECK_VALVE_PIPE, LinkKind.PRV, *_PASSES_EITHER_WAY)


class FireBound:
    """For an engine as it stands. It has just solved `calm`, the state without a fire.

    A fire's margin is the lesser of the hydrant's pressure less `residual_m`, and the least at a `watched` node.
    """

    def __init__(self, engine: Engine, calm: State, residual_m: float, watched: Mask) -> None:
        network, is_open = engine.network, engine.open_links()
        self._elevation_m = engine.elevation_m
        self._residual_m = residual_m
        self._watched = watched
        self._calm = calm
        self._falls_by_flow: dict[float, Floats] = {}
        self._losses = HeadLosses.of(engine, _VISCOSITY)

        # A pipe with a PRV fitted counts as one link, which passes water only the way that it flows now.
        fitted = engine.positions.valves != engine.positions.links
        against = fitted & (calm.flow_lps < 0)
        forward = np.flatnonzero(is_open & np.isin(network.link_kind, _PASSES_FORWARD) & ~against)
        backward = np.flatnonzero(is_open & np.isin(network.link_kind, _PASSES_EITHER_WAY) & (against | ~fitted))
        starts, ends = np.vstack([network.ends[forward], network.ends[backward, ::-1]]).T
        order = np.argsort(starts, kind="stable")  # built row by row, since any other way adds parallel pipes together
        rows = np.searchsorted(starts[order], np.arange(len(watched) + 1))
        self._graph = csr_array((np.ones(len(order)), ends[order], rows), shape=(len(watched), len(watched)))
        self._arcs = np.concatenate([forward, len(is_open) + backward])[order]

        has_water = calm.head_m - engine.elevation_m > engine.tank_min_m + _NEARLY_EMPTY_M
        is_source = (network.node_kind == NodeKind.RESERVOIR) | ((network.node_kind == NodeKind.TANK) & has_water)
        self._sources: list[int] = np.flatnonzero(is_source).tolist()

        is_prv, is_psv = fitted | (network.link_kind == LinkKind.PRV), network.link_kind == LinkKind.PSV
        sustaining = is_psv & is_open  # a shut one has no flow left to take from its other side
        held_first = [network.ends[is_prv & ~against, ::-1], network.ends[sustaining | against]]
        self._held, self._yielding = np.vstack(held_first).T
        self._zone = components(len(watched), network.ends[is_open & ~is_prv & ~is_psv]) if len(self._held) else None

    def least_margins_m(self, state: State, flow_lps: float, burning: int | None = None) -> Floats:
        """By node: the margin that a fire there has at least. `state` is calm, or has such a fire at `burning`."""
        fall = self._falls_m(state, flow_lps, self._sources if burning is None else [*self._sources, burning])
        return self._margins_m(state, fall)

    def least_margins_beside_m(self, state: State, flow_lps: float, burning: list[int]) -> Floats:
        """The same, from a state with many fires. It builds on the earlier such states.

        Falls are counted from the calm, or else one fire that drains a customer would spoil the bound for all.
        """
        if flow_lps not in self._falls_by_flow:
            self._falls_by_flow[flow_lps] = self._falls_m(self._calm, flow_lps, self._sources)
        further = self._falls_m(state, flow_lps, [*self._sources, *burning])
        fall = self._falls_by_flow[flow_lps]
        np.minimum(fall, (self._calm.head_m - state.head_m).clip(0) + further, out=fall)
        return np.maximum(self._margins_m(self._calm, fall), self._margins_m(state, further))

    def _margins_m(self, state: State, fall: Floats) -> Floats:
        pressure = state.head_m - self._elevation_m
        elsewhere = _least_pressure_m(pressure[self._watched], fall[self._watched], self._largest_fall_m(fall))
        return np.minimum(pressure - fall - self._residual_m, elsewhere)

    def _falls_m(self, state: State, flow_lps: float, sources: list[int]) -> Floats:
        """The most that each node's head can fall, wherever the fire is; infinite if only pumps lead to it."""
        if not sources:
            return np.full(len(state.head_m), np.inf)
        now, more, less = self._losses.at(state.flow_lps + np.array([[0], [flow_lps], [-flow_lps]]))
        self._graph.data = np.concatenate([more - now, now - less])[self._arcs].clip(1e-12)
        return _SAFETY * np.asarray(dijkstra(self._graph, indices=sources, min_only=True))

    def _largest_fall_m(self, fall_m: Floats) -> Floats:
        """By hydrant: the most that its fire can lower any node.

        That is at the hydrant itself, unless a valve holds its zone's pressure up at the cost of its other side.
        """
        if self._zone is None:
            return fall_m
        beyond = np.zeros(self._zone.max() + 1)
        np.maximum.at(beyond, self._zone[self._held], fall_m[self._yielding])
        return np.maximum(fall_m, beyond[self._zone])


def _least_pressure_m(pressure_m: Floats, own_fall_m: Floats, largest_fall_m: Floats) -> Floats:
    """For each of `largest_fall_m`: the least pressure left if each node falls by that or its own bound, if less."""
    order = np.argsort(own_fall_m)
    pressure_m, own_fall_m = pressure_m[order], own_fall_m[order]
    by_own = np.minimum.accumulate(np.append(np.inf, pressure_m - own_fall_m))
    lowest_of_rest = np.minimum.accumulate(np.append(pressure_m, np.inf)[::-1])[::-1]
    count = np.searchsorted(own_fall_m, largest_fall_m)
    return np.asarray(np.minimum(by_own[count], lowest_of_rest[count] - np.nan_to_num(largest_fall_m)))
