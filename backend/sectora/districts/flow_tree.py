"""Districts as branches of the tree that carries most water.

Such a district has one main inlet by construction, and one move shifts a whole branch, so few moves go far.
"""

from random import Random

import numpy as np

from sectora.arrays import Floats, Ints, sums
from sectora.districts.blocks import Blocks
from sectora.districts.redraw import BoundaryEnergy
from sectora.graph import to_igraph

_LEAST_BRANCH = 0.2
"""Of the mean district: a link with less on either side is not worth cutting."""
_NOISE = 0.35  # on the logarithm of each flow, so that each start has a tree of its own
_WARM, _COLD = 0.7, 0.07  # the first and the last temperature, in typical boundary links


class FlowTree:
    """A spanning forest of the free blocks, heaviest flows first with some noise.

    The links that are worth cutting part it into pieces, which are numbered depth first. So a piece's branch is the
    run of numbers from its own up to its `_end`. A district starts at a piece, and takes that branch less any deeper
    district.
    """

    def __init__(self, blocks: Blocks, flow_lps: Floats, rng: Random) -> None:
        self._blocks = blocks
        self._rng = np.random.default_rng(rng.randrange(2**32))
        noise = self._rng.lognormal(0, _NOISE, len(blocks.inner_links))
        order, parents = _depth_first(blocks, flow_lps[blocks.inner_links] * noise)
        end = _branch_ends(parents)
        size = blocks.size[blocks.first_free :][order]

        is_root = parents < 0
        below = _over_branches(size, end)
        above = below[is_root][np.cumsum(is_root) - 1] - below
        least = _LEAST_BRANCH * size.sum() / blocks.territory.count
        heads = np.flatnonzero(is_root | (np.minimum(below, above) > least))

        piece = _painted(heads, end)
        self._piece_of_block = piece[np.argsort(order)]
        self._roots = np.flatnonzero(is_root[heads])
        self._parent = piece[parents[heads]]
        self._end = np.searchsorted(heads, end[heads])
        self._size = sums(piece, size, len(heads))

        sides = np.sort(self._piece_of_block[blocks.ends[blocks.inner_links] - blocks.first_free], axis=1)
        is_between = sides[:, 0] != sides[:, 1]
        self._links = blocks.inner_links[is_between]
        self._earlier, self._later = sides[is_between].T.copy()
        self._fork = self._forks()

    def _forks(self) -> Ints:
        """For each link between pieces, the deepest piece whose branch has both of its ends."""
        fork = self._earlier.copy()
        climbing = np.arange(len(fork))
        while len(climbing := climbing[self._end[fork[climbing]] <= self._later[climbing]]):
            fork[climbing] = self._parent[fork[climbing]]
        return np.asarray(fork)

    def divided(self, energy: BoundaryEnergy, moves: int) -> Ints | None:
        """Anneal the cuts: a move lifts one, and draws its new place from all. None if there are too few branches."""
        first, rng = self._blocks.first_free, self._rng
        places = np.setdiff1d(np.arange(len(self._size)), self._roots)
        wanted = self._blocks.territory.count - len(self._roots)
        if not 0 < wanted < len(places):
            return None
        cuts = rng.choice(places, wanted, replace=False)
        for move, temperature in enumerate(np.geomspace(_WARM, _COLD, moves) * energy.typical):
            lifted = move % wanted
            starts = np.sort(np.concatenate([self._roots, cuts[:lifted], cuts[lifted + 1 :]]))
            costs = self._costs_of_one_more(starts, energy)
            cuts[lifted] = np.argmin(costs - rng.gumbel(0, temperature, len(costs)))  # a draw by exp(-cost / T)
        district = _painted(np.sort(np.concatenate([self._roots, cuts])), self._end)
        return np.concatenate([np.arange(first), first + district[self._piece_of_block]])

    def _costs_of_one_more(self, starts: Ints, energy: BoundaryEnergy) -> Floats:
        """For each piece, what starting a further district there adds to the boundaries, and the sizes' penalty."""
        count = len(self._size)
        district = _painted(starts, self._end)

        # A link leaves every branch that has one of its ends, and not its fork.
        weight = energy.weights[self._links] * (district[self._earlier] == district[self._later])
        at_ends = sums(self._earlier, weight, count) + sums(self._later, weight, count)
        boundary = _over_branches(at_ends - 2 * sums(self._fork, weight, count), self._end)

        # Each district's size is taken off at its start, so that a branch counts only what is left to it.
        sizes = sums(district, self._size, len(starts))
        net = self._size.copy()
        net[starts] -= sizes
        taken = _over_branches(net, self._end)
        before = energy.size_excesses(sizes)
        others = before.sum() - before[district]
        excess = others + energy.size_excesses(taken) + energy.size_excesses(sizes[district] - taken)

        costs = boundary + energy.penalties(excess)
        costs[starts] = np.inf
        return np.asarray(costs)


def _depth_first(blocks: Blocks, flow_lps: Floats) -> tuple[Ints, Ints]:
    """The free blocks along the forest of heaviest flows; and the position of each one's parent, or -1 for a root."""
    count = blocks.count - blocks.first_free
    graph = to_igraph(count, blocks.ends[blocks.inner_links] - blocks.first_free)
    forest = graph.spanning_tree((-flow_lps).tolist())
    roots = [piece[0] for piece in forest.connected_components()]
    forest.add_vertex()  # above all roots, so that one walk takes every tree
    forest.add_edges((count, root) for root in roots)
    order, parents = (np.array(each[1:], np.intp) for each in forest.dfs(count))
    position = np.append(np.argsort(order), -1)
    return order, position[parents]


def _branch_ends(parents: Ints) -> Ints:
    """For each position, the first one after its branch."""
    end = list(range(1, len(parents) + 1))
    for position, parent in reversed(list(enumerate(parents.tolist()))):
        if parent >= 0:
            end[parent] = max(end[parent], end[position])
    return np.array(end, np.intp)


def _over_branches(values: Floats, end: Ints) -> Floats:
    """The sum over each position's branch."""
    running = np.cumsum(values)
    return np.asarray(running[end - 1] - running + values)


def _painted(starts: Ints, end: Ints) -> Ints:
    """For each position, the rank of the deepest of these ascending starts whose branch has it."""
    rank = np.empty(len(end), np.intp)
    for number, (start, stop) in enumerate(zip(starts.tolist(), end[starts].tolist(), strict=True)):
        rank[start:stop] = number
    return rank
