"""What a layout scores, and whether it is feasible."""

import numpy as np

from sectora.arrays import Ints, sums
from sectora.design import indicators
from sectora.design.by_district import count_inlets
from sectora.design.evaluator import Evaluator
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.critical_instants import UNSOLVABLE, CriticalInstants
from sectora.districts.effort import Budget
from sectora.districts.parameters import DistrictParameters
from sectora.districts.size_limits import SizeLimits
from sectora.search.archive import Scores

_VALVE_WEIGHT = {"resilience": 2e-5, "gini": 1e-3, "std": 3e-4, "cost": 0.0}
"""What the indicator must gain to justify a valve. Without it, boundaries grow longer for nothing."""


# A layout's violation adds up its faults, weighted so that repair mends the gravest first.
_CUT_OFF = 10 * UNSOLVABLE
_PER_SIZE_EXCESS = 6
_PER_BANNED_LINK = 2


class Scorer:
    """The objectives and constraints of one chain.

    `size_tolerance` is how far the preferred size range has had to give way. `banned` links broke a whole-period run
    in a way that no critical instant shows.
    """

    def __init__(
        self,
        parameters: DistrictParameters,
        evaluator: Evaluator,
        blocks: Blocks,
        instants: CriticalInstants,
        effort: Budget,
        banned: set[int],
    ) -> None:
        self.parameters = parameters
        self.evaluator = evaluator
        self.blocks = blocks
        self.instants = instants
        self.effort = effort
        self.size_limits = SizeLimits.of(blocks.territory, parameters)
        self.size_tolerance = 0.0
        self.banned = banned
        self.counts = range(1, blocks.count + 1)
        """The numbers of districts that a design may have."""
        self.isolated = parameters.mode == "isolated"
        self._sources = np.flatnonzero(evaluator.baseline.run.is_source)
        self._demand = blocks.total(evaluator.baseline.run.mean_demand_lps)
        self._last_sized: tuple[Ints | None, float] = None, 0.0
        self._existing_meters = frozenset(np.flatnonzero(blocks.territory.has_meter).tolist())
        self._limits_inlets = bool(parameters.min_inlets or parameters.max_inlets)

    def count(self, layout: Layout) -> int:
        return int(np.count_nonzero(np.bincount(layout.labels)[self.blocks.first_free :]))

    def size_excess(self, layout: Layout) -> float:
        """How far the districts are outside their limits of size and elevation."""
        if self._last_sized[0] is not layout.labels:
            self._last_sized = layout.labels, self.size_limits.excess(self.blocks, layout.labels)
        excess = self._last_sized[1]
        if 0 < excess <= self.size_tolerance:
            return self.size_limits.strict.excess(self.blocks, layout.labels)
        return excess

    def keeps_strict_limits(self, layout: Layout) -> bool:
        return self.count(layout) in self.counts and not self.size_limits.strict.excess(self.blocks, layout.labels)

    def joins_districts(self, layout: Layout, link: int) -> bool:
        """Whether a link lies between two of the districts that the search draws."""
        a, b = layout.labels[self.blocks.ends[link]].tolist()
        return bool(a != b and min(a, b) >= self.blocks.first_free)

    def is_supplied(self, layout: Layout) -> bool:
        """Whether every district has an open path to a source, with no banned link closed."""
        return self.banned.isdisjoint(layout.closed) and self.blocks.all_supplied(layout)

    def inlets(self, layout: Layout) -> Ints:
        """The number of inlets of each district that the search draws."""
        state, blocks = self.instants.state(layout), self.blocks
        if state is None:
            return np.zeros(1, np.intp)
        meters = np.fromiter(layout.meters, np.intp, len(layout.meters))
        inlets = count_inlets(blocks.territory.network, layout.labels[blocks.of_node], meters, self._sources, state)
        return np.asarray(inlets[blocks.first_free :][np.bincount(layout.labels)[blocks.first_free :] > 0])

    def inlet_excess(self, inlets: Ints) -> int:
        least, most = self.parameters.min_inlets or 0, self.parameters.max_inlets or 10**6
        return int(np.abs(inlets - inlets.clip(least, most)).sum())

    def inlet_violation(self, layout: Layout) -> int:
        return self.inlet_excess(self.inlets(layout)) if self._limits_inlets else 0

    def violation(self, layout: Layout) -> float:
        """How far a layout is from feasible; 0 when it is."""
        if not self.blocks.all_supplied(layout):
            return _CUT_OFF
        excess = self.size_excess(layout)
        sizes = 1 + _PER_SIZE_EXCESS * excess if excess else 0
        banned = _PER_BANNED_LINK * len(self.banned & layout.closed)
        return sizes + banned + self.inlet_violation(layout) + self.instants.total_shortfall(layout)

    def indicator(self, layout: Layout) -> float:
        objective = self.parameters.indicator
        if objective == "resilience":
            return self.instants.loss(layout)
        if objective == "cost":
            return self.evaluator.costs.total(layout.closed, layout.meters, dict(layout.diameters))
        amounts, blocks = self._demand, self.blocks
        if self.parameters.balance_of == "pressure" and (state := self.instants.state(layout)):
            amounts = blocks.total(self.evaluator.amounts(state.head_m - self.evaluator.baseline.run.elevation_m))
        is_district = np.bincount(layout.labels) > 0
        is_district[: blocks.first_free] = blocks.territory.fixed_numbers > 0
        balance = indicators.gini if objective == "gini" else indicators.share_deviation
        return balance(sums(layout.labels, amounts)[is_district])

    def scores(self, layout: Layout) -> Scores:
        indicator = self.indicator(layout) + _VALVE_WEIGHT[self.parameters.indicator] * len(layout.closed)
        if self.isolated:
            return -self.count(layout), len(layout.closed), indicator
        return len(layout.meters - self._existing_meters), indicator

    def score(self, layout: Layout) -> Scores | None:
        if self.size_excess(layout) or not self.is_supplied(layout):
            return None
        if self.parameters.indicator == "resilience" and self.instants.peak_shortfall(layout):
            return None
        return self.scores(layout)

    def holds(self, layout: Layout, *, surely: bool = True) -> bool:
        return not self.inlet_violation(layout) and not self.instants.shortfall(layout, surely=surely)
