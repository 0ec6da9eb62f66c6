"""How a network answers to its valves' settings, to first order."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats, Mask
from sectora.hydraulics.linear import throttling
from sectora.pressure.bench import Bench, Moment

FELT = 0.003
"""A junction that moves less than this, for a metre at a valve, is beyond the valve's reach."""

_FLOWING_LPS = 1e-3
_ALIKE = 0.12
_CONDUCTANCE_POWER = -0.852
_KEPT = 48


@dataclass(frozen=True)
class Slopes:
    """What one step does for a metre more at each valve's outlet; nothing for a valve that is shut."""

    flowing: Mask
    pressure: Floats
    leakage: Floats
    loss: Floats
    flow: Floats
    tanks: Floats
    moved: Mask
    """The nodes that the valves can help."""


@dataclass(frozen=True)
class _Known:
    status: bytes
    flow_lps: Floats
    leakage_lps: float
    slopes: Slopes


class SlopeFinder:
    """A factorisation costs many solves, so steps whose flows differ by little but a common factor share one."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._known: list[_Known] = []

    def at(self, moment: Moment) -> Slopes:
        bench, flow, leakage = self._bench, moment.state.flow_lps, float(moment.leakage_lps.sum())
        flowing, others = flow[bench.valves] > _FLOWING_LPS, throttling(bench.network, moment.state) & bench.is_prv
        others[bench.valves] = False
        status, total = b"".join(mask.tobytes() for mask in (flowing, others, moment.is_open)), np.abs(flow).sum()
        for known in reversed(self._known):
            scale = total / max(np.abs(known.flow_lps).sum(), 1e-12)
            if known.status != status or not 0.5 < scale < 2:
                continue
            apart = np.abs(flow - scale * known.flow_lps)
            if apart.sum() < _ALIKE * total and (apart <= _ALIKE * np.abs(flow) + _FLOWING_LPS)[bench.valves].all():
                slopes, easier = known.slopes, scale**_CONDUCTANCE_POWER
                leaking = slopes.leakage * leakage / max(known.leakage_lps, 1e-12)
                return replace(slopes, leakage=leaking, flow=slopes.flow * easier, tanks=slopes.tanks * easier)
        slopes = self._computed(moment, flowing, others)
        self._known = [*self._known[1 - _KEPT :], _Known(status, flow, leakage, slopes)]
        return slopes

    def _computed(self, moment: Moment, flowing: Mask, others: Mask) -> Slopes:
        bench, count = self._bench, int(flowing.sum())
        linear = bench.linearised(moment, [*bench.valves[flowing].tolist(), *np.flatnonzero(others).tolist()])
        response = linear.to_settings()
        head, flow = (np.zeros((len(each), len(flowing))) for each in (response.head_m, response.flow_lps))
        head[:, flowing], flow[:, flowing] = response.head_m[:, :count], response.flow_lps[:, :count]
        loss, pressure = head[bench.inlets] - head[bench.outlets], head[bench.fitted.nodes]
        moved = np.abs(pressure).sum(axis=1) > FELT
        return Slopes(
            flowing, pressure, linear.leak_slope @ head, loss, flow[bench.valves], bench.into_tanks @ flow, moved
        )
