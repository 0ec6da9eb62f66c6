"""New boundaries inside one district that is too large or unreadable, drawn on today's flows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints, Mask, sums
from sectora.audit.evaluator import AuditEvaluator
from sectora.audit.findings import Examination
from sectora.audit.today import crossing, links_in
from sectora.design.changes import Changes
from sectora.design.rules.rule import named
from sectora.design.zone_pressure import node_lengths_m
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.effort import Budget
from sectora.districts.readable_layouts import Drafter, Drawing
from sectora.districts.redraw import polish
from sectora.districts.territory import Territory, survey
from sectora.errors import NoValidDesignError

LEAST_GAIN = 0.25
"""Of a district's demand, which must come to lie in sound districts for new boundaries to be worth building."""
_FULLEST = 0.9  # of the limit on size, on average: parts that must all be just full leave no choice of where to cut
_SMALLEST = 1 / 6  # of the limit on size: 500 connections in 3,000
_READING_WORTH = 12.0  # in meters, for each district that becomes readable: the district is redrawn for nothing else
_MOST_PARTS = 3  # times those that size asks for, since taking a trunk main out parts its two sides
_SPLITS_TRIED = {"quick": 2, "standard": 6, "thorough": 18}  # each from other communities, for one count of parts
_MOVES_A_BLOCK, _MOST_MOVES_A_PART, _HEAT = 20, 1500, 0.3  # for annealing a split; the heat is in typical links
_VALVE_WEIGHT, _UPKEEP_WEIGHT = 0.25, 0.05  # in meters: of buying a valve, and of having any device on a boundary
_PRICED_AS_METER = 0.2  # of a district's mean demand: a link that carries more will hardly be closed
_WORTH_DOUBLING = 0.1  # of a district's demand made sound, for which it is worth paying twice as much


@dataclass(frozen=True)
class Redrawing:
    """By node of one district, its part: 1 for the largest, which keeps the name, and 0 for a trunk main taken out."""

    number: int
    nodes: Ints
    parts: Ints
    demand_share: float
    """The whole district's, of the network's."""
    gain: float
    """In the sound share, as today's flows lead one to expect, less any readable share that is lost."""
    price: float

    @property
    def is_whole(self) -> bool:
        """All of the district's demand comes to lie in sound ones."""
        return math.isclose(self.gain, self.demand_share)

    def applied_to(self, districts: Ints, last_number: int) -> Ints:
        """The new parts are numbered after `last_number`."""
        redrawn = districts.copy()
        redrawn[self.nodes] = np.where(self.parts > 1, last_number + self.parts - 1, self.parts * self.number)
        return redrawn


