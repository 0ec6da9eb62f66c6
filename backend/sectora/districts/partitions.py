"""The partitions that metered searches start from."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.evaluator import Evaluator
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.effort import Budget
from sectora.districts.flow_tree import FlowTree
from sectora.districts.parameters import DistrictParameters
from sectora.districts.redraw import BoundaryEnergy, polish
from sectora.districts.size_limits import SizeLimits, any_of
from sectora.districts.territory import Territory
from sectora.errors import NoValidDesignError
from sectora.messages import Message, joined

_COARSE_BLOCKS = 24
"""For each district, when boundaries are first moved by whole neighbourhoods."""
_TRIES = 3  # starts that are polished before a limit of size is given up
_BRANCHED_SHARE = 0.95  # of further partitions follow the flow tree, whose districts need few inlets
_TREE_MOVES = 7  # for each district: more give no lighter boundaries
_SHIFTS_A_TREE_MOVE = 2.5  # what one takes, since it weighs every place for a cut
_SMOOTHING_MOVES = 30  # for each district, after those: more partitions then pay better than more smoothing
_FIRST_SHARE = 0.03  # of the search, for polishing the first partition
_COMMUNITY_SOLVES = 40  # what finding communities is charged
_VALVE_BURDEN = 0.12  # what a link that carries nothing costs a boundary, where one that needs a meter costs 1 more
_EXISTING_METER_BURDEN = 0.01  # next to nothing, so that boundaries are drawn to it
_MOVES_PER_DISTRICT, _MOVES_PER_BLOCK = 60, 400  # the fewest and the most for polishing
_HOT, _COOL = 0.6, 0.15  # temperatures, in typical boundary links: to move boundaries, and to smooth them


@dataclass(frozen=True)
class Partition:
    """`communities` is what stage 1 found; `labels` is that, or a rival, brought within the limits of size."""

    blocks: Blocks
    communities: Ints
    modularity: float
    labels: Ints


class Partitioner:
    """Draws partitions without hydraulics, judging a boundary by the original's flows across it."""

    def __init__(self, parameters: DistrictParameters, evaluator: Evaluator, weights: Floats, effort: Budget) -> None:
        self._parameters = parameters
        self._evaluator = evaluator
        self._weights = weights
        self._effort = effort
        self._flow = np.abs(evaluator.baseline.run.peak.flow_lps)

    def first(self, territory: Territory, rng: Random) -> Partition:
        """Raises `NoValidDesignError` if the limits of size cannot be kept. An open count gives way to them."""
        parameters = self._parameters
        limits = SizeLimits.of(territory, parameters)
        nearest = self._attempt(territory, limits, rng)
        if not limits.strict.excess(nearest.blocks, nearest.labels):
            return nearest
        other = self._with_another_count(territory, limits, rng)
        if other and not (parameters.districts or parameters.size_target):
            return other
        found = Message("districts.nearest_sizes", sizes=limits.describe(nearest.blocks, nearest.labels))
        advice = Message("districts.other_count", count=other.blocks.territory.count) if other else None
        raise NoValidDesignError(joined(self._clash(nearest, limits, rng), found, advice))

    def _attempt(self, territory: Territory, limits: SizeLimits, rng: Random) -> Partition:
        parameters, count = self._parameters, territory.count
        blocks = Blocks(territory, ~territory.cuttable)
        if (room := blocks.count - blocks.first_free) < count:
            code = "districts.few_segments" if parameters.only_at_valves else "districts.few_parts"
            raise NoValidDesignError(Message(code, parts=room, count=count))
        graph = CommunityGraph(blocks, self._weights, rng)
        labels = communities = graph.find(parameters.algorithm, count)
        if limits.is_limited and not (parameters.fixed_boundaries and not limits.excess(blocks, labels)):
            labels = self._within_limits(blocks, graph, communities, limits, rng)
        return Partition(blocks, communities, graph.modularity(communities), labels)

    def _within_limits(
        self, blocks: Blocks, graph: CommunityGraph, communities: Ints, limits: SizeLimits, rng: Random
    ) -> Ints:
        """Polish one start after another until the limits hold; in the end, without the preferred size range."""
        count, weights = blocks.territory.count, self._burden(blocks, communities, 0.7, 1.0)
        terraces = graph.terraced(count, limits.elevation_range_m) if limits.elevation_range_m else None
        tried = []
        for attempt in range(_TRIES):
            if attempt == 1 and terraces is not None:
                start = terraces
            else:
                start = graph.even(count) if attempt == 1 or (self._is_default and not attempt) else communities
            tried.append(self._polished(blocks, start, weights, limits, rng, _FIRST_SHARE * (1 + attempt)))
            if not limits.excess(blocks, tried[-1]):
                return tried[-1]

        def distance(labels: Ints) -> tuple[float, float]:
            return limits.strict.excess(blocks, labels), limits.excess(blocks, labels)

        for last in (min(tried, key=distance), terraces):
            if last is not None and distance(min(tried, key=distance))[0]:
                tried.append(self._polished(blocks, last, weights, limits.strict, rng, 2 * _FIRST_SHARE))
        return min(tried, key=distance)

    @property
    def _is_default(self) -> bool:
        parameters = self._parameters
        return parameters.algorithm == "leiden" and parameters.weight == "none" and not parameters.fixed_boundaries

    def _with_another_count(self, territory: Territory, limits: SizeLimits, rng: Random) -> Partition | None:
        counts = []
        if limits.elevation_range_m:
            enough = _terraces_needed(territory, self._weights, limits.elevation_range_m, rng)
            counts = [count for share in (0.6, 0.8, 1, 1.25) if (count := math.ceil(share * enough)) > territory.count]
        counts += [territory.count - 1, territory.count // 2] if limits.size_range else []
        if limits.size_limits:
            (least, most), total = limits.size_limits, territory.size[territory.free].sum()
            fitting = [round(total / (least + share * (most - least))) for share in (0.5, 0.7, 0.3)]
            counts = [count for count in fitting + counts if count and least <= total / count <= most]
        for count in dict.fromkeys(counts):
            if count != territory.count and 2 <= count <= 2000:
                try:
                    found = self._attempt(replace(territory, count=count), limits, rng)
                except NoValidDesignError:
                    continue
                if not limits.strict.excess(found.blocks, found.labels):
                    return found
        return None

    def _clash(self, nearest: Partition, limits: SizeLimits, rng: Random) -> str:
        territory, parts = nearest.blocks.territory, limits.parts()
        alone = {
            name: self._attempt(territory, part, rng) if len(parts) > 1 else nearest for name, part in parts.items()
        }
        failing = [name for name, found in alone.items() if parts[name].excess(found.blocks, found.labels)]
        code = "districts.count_at_valves" if self._parameters.only_at_valves else "districts.count"
        districts = Message(code, count=territory.count)
        if failing:
            return Message("districts.cannot_keep", districts=districts, limits=any_of(failing))
        return Message("districts.cannot_keep_together", districts=districts, limits=any_of(list(parts)))

    def another(self, partition: Partition, limits: SizeLimits, rng: Random, share: float) -> Ints:
        """A partition drawn for a random point of the front, in about this share of the search."""
        blocks, count = partition.blocks, partition.blocks.territory.count
        weights = self._burden(blocks, partition.labels, rng.uniform(0.3, 1.0), rng.uniform(0.8, 2.0))
        is_branched = self._is_default and not limits.elevation_range_m and rng.random() < _BRANCHED_SHARE
        if is_branched and (branches := self._branched(partition, weights, limits, rng)) is not None:
            return branches
        too_large = self._effort.moves_in(share) < blocks.count / 2
        if too_large or (limits.elevation_range_m and rng.random() < 0.7):
            return self._polished(blocks, partition.labels, weights, limits, rng, share)
        self._effort.searched += _COMMUNITY_SOLVES * self._effort.solve
        if self._is_default:
            start = CommunityGraph(blocks, weights if rng.random() < 0.7 else self._weights, rng).even(count)
        else:
            start = CommunityGraph(blocks, self._weights, rng).find(self._parameters.algorithm, count)
        return self._polished(blocks, start, weights, limits, rng, share)

    def _branched(self, partition: Partition, weights: Floats, limits: SizeLimits, rng: Random) -> Ints | None:
        """Branches of the flow tree, with their boundaries smoothed. None where the tree has too few."""
        blocks, effort = partition.blocks, self._effort
        cuts, shifts = _TREE_MOVES * blocks.territory.count, _SMOOTHING_MOVES * blocks.territory.count
        energy = BoundaryEnergy(blocks, partition.labels, weights, limits)
        branches = FlowTree(blocks, self._flow, rng).divided(energy, cuts)
        if branches is None:
            return None
        effort.searched += (_SHIFTS_A_TREE_MOVE * cuts + shifts) * effort.move
        return polish(blocks, branches, weights, limits, rng, shifts, _COOL)

    def _burden(self, blocks: Blocks, labels: Ints, quantile: float, power: float) -> Floats:
        """What a link costs a boundary: a valve if little runs through it, rising to a meter if much does."""
        cut = sorted(blocks.layout(labels).cut)
        much = max(float(np.quantile(self._flow[cut], quantile)), 1e-6) if cut else 1.0
        need = np.where(blocks.territory.closable, np.minimum(self._flow / much, 1) ** power, 1)
        if self._parameters.indicator != "cost":
            return np.where(blocks.territory.has_meter, _EXISTING_METER_BURDEN, need + _VALVE_BURDEN)
        costs = self._evaluator.costs
        burden = np.where(blocks.territory.has_meter, 0, costs.valve + need * np.abs(costs.meter - costs.valve))
        return np.asarray(burden / (burden.mean() or 1) + 1e-3)

    def _polished(
        self, blocks: Blocks, labels: Ints, weights: Floats, limits: SizeLimits, rng: Random, share: float
    ) -> Ints:
        count, effort = blocks.territory.count, self._effort
        moves = min(max(effort.moves_in(share), _MOVES_PER_DISTRICT * count), _MOVES_PER_BLOCK * blocks.count)
        effort.searched += moves * effort.move
        if blocks.count > 4 * _COARSE_BLOCKS * count:
            pieces = CommunityGraph(blocks, weights, rng).about(_COARSE_BLOCKS * count)
            coarse = blocks.within(pieces * (labels.max() + 1) + labels)
            moved = polish(coarse, coarse.labels_from(blocks, labels), weights, limits, rng, moves, _HOT)
            return polish(blocks, blocks.labels_from(coarse, moved), weights, limits, rng, moves // 3, _COOL)
        return polish(blocks, labels, weights, limits, rng, moves, _HOT)


def _terraces_needed(territory: Territory, weights: Floats, range_m: float, rng: Random) -> int:
    """The fewest districts with which merging alone keeps an elevation range."""
    blocks = Blocks(territory, ~territory.cuttable)
    graph, limit = CommunityGraph(blocks, weights, rng), SizeLimits(elevation_range_m=range_m)
    counts = range(territory.count, min(blocks.count - blocks.first_free, 2000) + 1)
    return territory.count + bisect_left(
        counts, True, key=lambda count: not limit.excess(blocks, graph.terraced(count, range_m))
    )
