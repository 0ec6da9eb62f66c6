"""Random changes to the boundaries, and annealing on them without hydraulics."""

from collections.abc import Callable
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.size_limits import SizeLimits
from sectora.search.annealing import minimise

_REGROUP_SHARE = 0.06
_BOUNDARIES_AN_EXCESS = 12  # a district of twice the most costs as much as the boundaries of so many districts
_ROUNDING = 1e-12


def random_reach(blocks: Blocks, rng: Random) -> int:
    """Mostly a single block; else up to a quarter of a district, with each scale as likely as the next."""
    if rng.random() < 0.55:
        return 0
    return int(max(blocks.count / blocks.territory.count / 4, 2) ** rng.random())


def sides(blocks: Blocks, link: int, rng: Random) -> tuple[int, int] | None:
    """A boundary link's two blocks in random order; None where it cannot move."""
    a, b = blocks.pairs[link]
    if min(a, b) < blocks.first_free or not blocks.territory.joins[link]:
        return None
    return (a, b) if rng.random() < 0.5 else (b, a)


def shifted(blocks: Blocks, layout: Layout, rng: Random) -> Layout | None:
    """Hand a few blocks across a boundary."""
    pair = sides(blocks, rng.choice(tuple(layout.cut)), rng) if layout.cut else None
    return pair and blocks.handed_over(layout, pair[0], random_reach(blocks, rng), int(layout.labels[pair[1]]))


def regrouped(blocks: Blocks, layout: Layout, rng: Random) -> Layout | None:
    """Merge two neighbours, and carve a district out of any."""
    pair = sides(blocks, rng.choice(tuple(layout.cut)), rng) if layout.cut else None
    if pair is None:
        return None
    gone, into = layout.labels[list(pair)].tolist()
    if gone < blocks.first_free:
        return None
    merged = blocks.merged(layout, gone, into)
    block = pair[0] if rng.random() < 0.2 else rng.randrange(blocks.first_free, blocks.count)
    members = int((merged.labels == merged.labels[block]).sum())
    return blocks.handed_over(merged, block, int(members * rng.random() ** 2 * 0.6), gone)


def regroup_share(blocks: Blocks) -> float:
    """Carving takes time in proportion to a district's blocks, so it is drawn less often the more there are."""
    return _REGROUP_SHARE * min(1, 40 * blocks.territory.count / blocks.count)


def anneal_boundaries(
    blocks: Blocks, labels: Ints, energy: Callable[[Layout], float], rng: Random, moves: int, temperature: float
) -> Ints:
    regroup = regroup_share(blocks)

    def neighbour(layout: Layout, rng: Random) -> Layout | None:
        return (regrouped if rng.random() < regroup else shifted)(blocks, layout, rng)

    return minimise(blocks.layout(labels), neighbour, energy, rng, moves=moves, temperature=temperature).labels


class BoundaryEnergy:
    """What a drawing costs: the weight of the links between its districts, and a penalty if it breaks a limit."""

    def __init__(self, blocks: Blocks, like: Ints, weights: Floats, limits: SizeLimits) -> None:
        """The boundaries of `like` set the scale: `typical` is the mean weight of their links."""
        self._blocks = blocks
        self._limits = limits
        self.weights = weights
        self._weight: list[float] = weights.tolist()
        cut, count = blocks.layout(like).cut, blocks.territory.count
        self.typical = float(np.mean(weights[sorted(cut)])) if cut else 1.0
        a_boundary = self.typical * max(len(cut) / count, 2)
        self._for_any_excess = a_boundary
        self._for_each_excess = _BOUNDARIES_AN_EXCESS * a_boundary
        self._least_size, self._most_size = limits.tightest(float(blocks.size[blocks.first_free :].sum()) / count)

    def of(self, layout: Layout) -> float:
        excess = self._limits.excess(self._blocks, layout.labels)
        penalty = self._for_any_excess + self._for_each_excess * excess if excess else 0
        return sum(map(self._weight.__getitem__, layout.cut)) + penalty

    def size_excesses(self, sizes: Floats) -> Floats:
        """By how much each of these sizes is too small or too large, as a share of the limit."""
        return np.asarray(np.maximum(np.maximum(1 - sizes / self._least_size, sizes / self._most_size - 1), 0))

    def penalties(self, excesses: Floats) -> Floats:
        return np.asarray(self._for_any_excess * (excesses > _ROUNDING) + self._for_each_excess * excesses)


def polish(
    blocks: Blocks, labels: Ints, weights: Floats, limits: SizeLimits, rng: Random, moves: int, heat: float
) -> Ints:
    """Bring the districts within their limits, and lighten the links between them."""
    energy = BoundaryEnergy(blocks, labels, weights, limits)
    return anneal_boundaries(blocks, labels, energy.of, rng, moves, heat * energy.typical)
