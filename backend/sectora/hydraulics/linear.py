"""The network linearised about one solved instant, with a single sparse factorisation.

The unknowns are the junctions' heads and the flows of the valves that regulate. A junction's row says that its flows
balance; a regulating valve's row, that the head which it holds equals its setting. Tanks and reservoirs stay as they
are. Every answer is a first-order estimate, for a search to confirm with EPANET.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from sectora.arrays import Floats, Ints, Mask
from sectora.hydraulics.engine import State
from sectora.network import LinkKind, Network, NodeKind

_MIN_FLOW_LPS = 1e-3  # under this, a link's head loss is too small to give a slope
_MIN_SLOPE = 1e-6  # m per L/s, of an open valve or a very short pipe
_TRICKLE = 1e-9  # L/s per m, from every junction, so that one which is cut off leaves the matrix regular
_THROTTLING_M = 0.01  # a valve that loses less head than this is taken as open
_FITTING_LOSS = 20  # velocity heads: more than any valve loses when it is wide open
_PUMP_SLOPE = 2 / 3  # of lift over flow: EPANET's one-point curve at its design point
_HAZEN_WILLIAMS = 10.67 / 130**1.852 * 1000 ** (4.871 - 1.852)  # m per m, for L/s and mm


@dataclass(frozen=True)
class Response:
    """Changes by node and by link, with a column for each cause."""

    head_m: Floats
    flow_lps: Floats


def head_loss_m(network: Network, state: State) -> Floats:
    """The head lost from each link's start to its end."""
    return np.asarray(state.head_m[network.ends[:, 0]] - state.head_m[network.ends[:, 1]])


def throttling(network: Network, state: State) -> Mask:
    """The PRVs, PSVs and FCVs that pass water and lose more head than they would if wide open."""
    area = np.pi / 4 * network.diameter_mm.clip(1) ** 2
    velocity_head = (1000 * state.flow_lps / area) ** 2 / 19.62
    acting = head_loss_m(network, state) > _THROTTLING_M + np.minimum(_FITTING_LOSS * velocity_head, 0.5)
    regulates = np.isin(network.link_kind, (LinkKind.PRV, LinkKind.PSV, LinkKind.FCV))
    return np.asarray(regulates & (state.flow_lps > 0) & acting)


