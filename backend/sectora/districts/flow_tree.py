"""Districts as branches of the tree that carries most water.

Such a district has one main inlet by construction, and one move shifts a whole branch, so few moves go far.
"""

from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks
from sectora.districts.redraw import boundary_energy
from sectora.districts.size_limits import SizeLimits
from sectora.graph import to_igraph
from sectora.search.annealing import minimise

_LEAST_BRANCH = 0.2
"""Of the mean district: a link with less on either side is not worth cutting."""
_NOISE = 0.35


class FlowTree:
    """A spanning forest of the free blocks, heaviest flows first with some noise, in depth-first order.

    A cut is a position in that order: the block there starts a district, which takes its subtree less deeper cuts.
    """

    def __init__(self, blocks: Blocks, flow_lps: Floats, rng: Random) -> None:
        self._blocks, self._rng = blocks, rng
        links, first = blocks.inner_links, blocks.first_free
        count = blocks.count - first
        noise = np.random.default_rng(rng.randrange(2**32)).lognormal(0, _NOISE, len(links))
        graph = to_igraph(count, blocks.ends[links] - first)
        forest = graph.spanning_tree((-flow_lps[links] * noise).tolist())
        roots = [piece[0] for piece in forest.connected_components()]
        forest.add_vertex()
        forest.add_edges((count, root) for root in roots)
        order, parents = (each[1:] for each in forest.dfs(count))
        self._position = np.argsort(order)
        members, size = [1] * (count + 1), [*blocks.size[first:].tolist(), 0.0]
        for block, parent in zip(reversed(order), reversed(parents), strict=True):
            members[parent] += members[block]
            size[parent] += size[block]
        self._end: list[int] = [position + members[block] for position, block in enumerate(order)]
        self._roots: list[int] = sorted(self._position[roots].tolist())
        below = np.array(size)[order]
        whole = below[self._roots].repeat(np.diff([*self._roots, count]))
        least = _LEAST_BRANCH * size[count] / blocks.territory.count
        self._cuts: list[int] = np.flatnonzero(np.minimum(below, whole - below) > least).tolist()

    def _labels(self, chosen: frozenset[int]) -> Ints:
        first = self._blocks.first_free
        painted = np.empty(len(self._end), np.intp)
        for label, start in enumerate(sorted([*self._roots, *(self._cuts[rank] for rank in chosen)]), first):
            painted[start : self._end[start]] = label
        return np.concatenate([np.arange(first), painted[self._position]])

    def _moved(self, chosen: frozenset[int], rng: Random) -> frozenset[int] | None:
        old, room = rng.choice(tuple(chosen)), len(self._cuts)
        new = rng.randrange(room) if rng.random() < 0.5 else old + rng.choice((-1, 1)) * int(12 ** rng.random())
        return chosen - {old} | {new} if 0 <= new < room and new not in chosen else None

    def divided(self, like: Ints, weights: Floats, limits: SizeLimits, moves: int) -> Ints | None:
        """Anneal the cuts, on the scale of the boundaries of `like`. None where the tree has too few branches."""
        blocks, wanted = self._blocks, self._blocks.territory.count - len(self._roots)
        if not 0 < wanted < len(self._cuts):
            return None
        total, typical = boundary_energy(blocks, like, weights, limits)
        starts, ends = blocks.ends[blocks.inner_links].T.copy()
        weight = weights[blocks.inner_links]

        def energy(chosen: frozenset[int]) -> float:
            labels = self._labels(chosen)
            return total(labels, float(weight[labels[starts] != labels[ends]].sum()))

        first = frozenset(self._rng.sample(range(len(self._cuts)), wanted))
        return self._labels(minimise(first, self._moved, energy, self._rng, moves=moves, temperature=2 * typical))
