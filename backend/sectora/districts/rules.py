"""What a layout scores, and whether it is feasible."""

import numpy as np

from sectora.arrays import Ints, sums
from sectora.design import indicators
from sectora.design.by_district import count_inlets
from sectora.design.evaluator import Evaluator
from sectora.design.report import Objective
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.effort import Effort
from sectora.districts.parameters import DistrictParameters
from sectora.districts.screen import UNSOLVABLE, Screen
from sectora.districts.shape import Shape
from sectora.search.archive import Scores

_METRIC = {"resilience": "resilience_loss", "gini": "gini", "std": "std", "cost": "cost"}
_VALVE_WEIGHT = {"resilience": 2e-5, "gini": 1e-3, "std": 3e-4, "cost": 0.0}
"""What the indicator must gain to justify a valve. Without it, boundaries fray for nothing."""


def objectives_of(parameters: DistrictParameters) -> list[Objective]:
    indicator = Objective(metric=_METRIC[parameters.objective])
    if parameters.mode == "metered":
        return [Objective(metric="meters"), indicator]
    return [Objective(metric="districts", goal="max"), Objective(metric="valves"), indicator]


class Rules:
    """The objectives and constraints of one chain.

    `tolerated` is how far the preferred size range has had to give way. `banned` links broke a whole-period run
    in a way that no critical instant shows.
    """

    def __init__(
        self, parameters: DistrictParameters, evaluator: Evaluator, blocks: Blocks, screen: Screen, effort: Effort
    ) -> None:
        self.parameters, self.evaluator, self.blocks = parameters, evaluator, blocks
        self.screen, self.effort = screen, effort
        self.shape = Shape.of(blocks.territory, parameters)
        self.tolerated = 0.0
        self.banned: set[int] = set()
        self.isolated = parameters.mode == "isolated"
        self._sources = np.flatnonzero(evaluator.baseline.run.is_source)
        self._demand = blocks.total(evaluator.baseline.run.mean_demand_lps)
        self._shaped: tuple[Ints | None, float] = None, 0.0
        self._limits_inlets = bool(parameters.min_inlets or parameters.max_inlets)

    def count(self, layout: Layout) -> int:
        return int(np.count_nonzero(np.bincount(layout.labels)[self.blocks.first_free :]))

    def misshapen(self, layout: Layout) -> float:
        if self._shaped[0] is not layout.labels:
            self._shaped = layout.labels, self.shape.excess(self.blocks, layout.labels)
        excess = self._shaped[1]
        if 0 < excess <= self.tolerated:
            return self.shape.strict.excess(self.blocks, layout.labels)
        return excess

    def sound(self, layout: Layout) -> bool:
        """Whether hydraulics is worth asking."""
        return self.banned.isdisjoint(layout.closed) and self.blocks.all_supplied(layout)

    def inlets(self, layout: Layout) -> Ints:
        """Of each district that the search draws."""
        state, blocks = self.screen.state(layout), self.blocks
        if state is None:
            return np.zeros(1, np.intp)
        meters = np.fromiter(layout.meters, np.intp, len(layout.meters))
        inlets = count_inlets(blocks.territory.network, layout.labels[blocks.of_node], meters, self._sources, state)
        return np.asarray(inlets[blocks.first_free :][np.bincount(layout.labels)[blocks.first_free :] > 0])

    def inlets_astray(self, inlets: Ints) -> int:
        least, most = self.parameters.min_inlets or 0, self.parameters.max_inlets or 10**6
        return int(np.abs(inlets - inlets.clip(least, most)).sum())

    def _astray(self, layout: Layout) -> int:
        return self.inlets_astray(self.inlets(layout)) if self._limits_inlets else 0

    def violation(self, layout: Layout) -> float:
        """How far a layout is from feasible; 0 when it is."""
        if not self.blocks.all_supplied(layout):
            return 10 * UNSOLVABLE
        misshapen, banned = self.misshapen(layout), len(self.banned & layout.closed)
        shape = 1 + 6 * misshapen if misshapen else 0
        return shape + 2 * banned + self._astray(layout) + self.screen.total_shortfall(layout)

    def indicator(self, layout: Layout) -> float:
        objective = self.parameters.objective
        if objective == "resilience":
            return self.screen.loss(layout)
        if objective == "cost":
            return self.evaluator.costs.total(layout.closed, layout.meters, dict(layout.diameters))
        amounts, blocks = self._demand, self.blocks
        if self.parameters.balance_of == "pressure" and (state := self.screen.state(layout)):
            amounts = blocks.total(self.evaluator.amounts(state.head_m - self.evaluator.baseline.run.elevation_m))
        is_district = np.bincount(layout.labels) > 0
        is_district[: blocks.first_free] = blocks.territory.fixed_numbers > 0
        balance = indicators.gini if objective == "gini" else indicators.share_deviation
        return balance(sums(layout.labels, amounts)[is_district])

    def scores(self, layout: Layout) -> Scores:
        indicator = self.indicator(layout) + _VALVE_WEIGHT[self.parameters.objective] * len(layout.closed)
        if self.isolated:
            return -self.count(layout), len(layout.closed), indicator
        return len(layout.meters), indicator

    def score(self, layout: Layout) -> Scores | None:
        if self.misshapen(layout) or not self.sound(layout):
            return None
        if self.parameters.objective == "resilience" and self.screen.peak_shortfall(layout):
            return None
        return self.scores(layout)

    def holds(self, layout: Layout, *, surely: bool = True) -> bool:
        return not self._astray(layout) and not self.screen.shortfall(layout, surely=surely)
