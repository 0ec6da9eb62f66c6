"""The partitions that metered searches start from."""

import math
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.figures import Yardstick
from sectora.districts.blocks import Blocks
from sectora.districts.communities import CommunityGraph
from sectora.districts.effort import Effort
from sectora.districts.parameters import DistrictParameters
from sectora.districts.redraw import polish
from sectora.districts.shape import Shape
from sectora.districts.territory import Territory
from sectora.errors import NoValidDesignError

_COARSE_BLOCKS = 24
"""For each district, when boundaries are first moved by whole neighbourhoods."""
_MORE_DISTRICTS = (1.3, 1.7, 2.2, 3, 4.5)
_TRIES = 3


@dataclass(frozen=True)
class Partition:
    """`communities` is what stage 1 found; `labels` is that, or a rival, brought within the limits of shape."""

    blocks: Blocks
    communities: Ints
    modularity: float
    labels: Ints


class Partitioner:
    """Draws partitions without hydraulics, judging a boundary by the original's flows across it."""

    def __init__(self, parameters: DistrictParameters, yardstick: Yardstick, weights: Floats, effort: Effort) -> None:
        self._parameters, self._yardstick, self._weights, self._effort = parameters, yardstick, weights, effort
        self._flow = np.abs(yardstick.baseline.run.peak.flow_lps)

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
            weights = self._burden(blocks, labels, 0.7, 1.0)
            tried = []
            for attempt in range(_TRIES):
                start = graph.even(count) if attempt == 1 or (not attempt and self._is_default) else communities
                tried.append(self._polished(blocks, start, weights, shape, rng, 0.03 * (1 + attempt)))
                if not shape.excess(blocks, tried[-1]):
                    break
            labels = min(tried, key=lambda each: (shape.strict.excess(blocks, each), shape.excess(blocks, each)))
        return Partition(blocks, communities, graph.modularity(communities), labels)

    @property
    def _is_default(self) -> bool:
        parameters = self._parameters
        return parameters.algorithm == "leiden" and parameters.weight == "none" and not parameters.fixed_boundaries

    def _with_another_count(self, territory: Territory, shape: Shape, rng: Random) -> Partition | None:
        counts = [math.ceil(territory.count * factor) for factor in _MORE_DISTRICTS] if shape.elevation_range_m else []
        counts += [territory.count - 1, territory.count // 2] if shape.size_range else []
        if shape.size_limits:
            (least, most), total = shape.size_limits, territory.size[territory.free].sum()
            fitting = [round(total / (least + share * (most - least))) for share in (0.5, 0.7, 0.3)]
            counts = [count for count in fitting + counts if count and least <= total / count <= most]
        for count in dict.fromkeys(counts):
            if count != territory.count and 2 <= count <= min(territory.free.sum() / 2, 2000):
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
        if self._effort.moves_in(share) < blocks.count / 2:  # too large to start afresh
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
        costs = self._yardstick.costs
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