class Linearised:
    """The factorised equations. `regulating` names the PRVs that hold their outlet's head; by default, all throttling.

    `is_open` is `Engine.open_links()`; without it, a link with no flow at all counts as closed. `leakage_lps` is
    `Engine.leakage_lps()`. `loss_exponent` is that of flow in a pipe's head loss.
    """

    def __init__(
        self,
        network: Network,
        state: State,
        *,
        is_open: Mask | None = None,
        leakage_lps: Floats | None = None,
        leak_exponent: float = 0.5,
        loss_exponent: float = 1.852,
        regulating: Sequence[int] | None = None,
    ) -> None:
        kind = network.link_kind
        nodes = len(network.node_ids)
        acting = throttling(network, state)
        if regulating is not None:
            acting[kind == LinkKind.PRV] = False
            acting[list(regulating)] = True
        prvs = np.flatnonzero(acting & (kind == LinkKind.PRV)) if regulating is None else np.array(regulating, np.intp)
        self.regulating: Ints = prvs
        self._valves = np.concatenate([prvs, np.flatnonzero(acting & (kind == LinkKind.PSV))])
        passes = (state.flow_lps != 0 if is_open is None else is_open) & ~acting
        self.conductance: Floats = np.where(passes, 1 / _slopes(network, state, loss_exponent), 0)
        """L/s more through each link for a metre more of head loss; 0 if it is closed or regulates."""
        pressure = (state.head_m - network.elevation_m).clip(0.1)
        self.leak_slope: Floats = np.zeros(nodes) if leakage_lps is None else leak_exponent * leakage_lps / pressure
        """L/s more of leakage at each node for a metre more of pressure."""

        self._free = np.flatnonzero(network.node_kind == NodeKind.JUNCTION)
        self._ends = network.ends
        held = network.ends[self._valves, (kind[self._valves] == LinkKind.PRV).astype(np.intp)]
        self._factors = splu(self._matrix(held), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)

    def _matrix(self, held: Ints) -> csc_array:
        """Listed entry by entry, since a study makes thousands, and sparse products take longer than factorising."""
        free, size = len(self._free), len(self._free) + len(self._valves)
        unknown = np.full(len(self.leak_slope), -1)  # by node; a tank or a reservoir has none
        unknown[self._free] = heads = np.arange(free)
        flows, ones = np.arange(free, size), np.ones(len(self._valves))
        passing = np.flatnonzero(self.conductance)
        conductance = self.conductance[passing]
        start, end = unknown[self._ends[passing]].T
        inlet, outlet = unknown[self._ends[self._valves]].T
        entries = [
            (start, start, conductance),
            (end, end, conductance),
            (start, end, -conductance),
            (end, start, -conductance),
            (heads, heads, self.leak_slope[self._free].clip(0) + _TRICKLE),
            (inlet, flows, ones),
            (outlet, flows, -ones),
            (flows, unknown[held], ones),
            (flows, flows, _TRICKLE * ones),
        ]
        rows, columns, values = (np.concatenate(part) for part in zip(*entries, strict=True))
        kept = (rows >= 0) & (columns >= 0)
        return csc_array((values[kept], (rows[kept], columns[kept])), shape=(size, size))

    @cached_property
    def incidence(self) -> csr_array:
        """Turns heads into head losses."""
        links, nodes = len(self.conductance), len(self.leak_slope)
        signs = np.tile([1.0, -1.0], links)
        return csr_array((signs, (np.arange(links).repeat(2), self._ends.ravel())), shape=(links, nodes))

    def to_settings(self) -> Response:
        """The response to a metre more of each regulating PRV's setting, in the order of `regulating`."""
        causes = np.zeros((self._factors.shape[0], len(self.regulating)))
        columns = np.arange(len(self.regulating))
        causes[len(self._free) + columns, columns] = 1
        return self._response(causes)

    def to_inflows(self, inflow_lps: Floats) -> Response:
        """The response to water put in at the nodes, with a column for each case."""
        return self._response(np.vstack([inflow_lps[self._free], np.zeros((len(self._valves), inflow_lps.shape[1]))]))

    def _response(self, causes: Floats) -> Response:
        solution = np.empty_like(causes)
        for column, cause in enumerate(causes.T):  # all at once would start BLAS threads, which crawl on a busy machine
            solution[:, column] = self._factors.solve(cause)
        head = np.zeros((len(self.leak_slope), causes.shape[1]))
        head[self._free] = solution[: len(self._free)]
        flow = self.conductance[:, None] * (head[self._ends[:, 0]] - head[self._ends[:, 1]])
        flow[self._valves] = solution[len(self._free) :]
        return Response(head, flow)

    def adjoint(self, by_head: Floats, by_flow: Floats | None = None) -> tuple[Floats, Floats]:
        """How a figure answers to every node and link at once, given its derivatives by heads and by flows.

        Returns its change for 1 L/s put in at each node, and for 1 L/s more that each link passes at the same head
        loss, as a wider pipe does. The network's answer to either is included.
        """
        by_flow = np.zeros(len(self.conductance)) if by_flow is None else by_flow
        through_heads = by_head + self.incidence.T @ (self.conductance * by_flow)
        known = np.concatenate([through_heads[self._free], by_flow[self._valves]])
        solution = self._factors.solve(known, "T")  # type: ignore[call-overload]  # the stubs lack this argument
        by_inflow = np.zeros(len(by_head))
        by_inflow[self._free] = solution[: len(self._free)]
        return by_inflow, by_flow - self.incidence @ by_inflow


def _slopes(network: Network, state: State, exponent: float) -> Floats:
    """Metres of head loss for each L/s more. A pipe with next to no flow is taken as a typical one of its size."""
    kind = network.link_kind
    flow = np.abs(state.flow_lps)
    loss = np.abs(head_loss_m(network, state))
    kinds = [kind <= LinkKind.PIPE, kind == LinkKind.PUMP, kind == LinkKind.PBV]
    power = np.select(kinds, [exponent, _PUMP_SLOPE, 0], 2)
    measured = power * loss / flow.clip(_MIN_FLOW_LPS)
    resistance = _HAZEN_WILLIAMS * network.length_m / network.diameter_mm.clip(1) ** 4.871
    typical = 1.852 * resistance * flow.clip(_MIN_FLOW_LPS) ** 0.852
    still = (kind <= LinkKind.PIPE) & ((flow < _MIN_FLOW_LPS) | (loss < 1e-7))
    return np.asarray(np.where(still, typical, measured).clip(_MIN_SLOPE))
