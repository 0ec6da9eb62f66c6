"""What a programme tries to raise, and how that answers to heads and flows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sectora.arrays import Floats, Mask, sums
from sectora.design import indicators
from sectora.design.baseline import Baseline
from sectora.hydraulics.engine import State
from sectora.hydraulics.linear import head_loss_m
from sectora.network import LinkKind, NodeKind

Gradient = tuple[Floats, Floats]
"""Derivatives by each node's head and by each link's flow."""

_NEARLY_M = 0.1  # a junction this near the greatest pressure may soon have it


class Goal(Protocol):
    def score(self, states: Sequence[State]) -> float:
        """Of one network at each instant that is watched."""

    def gradient(self, state: State) -> Gradient: ...

    def room(self, states: Sequence[State]) -> float:
        """The most that is left to gain."""


def _junctions(baseline: Baseline) -> Mask:
    return np.asarray(baseline.run.supplied & (baseline.network.node_kind == NodeKind.JUNCTION))


@dataclass(frozen=True)
class Blend:
    """So much of resilience and so much of pressure uniformity."""

    baseline: Baseline
    of_resilience: float
    of_uniformity: float

    def indicators(self, state: State) -> tuple[float, float]:
        baseline = self.baseline
        pressure = (state.head_m - baseline.run.elevation_m)[_junctions(baseline)]
        resilience = indicators.todini_index(baseline.network, state, baseline.required_head_m)
        return resilience, indicators.pressure_uniformity(pressure)

    def of(self, resilience: float, uniformity: float) -> float:
        return self.of_resilience * resilience + self.of_uniformity * uniformity

    def score(self, states: Sequence[State]) -> float:
        return self.of(*self.indicators(states[0]))

    def room(self, states: Sequence[State]) -> float:
        return np.inf

    def gradient(self, state: State) -> Gradient:
        by_head, by_flow = self._resilience_gradient(state)
        by_head = self.of_resilience * by_head + self.of_uniformity * self._uniformity_gradient(state)
        return by_head, self.of_resilience * by_flow

    def _resilience_gradient(self, state: State) -> Gradient:
        """Outflows are taken as sums of the links' flows, so that those of leaks, tanks and reservoirs follow."""
        network, required = self.baseline.network, self.baseline.required_head_m
        head, outflow, (start, end) = state.head_m, state.outflow_lps, network.ends.T
        draws, is_pump = (network.node_kind == NodeKind.JUNCTION) & (outflow > 0), network.link_kind == LinkKind.PUMP
        pumped, lift = state.flow_lps * is_pump, -head_loss_m(network, state) * is_pump
        available = float(pumped @ lift - outflow @ np.where(draws, required, head)) or 1.0
        index = indicators.todini_index(network, state, required)
        by_outflow = np.where(draws, head - required + index * required, index * head)
        through_pumps = sums(end, pumped, len(head)) - sums(start, pumped, len(head))
        by_head = outflow * np.where(draws, 1, index) - index * through_pumps
        return by_head / available, (by_outflow[end] - by_outflow[start] - index * lift) / available

    def _uniformity_gradient(self, state: State) -> Floats:
        counted, pressure = _junctions(self.baseline), state.head_m - self.baseline.run.elevation_m
        greatest = max(float(pressure[counted].max()), 0.1)
        rivals = np.exp((pressure - greatest).clip(-50 * _NEARLY_M, 0) / _NEARLY_M) * counted
        return np.asarray(
            (counted / counted.sum() - rivals / rivals.sum() * pressure[counted].mean() / greatest) / greatest
        )


@dataclass(frozen=True)
class Lift:
    """The metres that junctions lack, summed and negated."""

    wanted_head_m: Floats
    """By node; minus infinity where it does not matter."""
    links: int

    def room(self, states: Sequence[State]) -> float:
        return sum(float((self.wanted_head_m - state.head_m).clip(0).sum()) for state in states)

    def score(self, states: Sequence[State]) -> float:
        return -self.room(states)

    def gradient(self, state: State) -> Gradient:
        return (state.head_m < self.wanted_head_m).astype(float), np.zeros(self.links)
