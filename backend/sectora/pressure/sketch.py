"""The network at a few hours, with a loss of head on any pipe: quick enough to weigh thousands of sets of valves.

It is fitted to the run without valves, and holds changes from that run. Pipes follow Hazen-Williams, and everything
else its tangent. Tanks stand still, and no control acts. It only ranks sets, which trials then set in EPANET.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.hydraulics.linear import head_loss_m
from sectora.network import LinkKind, NodeKind
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.trial import PrvTrial, SolvedStep

LOSS_POWER = 1.852

_SAME_FLOWS = 0.01  # of all flows: an hour that differs by less needs no sample of its own
_LEAST_FLOW_LPS = 1e-3
_TURNING_LPS = 0.1  # a tank with less neither fills nor drains
_CREEPING = 0.05  # of a pipe's flow today: a slower one keeps the slope that it has there, which helps Newton's method
_LEAST_SLOPE = 1e-4  # m per L/s, as of an open valve
_BLOCKED_SLOPE = 1e4  # the same against a check valve, or into a full tank
_TRICKLE = 1e-6  # L/s per m, from every junction, so that one which is cut off leaves the matrix regular


class Tangent(NamedTuple):
    """Heads above today's, and flows, by hour, element and cause.

    The first cause is the network with no valve acting. Each further one is a metre of loss at one valve.
    """

    head_m: Floats
    flow_lps: Floats


def _signed_power(flow_lps: Floats) -> Floats:
    return np.asarray(flow_lps * np.abs(flow_lps) ** (LOSS_POWER - 1))


def _sampled_hours(untouched: PrvTrial, most: int) -> tuple[Ints, Floats]:
    """The peak, and the hours whose flows best stand for the others, by rising demand; and their shares of the period.

    Hours in which a tank fills are told from those in which it does not, however small its flow.
    """
    hours = np.array(sorted(untouched.hardest, key=lambda hour: untouched.hardest[hour].demand_lps))
    hours = hours[untouched.seconds[hours] > 0]
    shares = untouched.seconds[hours] / untouched.seconds.sum()
    flows = np.array([untouched.hardest[hour].state.flow_lps for hour in hours.tolist()])
    filling = (untouched.simulator.into_tanks @ flows.T).T > _LEAST_FLOW_LPS
    apart = np.array([np.abs(flows - flow).sum(axis=1) for flow in flows]) / max(np.abs(flows).mean(axis=0).sum(), 1e-9)
    apart += (filling[:, None] != filling).sum(axis=2)
    chosen = [len(hours) - 1]
    while len(chosen) < most and (misfit := apart[chosen].min(axis=0)).max() > _SAME_FLOWS:
        chosen.append(int((np.minimum(apart, misfit) @ shares).argmin()))
    chosen = sorted(set(chosen))
    return hours[chosen], sums(apart[chosen].argmin(axis=0), shares, len(chosen))


def _one_way(simulator: PrvSimulator, step: SolvedStep) -> Ints:
    """By link: the only way that it can pass water, if it has a check valve or is shut because its tank is full."""
    network, tanks = simulator.network, simulator.constraints.tanks
    is_full = np.isin(network.ends, tanks.nodes[step.state.head_m[tanks.nodes] >= tanks.full_head_m])
    stopped = ~step.is_open & (network.link_kind == LinkKind.PIPE) & ~network.starts_closed & ~network.controlled
    return np.where(network.link_kind == LinkKind.CHECK_VALVE_PIPE, 1, stopped * (is_full @ np.array([1, -1])))


class NetworkSketch:
    """Arrays have a row for each sampled hour, by rising demand. `retuned` marks the PRVs that may be set anew."""

    def __init__(self, untouched: PrvTrial, retuned: Mask, hours: int) -> None:
        self.untouched = untouched
        simulator = untouched.simulator
        self.network = network = simulator.network
        self.hours, self.shares = _sampled_hours(untouched, hours)
        steps = [untouched.hardest[hour] for hour in self.hours.tolist()]
        self._one_way: Ints = np.array([_one_way(simulator, step) for step in steps])
        was_open = np.array([step.is_open for step in steps])
        self.is_open: Mask = was_open | (self._one_way != 0)
        opened = (replace(step, is_open=is_open) for step, is_open in zip(steps, self.is_open, strict=True))
        linear = [simulator.linearised(step) for step in opened]
        self.flow_lps: Floats = np.array([step.state.flow_lps for step in steps])
        self.pressure_m: Floats = np.array([step.state.head_m for step in steps]) - simulator.engine.elevation_m
        self.loss_m: Floats = np.array([head_loss_m(network, step.state) for step in steps])
        self._held_m = np.where(was_open, 0, self.loss_m)
        self.margins_m: Floats = untouched.rooms_m()[self.hours]
        self.worth: Floats = self.shares[:, None] * [simulator.score_slope(each) for each in linear]
        """What a metre more at each node adds to the score."""
        self._leak_slope = np.array([each.leak_slope for each in linear]).clip(0)

        conductance = np.array([each.conductance for each in linear])
        flow = np.abs(self.flow_lps).clip(_LEAST_FLOW_LPS)
        slope = np.where(conductance > 0, 1 / conductance.clip(1e-12), 2 * np.abs(self.loss_m) / flow)
        is_pipe = network.link_kind <= LinkKind.PIPE
        busiest = flow.argmax(axis=0), np.arange(len(is_pipe))  # where EPANET's rounding matters least
        self.resistance: Floats = np.where(is_pipe, (slope / LOSS_POWER / flow ** (LOSS_POWER - 1))[busiest], 0)
        self._slope = np.where(is_pipe | retuned, 0, slope)
        self._creeping_lps = (_CREEPING * flow).clip(_LEAST_FLOW_LPS)
        self._todays_power = _signed_power(self.flow_lps)
        self._incidence = linear[0].incidence
        self._lay_out_band()

    def _lay_out_band(self) -> None:
        """In this order of the junctions, each hour's equations lie in a narrow band about the diagonal."""
        network = self.network
        is_free = network.node_kind == NodeKind.JUNCTION
        self._inner = inner = np.flatnonzero(is_free[network.ends].all(axis=1))
        graph = coo_array((np.ones(len(inner)), tuple(network.ends[inner].T)), shape=(len(is_free),) * 2)
        order = reverse_cuthill_mckee(graph.tocsr())
        self._free: Ints = order[is_free[order]]
        place = np.zeros(len(is_free), np.intp)
        place[self._free] = np.arange(len(self._free))
        first, second = np.sort(place[network.ends[inner]], axis=1).T
        self.bandwidth = int((second - first).max(initial=0)) + 1
        self._cells = (second - first) * len(self._free) + first
        self._into_free = self._incidence[:, self._free].T.tocsr()
        self._at_free = abs(self._into_free)

    def tangent(self, flow_lps: Floats, links: Ints, signs: Ints) -> Tangent:
        """One step of Newton's method from these flows, with valves that pass water forwards (1) or backwards (-1)."""
        steepness = LOSS_POWER * np.maximum(np.abs(flow_lps), self._creeping_lps) ** (LOSS_POWER - 1)
        slope = self.resistance * steepness + self._slope + self._blocking(flow_lps)
        conductance = self.is_open / slope.clip(_LEAST_SLOPE)
        driven = np.zeros((*flow_lps.shape, len(links) + 1))  # the flows if the heads stayed as they are today
        driven[..., 0] = flow_lps - self.flow_lps - conductance * self.added_loss_m(flow_lps)
        driven[:, links, np.arange(len(links)) + 1] = -conductance[:, links] * signs
        head = np.zeros((*self.pressure_m.shape, len(links) + 1))
        for hour, passing in enumerate(conductance):
            band = -sums(self._cells, passing[self._inner], self.bandwidth * len(self._free))
            band = band.reshape(self.bandwidth, -1).astype(float, copy=False)
            band[0] = self._at_free @ passing + self._leak_slope[hour, self._free] + _TRICKLE
            factor = cholesky_banded(band, lower=True, check_finite=False)
            inflow = -(self._into_free @ driven[hour])
            head[hour, self._free] = cho_solve_banded((factor, True), inflow, check_finite=False)
            driven[hour] += passing[:, None] * (self._incidence @ head[hour])
        driven[..., 0] += self.flow_lps
        return Tangent(head, driven)

    def added_loss_m(self, flow_lps: Floats) -> Floats:
        """What each link loses at these flows beyond what it does today, apart from any valve."""
        in_pipes = self.resistance * (_signed_power(flow_lps) - self._todays_power)
        blocked = self._blocking(flow_lps) * flow_lps - self._held_m
        return np.asarray(in_pipes + self._slope * (flow_lps - self.flow_lps) + blocked)

    def _blocking(self, flow_lps: Floats) -> Floats:
        return np.asarray(_BLOCKED_SLOPE * ((self._one_way != 0) & (flow_lps * self._one_way <= 0)))

    def margins_of(self, tangent: Tangent) -> Floats:
        """Each constraint's margin, by hour, constraint and cause."""
        measure = self.untouched.simulator.constraints.measure
        margins = np.array([measure(head, flow) for head, flow in zip(*tangent, strict=True)])
        today = np.array([measure(np.zeros(self.pressure_m.shape[1]), flow) for flow in self.flow_lps])
        margins[..., 0] += self.margins_m - today
        return margins

    def tank_strains_of(self, tangent: Tangent) -> Floats:
        """Each hour's part in the share of its allowance that each tank uses, by hour, tank and cause."""
        simulator = self.untouched.simulator
        lost = -np.array([simulator.into_tanks @ flow for flow in tangent.flow_lps])
        lost[..., 0] += (simulator.into_tanks @ self.flow_lps.T).T
        return np.asarray(self.shares[:, None, None] * lost * simulator.constraints.tanks.strain_per_lps[:, None])

    def tank_turns_of(self, tangent: Tangent) -> tuple[Ints, Floats]:
        """The hours in which each tank fills and drains fastest today, and by cause the share of that flow it keeps."""
        into_tanks = self.untouched.simulator.into_tanks
        today = into_tanks @ self.flow_lps.T
        hours = np.append(today.argmax(axis=1), today.argmin(axis=1))
        tanks = np.tile(np.arange(len(today)), 2)
        turns = today[tanks, hours] * np.repeat([1, -1], len(today)) > _TURNING_LPS
        hours, tanks = hours[turns], tanks[turns]
        inflow = np.array([into_tanks @ flow for flow in tangent.flow_lps])
        return hours, inflow[hours, tanks] / today[tanks, hours, None]
