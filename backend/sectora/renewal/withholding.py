"""The honest objective in renewal: a pipe gains nothing by holding water back from a tank or a customer."""

from typing import NamedTuple

import numpy as np

from sectora.arrays import Floats
from sectora.design.baseline import Baseline
from sectora.design.guarded_resilience import GuardedResilience, withheld_lps
from sectora.hydraulics.period import Run
from sectora.network import NodeKind
from sectora.renewal.simulator import SolvedInstant

Gradient = tuple[Floats, Floats]
"""Derivatives by each node's head and by each link's flow."""

_LASTING_SHARE = 0.25  # of what a tank lacks at one instant is lacking on average: as its level falls, it draws more
_NOISE_LPS = 0.01  # two solves differ by about this much


class Indicators(NamedTuple):
    resilience: float
    uniformity: float


class GuardedGain(NamedTuple):
    """What a change does to the guarded index, and the flow that it holds back."""

    gain: float
    withheld_lps: float

    def credit(self, after: Indicators, before: Indicators) -> Indicators:
        """Resilience rises no more than the guarded index. Uniformity does not rise if withholding cancels that."""
        resilience = min(after.resilience, before.resilience + max(self.gain, 0))
        starves = self.gain <= 0 and self.withheld_lps > _NOISE_LPS
        return Indicators(resilience, min(after.uniformity, before.uniformity) if starves else after.uniformity)


def can_withhold(baseline: Baseline) -> bool:
    """Whether gains need guarding: the safeguards are on, and there is a tank or a demand that depends on pressure."""
    can_starve = NodeKind.TANK in baseline.network.node_kind or baseline.run.pressure_demand is not None
    return can_starve and not baseline.criteria.no_safeguards


class Withholding:
    """Measures changes by the guarded index of resilience."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline = baseline
        self._index = GuardedResilience(baseline)
        is_tank = baseline.network.node_kind == NodeKind.TANK
        self._tank_share = is_tank * (_LASTING_SHARE if baseline.run.duration_s else 1.0)

    def at_instant(self, after: SolvedInstant, before: SolvedInstant) -> GuardedGain:
        lost = (before.state.outflow_lps - before.leakage_lps) - (after.state.outflow_lps - after.leakage_lps)
        withheld = float(lost.clip(0) @ (self._tank_share + self._baseline.run.customers))
        rise = float(self._index.per_metre @ (after.state.head_m - before.state.head_m))
        return GuardedGain(rise - self._index.per_lps * withheld, withheld)

    def over_period(self, after: Run, before: Run) -> GuardedGain:
        gain = self._index.of_run(after, gains_count=True) - self._index.of_run(before, gains_count=True)
        return GuardedGain(gain, withheld_lps(before, after))

    def gradients(self) -> list[Gradient]:
        """Of the guarded index, which has a kink: where the tanks get more water, and where they get less."""
        start, end = self._baseline.network.ends.T
        by_outflow = self._index.per_lps * self._tank_share
        by_head = self._index.per_metre
        return [(by_head, np.zeros(len(start))), (by_head, by_outflow[end] - by_outflow[start])]
