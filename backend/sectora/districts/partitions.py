"""The partitions that metered searches start from."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.evaluator import Evaluator
from sectora.districts.blocks import Blocks
from sectora.districts.branches import FlowTree
from sectora.districts.communities import CommunityGraph
from sectora.districts.effort import Effort
from sectora.districts.parameters import DistrictParameters
from sectora.districts.redraw import polish
from sectora.districts.shape import Shape
from sectora.districts.territory import Territory
from sectora.errors import NoValidDesignError

_COARSE_BLOCKS = 24
"""For each district, when boundaries are first moved by whole neighbourhoods."""
_TRIES = 3
_BRANCHED_SHARE = 0.7
_MOVES_FOR_A_BRANCH = 20
_FIRST_SHARE = 0.03


@dataclass(frozen=True)
class Partition:
    """`communities` is what stage 1 found; `labels` is that, or a rival, brought within the limits of shape."""

    blocks: Blocks
    communities: Ints
    modularity: float
    labels: Ints


class Partitioner:
    """Draws partitions without hydraulics, judging a boundary by the original's flows across it."""

    def __init__(self, parameters: DistrictParameters, evaluator: Evaluator, weights: Floats, effort: Effort) -> None:
        self._parameters, self._evaluator, self._weights, self._effort = parameters, evaluator, weights, effort
        self._flow = np.abs(evaluator.baseline.run.peak.flow_lps)

    def first(self, territory: Territory, rng: Random) -> Partition:
        """Raises `NoValidDesignError` if the limits of shape cannot be kept. An open count gives way to them."""
        parameters = self._parameters
        shape = Shape.of(territory, parameters)
        nearest = self._attempt(territory, shape, rng)
        if not shape.strict.excess(nearest.blocks, nearest.labels):
            return nearest
        other = self._with_another_count(territory, shape, rng)
        if other and not (parameters.districts or parameters.size_target):
            return other
        found = shape.describe(nearest.blocks, nearest.labels)
        message = f"{self._clash(nearest, shape, rng)} The nearest found has {found}."
        if other:
            message += f" With {other.blocks.territory.count} districts the limits can be kept."
        raise NoValidDesignError(message)

    def _attempt(self, territory: Territory, shape: Shape, rng: Random) -> Partition:
        parameters, count = self._parameters, territory.count
        blocks = Blocks(territory, ~territory.cuttable)
        if (room := blocks.count - blocks.first_free) < count:
            where = "between the isolation valves" if parameters.only_at_valves else "to divide"
            raise NoValidDesignError(
                f"There are only {room} parts {where}, so the nearest that can be had is {room} districts, not {count}."
            )
        graph = CommunityGraph(blocks, self._weights, rng)
        labels = communities = graph.find(parameters.algorithm, count)
        if shape.is_limited and not (parameters.fixed_boundaries and not shape.excess(blocks, labels)):
            labels = self._shaped(blocks, graph, communities, shape, rng)
        return Partition(blocks, communities, graph.modularity(communities), labels)

    def _shaped(self, blocks: Blocks, graph: CommunityGraph, communities: Ints, shape: Shape, rng: Random) -> Ints:
        """Polish one start after another until the limits hold; in the end, without the preferred size range."""
        count, weights = blocks.territory.count, self._burden(blocks, communities, 0.7, 1.0)
        terraces = graph.terraced(count, shape.elevation_range_m) if shape.elevation_range_m else None
        tried = []
        for attempt in range(_TRIES):
            if attempt == 1 and terraces is not None:
                start = terraces
            else:
                start = graph.even(count) if attempt == 1 or (self._is_default and not attempt) else communities
            tried.append(self._polished(blocks, start, weights, shape, rng, _FIRST_SHARE * (1 + attempt)))
            if not shape.excess(blocks, tried[-1]):
                return tried[-1]

        def distance(labels: Ints) -> tuple[float, float]:
            return shape.strict.excess(blocks, labels), shape.excess(blocks, labels)

        for last in (min(tried, key=distance), terraces):
            if last is not None and distance(min(tried, key=distance))[0]:
                tried.append(self._polished(blocks, last, weights, shape.strict, rng, 2 * _FIRST_SHARE))
        return min(tried, key=distance)

    @property
    def _is_default(self) -> bool:
        parameters = self._parameters
        return parameters.algorithm == "leiden" and parameters.weight == "none" and not parameters.fixed_boundaries

    def _with_another_count(self, territory: Territory, shape: Shape, rng: Random) -> Partition | None:
        counts = []
        if shape.elevation_range_m:
            enough = _terraces_needed(territory, self._weights, shape.elevation_range_m, rng)
            counts = [count for share in (0.6, 0.8, 1, 1.25) if (count := math.ceil(share * enough)) > territory.count]
        counts += [territory.count - 1, territory.count // 2] if shape.size_range else []
        if shape.size_limits:
            (least, most), total = shape.size_limits, territory.size[territory.free].sum()
            fitting = [round(total / (least + share * (most - least))) for share in (0.5, 0.7, 0.3)]
            counts = [count for count in fitting + counts if count and least <= total / count <= most]
        for count in dict.fromkeys(counts):
            if count != territory.count and 2 <= count <= 2000:
                try:
                    found = self._attempt(replace(territory, count=count), shape, rng)
                except NoValidDesignError:
                    continue
                if not shape.strict.excess(found.blocks, found.labels):
                    return found
        return None

    def _clash(self, nearest: Partition, shape: Shape, rng: Random) -> str:
        territory, parts = nearest.blocks.territory, shape.parts()
        alone = {
            name: self._attempt(territory, part, rng) if len(parts) > 1 else nearest for name, part in parts.items()
        }
        failing = [name for name, found in alone.items() if parts[name].excess(found.blocks, found.labels)]
        subject = f"{territory.count} districts" + (", cut only at valves," if self._parameters.only_at_valves else "")
        if failing:
            return f"No way was found for {subject} to keep {' or '.join(failing)}."
        return f"{subject} can keep {' or '.join(parts)}, but no way was found to keep them together."

    def another(self, partition: Partition, shape: Shape, rng: Random, share: float) -> Ints:
        """A partition drawn for a random point of the front, in about this share of the search."""
        blocks, count = partition.blocks, partition.blocks.territory.count
        weights = self._burden(blocks, partition.labels, rng.uniform(0.3, 1.0), rng.uniform(0.8, 2.0))
        moves = self._effort.moves_in(share)
        if self._is_default and moves > _MOVES_FOR_A_BRANCH * count and rng.random() < _BRANCHED_SHARE:
            self._effort.searched += moves * self._effort.move / 2
            branches = FlowTree(blocks, self._flow, rng).divided(partition.labels, weights, shape, moves)
            if branches is not None:
                return self._polished(blocks, branches, weights, shape, rng, share / 2)
        too_large = moves < blocks.count / 2
        if too_large or (shape.elevation_range_m and rng.random() < 0.7):
            return self._polished(blocks, partition.labels, weights, shape, rng, share)
        self._effort.searched += 40 * self._effort.solve
        if self._is_default:
            start = CommunityGraph(blocks, weights if rng.random() < 0.7 else self._weights, rng).even(count)
        else:
            start = CommunityGraph(blocks, self._weights, rng).find(self._parameters.algorithm, count)
        return self._polished(blocks, start, weights, shape, rng, share)

    def _burden(self, blocks: Blocks, labels: Ints, quantile: float, power: float) -> Floats:
        """What a link costs a boundary: a valve if little runs through it, rising to a meter if much does."""
        cut = sorted(blocks.layout(labels).cut)
        much = max(float(np.quantile(self._flow[cut], quantile)), 1e-6) if cut else 1.0
        need = np.where(blocks.territory.closable, np.minimum(self._flow / much, 1) ** power, 1)
        if self._parameters.objective != "cost":
            return np.asarray(need + 0.12)
        costs = self._evaluator.costs
        burden = costs.valve + need * np.abs(costs.meter - costs.valve)
        return np.asarray(burden / (burden.mean() or 1) + 1e-3)

    def _polished(self, blocks: Blocks, labels: Ints, weights: Floats, shape: Shape, rng: Random, share: float) -> Ints:
        count, effort = blocks.territory.count, self._effort
        moves = min(max(effort.moves_in(share), 60 * count), 400 * blocks.count)
        effort.searched += moves * effort.move
        if blocks.count > 4 * _COARSE_BLOCKS * count:
            pieces = CommunityGraph(blocks, weights, rng).about(_COARSE_BLOCKS * count)
            coarse = blocks.within(pieces * (labels.max() + 1) + labels)
            moved = polish(coarse, coarse.labels_from(blocks, labels), weights, shape, rng, moves, 0.6)
            return polish(blocks, blocks.labels_from(coarse, moved), weights, shape, rng, moves // 3, 0.15)
        return polish(blocks, labels, weights, shape, rng, moves, 0.6)


def _terraces_needed(territory: Territory, weights: Floats, range_m: float, rng: Random) -> int:
    """The fewest districts with which merging alone keeps an elevation range."""
    blocks = Blocks(territory, ~territory.cuttable)
    graph, limit = CommunityGraph(blocks, weights, rng), Shape(elevation_range_m=range_m)
    counts = range(territory.count, min(blocks.count - blocks.first_free, 2000) + 1)
    return territory.count + bisect_left(
        counts, True, key=lambda count: not limit.excess(blocks, graph.terraced(count, range_m))
    )
