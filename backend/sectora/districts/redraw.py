"""Random changes to the boundaries, and annealing on them without hydraulics."""

from collections.abc import Callable
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.size_limits import SizeLimits
from sectora.search.annealing import minimise

_REGROUP_SHARE = 0.06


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


def boundary_energy(
    blocks: Blocks, like: Ints, weights: Floats, limits: SizeLimits
) -> tuple[Callable[[Ints, float], float], float]:
    """What labels cost, given the weight of their cut; and the weight of a typical link in the cut of `like`."""
    cut = blocks.layout(like).cut
    typical = float(np.mean(weights[sorted(cut)])) if cut else 1.0
    penalty = 4 * typical * max(len(cut) / blocks.territory.count, 2)

    def total(labels: Ints, weight: float) -> float:
        excess = limits.excess(blocks, labels)
        return weight + (penalty * (0.25 + 3 * excess) if excess else 0)

    return total, typical


def polish(
    blocks: Blocks, labels: Ints, weights: Floats, limits: SizeLimits, rng: Random, moves: int, heat: float
) -> Ints:
    """Bring the districts within their limits, and lighten the links between them."""
    weight = weights.tolist()
    total, typical = boundary_energy(blocks, labels, weights, limits)

    def energy(layout: Layout) -> float:
        return total(layout.labels, sum(map(weight.__getitem__, layout.cut)))

    return anneal_boundaries(blocks, labels, energy, rng, moves, heat * typical)
