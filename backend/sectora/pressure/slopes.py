"""How a network answers to its valves' settings, to first order."""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.hydraulics.linear import Linearised, throttling
from sectora.network import LinkKind
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.trial import SolvedStep

FELT = 0.003  # m for a metre at a valve: a margin that moves less is beyond the valve's reach

_FLOWING_LPS = 1e-3  # a valve that passes less is shut
_ALIKE = 0.12  # of the flows: two steps that differ by less share their slopes, which trades accuracy for time
_MOST_SCALE = 2  # and only if neither has over so many times the other's flow
_CONDUCTANCE_POWER = -0.852  # by Hazen-Williams, a pipe's conductance goes as this power of its flow
_STEPS_KEPT = 48  # two rounds of 24 hours


@dataclass(frozen=True)
class Slopes:
    """What changes in one step for a metre more at each valve's outlet, with a column for each valve."""

    flowing: Mask  # the others' columns are 0
    margins: Floats  # by constraint
    within_reach: Mask  # the constraints that the valves can help
    score: Floats
    loss: Floats  # the head that each valve takes
    flow: Floats  # through each valve
    tanks: Floats  # their inflows
    settling: Floats  # the same for a metre more in each tank; only where one must be refilled


class SlopeFinder:
    """A factorisation costs many solves, so steps whose flows differ by little but a common factor share one."""

    def __init__(self, simulator: PrvSimulator) -> None:
        self._simulator = simulator
        self._other_prvs = simulator.network.link_kind == LinkKind.PRV
        self._other_prvs[simulator.valves] = False
        self._known: deque[tuple[bytes, SolvedStep, Slopes]] = deque(maxlen=_STEPS_KEPT)

    def at(self, step: SolvedStep) -> Slopes:
        flowing = step.state.flow_lps[self._simulator.valves] > _FLOWING_LPS
        others_acting = throttling(self._simulator.network, step.state) & self._other_prvs
        status = b"".join(mask.tobytes() for mask in (flowing, others_acting, step.is_open))
        for known_status, known_step, slopes in reversed(self._known):
            if known_status == status and (scaled := self._scaled(slopes, known_step, step)):
                return scaled
        slopes = self._computed(step, flowing, others_acting)
        self._known.append((status, step, slopes))
        return slopes

    def _scaled(self, slopes: Slopes, known: SolvedStep, step: SolvedStep) -> Slopes | None:
        """The slopes of a known step, carried over to another if the two are alike."""
        flow = np.abs(step.state.flow_lps)
        scale = flow.sum() / max(np.abs(known.state.flow_lps).sum(), 1e-12)
        apart = np.abs(step.state.flow_lps - scale * known.state.flow_lps)
        alike = 1 / _MOST_SCALE < scale < _MOST_SCALE and apart.sum() < _ALIKE * flow.sum()
        valves_alike = (apart <= _ALIKE * flow + _FLOWING_LPS)[self._simulator.valves].all()
        if not (alike and valves_alike):
            return None
        easier = scale**_CONDUCTANCE_POWER
        score = slopes.score * step.score / max(known.score, 1e-12)
        margins = slopes.margins * np.where(self._simulator.constraints.on_flow, easier, 1)[:, None]
        flows = {"flow": slopes.flow * easier, "tanks": slopes.tanks * easier, "settling": slopes.settling * easier}
        return replace(slopes, score=score, margins=margins, **flows)

    def _computed(self, step: SolvedStep, flowing: Mask, others_acting: Mask) -> Slopes:
        simulator = self._simulator
        linear = simulator.linearised(step, [*simulator.valves[flowing], *np.flatnonzero(others_acting)])
        response = linear.to_settings()
        head, flow = (np.zeros((len(each), len(flowing))) for each in (response.head_m, response.flow_lps))
        head[:, flowing] = response.head_m[:, : flowing.sum()]
        flow[:, flowing] = response.flow_lps[:, : flowing.sum()]
        margins = simulator.constraints.measure(head[simulator.positions.nodes], flow[simulator.positions.links])
        return Slopes(
            flowing=flowing,
            margins=margins,
            within_reach=np.abs(margins).sum(axis=1) > FELT,
            score=simulator.score_slope(linear) @ head,
            loss=simulator.valve_loss_m(head),
            flow=flow[simulator.valves],
            tanks=simulator.into_tanks @ flow,
            settling=self._settling(linear),
        )

    def _settling(self, linear: Linearised) -> Floats:
        """A metre more in a tank drives a flow through each of its links, to which the network then answers."""
        simulator = self._simulator
        if not simulator.constraints.tanks.refilled.any():
            return np.zeros((0, 0))
        driven = linear.conductance[:, None] * linear.incidence[:, simulator.tanks].toarray()
        answer = linear.to_inflows(-(linear.incidence.T @ driven))
        return np.asarray(simulator.into_tanks @ (driven + answer.flow_lps))
