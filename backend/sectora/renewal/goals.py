"""What a programme tries to raise, and how that answers to heads and flows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sectora.arrays import Floats, Mask, sums
from sectora.design.baseline import Baseline
from sectora.design.indicators import pressure_uniformity, todini_index
from sectora.hydraulics.engine import State
from sectora.hydraulics.linear import head_loss_m
from sectora.network import LinkKind, NodeKind
from sectora.renewal.simulator import Solution
from sectora.renewal.withholding import Gradient, Indicators, Withholding, can_withhold

_NEAR_MAXIMUM_M = 0.1  # a junction this near the maximum pressure may soon have it


@dataclass(frozen=True)
class IndicatorGoal:
    """A weighted sum of resilience and pressure uniformity, at the first instant that is watched."""

    baseline: Baseline
    resilience_weight: float = 0
    uniformity_weight: float = 0
    guarded: bool = True
    """While the safeguards are on, holding water back earns nothing."""

    @property
    def _junctions(self) -> Mask:
        return np.asarray(self.baseline.run.supplied & (self.baseline.network.node_kind == NodeKind.JUNCTION))

    @cached_property
    def withholding(self) -> Withholding | None:
        return Withholding(self.baseline) if self.guarded and can_withhold(self.baseline) else None

    def _indicators(self, solution: Solution) -> Indicators:
        state = solution[0].state
        pressure = (state.head_m - self.baseline.run.elevation_m)[self._junctions]
        resilience = todini_index(self.baseline.network, state, self.baseline.required_head_m)
        return Indicators(resilience, pressure_uniformity(pressure))

    def credited(self, solution: Solution, before: Solution) -> Indicators:
        """The indicators after a change, less what it gains by holding water back."""
        after = self._indicators(solution)
        if not (self.withholding and before):
            return after
        return self.withholding.at_instant(solution[0], before[0]).credit(after, self._indicators(before))

    def weighted(self, indicators: Indicators) -> float:
        return self.resilience_weight * indicators.resilience + self.uniformity_weight * indicators.uniformity

    def gain(self, solution: Solution, before: Solution) -> float:
        return self.weighted(self.credited(solution, before)) - self.weighted(self._indicators(before))

    def max_gain(self, solution: Solution) -> float:
        return np.inf

    def gradients(self, state: State) -> list[Gradient]:
        of_uniformity = self.uniformity_weight * self._uniformity_gradient(state)
        of_resilience = [self._resilience_gradient(state), *(self.withholding.gradients() if self.withholding else [])]
        weight = self.resilience_weight
        return [(weight * by_head + of_uniformity, weight * by_flow) for by_head, by_flow in of_resilience]

    def _resilience_gradient(self, state: State) -> Gradient:
        """Outflows are taken as sums of the links' flows, so that those of leaks, tanks and reservoirs follow."""
        network, required = self.baseline.network, self.baseline.required_head_m
        head, outflow = state.head_m, state.outflow_lps
        start, end = network.ends.T
        draws = (network.node_kind == NodeKind.JUNCTION) & (outflow > 0)
        is_pump = network.link_kind == LinkKind.PUMP
        pumped = state.flow_lps * is_pump
        lift = -head_loss_m(network, state) * is_pump
        available = float(pumped @ lift - outflow @ np.where(draws, required, head)) or 1.0
        index = todini_index(network, state, required)
        by_outflow = np.where(draws, head - required + index * required, index * head)
        through_pumps = sums(end, pumped, len(head)) - sums(start, pumped, len(head))
        by_head = outflow * np.where(draws, 1, index) - index * through_pumps
        return by_head / available, (by_outflow[end] - by_outflow[start] - index * lift) / available

    def _uniformity_gradient(self, state: State) -> Floats:
        """Uniformity is mean over maximum. The junctions near the maximum share its part in the derivative."""
        counted = self._junctions
        pressure = state.head_m - self.baseline.run.elevation_m
        maximum = max(float(pressure[counted].max()), _NEAR_MAXIMUM_M)
        nearness = np.exp((pressure - maximum).clip(-50 * _NEAR_MAXIMUM_M, 0) / _NEAR_MAXIMUM_M) * counted
        through_maximum = nearness / nearness.sum() * pressure[counted].mean() / maximum
        return np.asarray((counted / counted.sum() - through_maximum) / maximum)


@dataclass(frozen=True)
class DeficitGoal:
    """The metres of head that junctions lack, summed. Minus infinity is wanted where it does not matter."""

    wanted_head_m: Floats

    def gain(self, solution: Solution, before: Solution) -> float:
        return self.max_gain(before) - self.max_gain(solution)

    def max_gain(self, solution: Solution) -> float:
        return sum(float((self.wanted_head_m - each.state.head_m).clip(0).sum()) for each in solution)

    def gradients(self, state: State) -> list[Gradient]:
        return [((state.head_m < self.wanted_head_m).astype(float), np.zeros_like(state.flow_lps))]


RenewalGoal = IndicatorGoal | DeficitGoal
"""The `gain` of a change, the `max_gain` that is left, and `gradients`, of which the least hopeful one counts."""