class Redrawer:
    """Draws inside the districts of one design, whose other boundaries stay as they are."""

    def __init__(self, evaluator: AuditEvaluator, districts: Ints, effort: Budget, rng: Random) -> None:
        self._evaluator = evaluator
        self._run = evaluator.baseline.run
        self._districts = districts
        self._effort = effort
        self._rng = rng
        self._tries = _SPLITS_TRIED[evaluator.dividing.effort]
        self.before = self._examined(districts)

    def _examined(self, districts: Ints) -> Examination:
        """With a meter on every open link of a boundary, so that the water runs as it does today."""
        meters = links_in(crossing(self._run.network, districts) & self._run.ever_open)
        return self._evaluator.examine(Changes(districts, meters=meters), self._run)

    def options(self, number: int, share: float) -> list[Redrawing]:
        """The ways found to mend a district, the best first. `share` is that of the search to spend."""
        inside = self._districts == number
        try:
            found = list(self._drawn(number, inside, share))
        except NoValidDesignError:  # it has nothing to divide, or no valve at which to cut
            return []
        worthwhile = [each for each in found if each.gain > LEAST_GAIN * each.demand_share]
        return sorted(
            worthwhile, key=lambda each: _WORTH_DOUBLING * math.log2(1 + each.price) - each.gain / each.demand_share
        )

    def _loads(self, inside: Mask) -> Floats:
        """What each node adds to a district's size, as a share of the limit that is the nearer for this district."""
        standard = self._evaluator.standard
        by_main = node_lengths_m(self._run.network) / standard.max_main_m
        return max(standard.connections / standard.max_connections, by_main, key=lambda loads: loads[inside].sum())

    def _drawn(self, number: int, inside: Mask, share: float) -> Iterator[Redrawing]:
        """Plain splits first, in ever more parts. Only if none makes all of it sound is a trunk main taken out."""
        evaluator, run, load = self._evaluator, self._run, float(self.before.load[number])
        parameters = evaluator.dividing.model_copy(update={"area": named(run.network.node_ids, inside)})
        territory = replace(survey(run, parameters), size=self._loads(inside))
        parameters = parameters.model_copy(update={"size_limits": (_SMALLEST * min(load, 1), 1.0)})
        drafter = Drafter(parameters, evaluator, territory, np.ones(len(run.network.link_ids)))
        count = math.ceil(load / _FULLEST) if load > 1 else 1
        for parts in dict.fromkeys([math.ceil(load), count, count + 1] if load > 1 else []):
            drawings = (self._split(territory.in_districts(parts), drafter) for _ in range(self._tries))
            splits = [self._weighed(number, inside, drawing) for drawing in drawings if drawing]
            yield from splits
            if any(each.is_whole for each in splits):
                return
        for parts in (count, count + 1):
            most = _MOST_PARTS * parts
            if drawing := drafter.draw(parts, most, _READING_WORTH, self._rng, self._effort, share / 2):
                redrawing = self._weighed(number, inside, drawing)
                yield redrawing
                if redrawing.is_whole:
                    return

    def _split(self, territory: Territory, drafter: Drafter) -> Drawing | None:
        """Parts that cover the whole district, cut where least water runs and where valves and meters exist."""
        blocks = Blocks(territory, ~territory.cuttable)
        if blocks.count - blocks.first_free < territory.count:
            return None
        weights = _VALVE_WEIGHT * ~territory.has_valve + self._needs_meter(territory.free)
        weights = _UPKEEP_WEIGHT + np.where(territory.has_meter, 0, weights)
        labels = CommunityGraph(blocks, weights, self._rng).even(territory.count)
        moves = min(_MOVES_A_BLOCK * blocks.count, _MOST_MOVES_A_PART * territory.count)
        return Drawing(blocks, polish(blocks, labels, weights, drafter.limits, self._rng, moves, _HEAT))

    def _needs_meter(self, inside: Mask) -> Floats:
        """By link, from 0 to 1: how unlikely it is that a boundary inside this district can close it."""
        much = _PRICED_AS_METER * self._run.mean_demand_lps[inside].sum() + 1e-9
        return np.where(self._evaluator.territory.closable, np.minimum(self._run.max_flow.value / much, 1), 1)

    def _weighed(self, number: int, inside: Mask, drawing: Drawing) -> Redrawing:
        run, blocks, costs = self._run, drawing.blocks, self._evaluator.costs
        labels = (drawing.labels[blocks.of_node] - blocks.first_free + 1).clip(0)[inside]
        demand = sums(labels, run.mean_demand_lps[inside] + 1e-9)
        demand[0] = np.inf
        parts = np.argsort(np.argsort(-demand, kind="stable"))[labels]
        parts[~run.supplied[inside]] = 1  # what no water reaches stays on the district's books
        demand_share = run.mean_demand_lps[inside].sum() / run.mean_demand_lps.sum()
        redrawing = Redrawing(number, np.flatnonzero(inside), parts, demand_share, gain=0, price=0)
        districts = redrawing.applied_to(self._districts, int(self._districts.max()))
        after = self._examined(districts)
        new = crossing(run.network, districts) & ~crossing(run.network, self._districts) & run.ever_open
        prices = costs.valve + self._needs_meter(inside) * (costs.meter - costs.valve)
        gain = after.share_in(after.sound) - self.before.share_in(self.before.sound)
        unread = max(self.before.share_in(self.before.readable) - after.share_in(after.readable), 0)
        return replace(redrawing, gain=gain - unread, price=float(prices[new].sum()))
