"""Stage 1: connected communities of high modularity, in the number asked for."""

import math
from collections.abc import Callable
from functools import partial
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints, sums
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.merging import Masses, Terraces, merge_down
from sectora.districts.parameters import Algorithm
from sectora.districts.redraw import anneal_boundaries
from sectora.errors import InputError
from sectora.graph import components, igraph_seeded, to_igraph
from sectora.messages import Message

MOST_LINKS_FOR_BETWEENNESS = 1500
MOST_LINKS_FOR_WALKTRAP = 60_000
_RESOLUTION_TRIALS = 10
_LEIDEN_ROUNDS = 3  # modularity hardly rises after these
_RESTART_LINKS, _MOST_RESTARTS = 30_000, 12  # a small graph gets as many restarts as add up to so many links


class CommunityGraph:
    """The free blocks and the weighted links between them. Its methods return a label for every block."""

    def __init__(self, blocks: Blocks, weights: Floats, rng: Random) -> None:
        self._blocks, self._rng = blocks, rng
        links, first = blocks.inner_links, blocks.first_free
        self._ends, self._weights = blocks.ends[links] - first, weights[links]
        self._graph = to_igraph(blocks.count - first, self._ends)
        self._graph.es["weight"] = self._weights.tolist()
        self._graph.simplify(combine_edges="sum")
        territory = blocks.territory
        held = territory.joins & territory.free[territory.network.ends].all(axis=1)
        # A block weighs what its nodes do, links inside it included.
        self._strength = sums(blocks.ends[held].ravel(), weights[held].repeat(2), blocks.count)[first:]
        size = blocks.size[first:]
        self._size = 0.9 * size / (size.sum() or 1) + 0.1 / len(size)

    def find(self, algorithm: Algorithm, count: int | None) -> Ints:
        """Without a count, as many communities as the algorithm finds by itself."""
        if not self._graph.ecount():
            return self._labels(np.arange(self._graph.vcount()))
        with igraph_seeded(self._rng):
            found = self._detect(algorithm, count)
            if count is not None:
                found = self._merge_down(self._split_up(found, count), count, self._strength)
        return self._anneal(self._labels(found)) if algorithm == "annealing" else self._labels(found)

    def even(self, count: int) -> Ints:
        """Leiden's communities under a penalty on the square of their size, which keeps sizes alike."""
        if not self._graph.ecount():
            return self._labels(np.arange(self._graph.vcount()))
        found = self.about(count, trials=4)[self._blocks.first_free :] - self._blocks.first_free
        with igraph_seeded(self._rng):
            return self._labels(self._merge_down(self._split_up(found, count), count, self._size))

    def about(self, count: int, trials: int = 2) -> Ints:
        """Communities of like size, in roughly this number."""
        with igraph_seeded(self._rng):
            return self._labels(self._at_count(partial(self._quick_leiden, mass=self._size), count, trials)[1])

    def terraced(self, count: int, range_m: float) -> Ints:
        """Communities of like elevation, within this range where merging can keep them so."""
        first = self._blocks.first_free
        low, high = (each[first:] for each in self._blocks.elevation_m)
        groups = Terraces(self._size, low, high, range_m)
        return self._labels(merge_down(np.arange(len(low)), self._ends, self._weights, groups, count))

    def modularity(self, labels: Ints) -> float:
        found, total = labels[self._blocks.first_free :] - self._blocks.first_free, self._strength.sum()
        if not total:
            return 0.0
        cut = self._weights[found[self._ends[:, 0]] != found[self._ends[:, 1]]].sum()
        return float(1 - 2 * cut / total - ((np.bincount(found, self._strength) / total) ** 2).sum())

    def _labels(self, found: Ints) -> Ints:
        first = self._blocks.first_free
        return np.concatenate([np.arange(first), first + found])

    def _connected(self, membership: list[int] | Ints) -> Ints:
        found = np.asarray(membership)
        return components(len(found), self._ends[found[self._ends[:, 0]] == found[self._ends[:, 1]]])

    def _leiden(self, resolution: float, start: Ints) -> Ints:
        """The communities that leidenalg settles on. Modularity is a Potts model on the blocks' strengths."""
        import leidenalg

        found = leidenalg.find_partition(
            self._graph,
            leidenalg.CPMVertexPartition,
            initial_membership=start.tolist(),
            weights="weight",
            node_sizes=self._strength.tolist(),
            resolution_parameter=self._scaled(resolution, self._strength),
            n_iterations=1,  # it starts from the best of several rounds, and one more takes half a second on a city
            seed=0,  # the start carries the study's seed
        )
        return self._connected(found.membership)

    def _quick_leiden(self, resolution: float, mass: Floats) -> Ints:
        """igraph's own Leiden, which is over ten times faster, for restarts and for searching the resolution."""
        scaled = self._scaled(resolution, mass)
        found = self._graph.community_leiden("CPM", "weight", scaled, node_weights=mass, n_iterations=_LEIDEN_ROUNDS)
        return self._connected(found.membership)

    def _scaled(self, resolution: float, mass: Floats) -> float:
        return float(resolution * (2 * self._weights.sum() / mass.sum() ** 2))

    def _louvain(self, resolution: float) -> Ints:
        return self._connected(self._graph.community_multilevel("weight", resolution=resolution).membership)

    def _detect(self, algorithm: Algorithm, count: int | None) -> Ints:
        graph = self._graph
        if algorithm == "infomap":
            return self._connected(graph.community_infomap("weight", trials=3).membership)
        if algorithm in ("leiden", "louvain", "annealing"):
            return self._by_modularity(algorithm, count)
        most = {"betweenness": MOST_LINKS_FOR_BETWEENNESS, "walktrap": MOST_LINKS_FOR_WALKTRAP}.get(algorithm, math.inf)
        if graph.ecount() > most:
            code = "districts.too_large_walktrap" if algorithm == "walktrap" else "districts.too_large_betweenness"
            raise InputError(Message(code, most=most, links=graph.ecount()))
        if algorithm == "betweenness":
            tree = graph.community_edge_betweenness(directed=False, weights="weight")
        else:
            tree = (graph.community_fastgreedy if algorithm == "fastgreedy" else graph.community_walktrap)("weight")
        fewest = graph.vcount() - len(tree.merges)
        return self._connected(tree.as_clustering(count and min(max(count, fewest), graph.vcount())).membership)

    def _by_modularity(self, algorithm: Algorithm, count: int | None) -> Ints:
        """The best of several restarts, each at the resolution that gives this many communities."""
        at = self._louvain if algorithm == "louvain" else partial(self._quick_leiden, mass=self._strength)
        tries = min(max(_RESTART_LINKS // self._graph.ecount(), 1), _MOST_RESTARTS)
        if algorithm == "annealing":
            tries = 1

        def merged(found: Ints) -> Ints:
            return self._merge_down(found, count, self._strength) if count else found

        if count:
            restarts = [self._at_count(at, count, _RESOLUTION_TRIALS) for _ in range(max(tries // 3, 1))]
        else:
            restarts = [(1.0, at(1.0)) for _ in range(tries)]
        resolution, found = max(restarts, key=lambda restart: self.modularity(self._labels(merged(restart[1]))))
        return merged(self._leiden(resolution, found) if algorithm == "leiden" else found)

    def _at_count(self, at: Callable[[float], Ints], count: int, trials: int) -> tuple[float, Ints]:
        """A resolution that gives this many communities, or else the fewest above that; and those communities."""
        resolution, low, high = count**1.5 / self._graph.vcount() ** 0.75, 0.0, math.inf
        tried = []
        for _ in range(trials):
            tried.append((resolution, at(resolution)))
            found = int(tried[-1][1].max()) + 1
            if found == count:
                break
            low, high = (resolution, high) if found < count else (low, resolution)
            resolution *= (count / found) ** 1.6
            if not low < resolution < high:
                resolution = math.sqrt(low * high)
        return min(tried, key=lambda each: (each[1].max() + 1 < count, abs(each[1].max() + 1 - count)))

    def _split_up(self, found: Ints, count: int) -> Ints:
        """Split communities by ever finer Leiden ones, heaviest first, until there are enough."""
        resolution = count**1.5 / self._graph.vcount() ** 0.75
        while found.max() + 1 < min(count, len(found)):
            resolution *= 2
            finer = self._quick_leiden(resolution, self._strength + self._strength.mean() / 100)
            weight = np.where(np.bincount(found) > 1, np.bincount(found, self._strength), -1)  # one block cannot split
            for heavy in np.argsort(-weight, kind="stable")[: count - found.max() - 1]:
                found = np.where(found == heavy, len(found) * (heavy + 1) + finer, found)
            found = self._connected(found)
        return found

    def _merge_down(self, found: Ints, count: int, mass: Floats) -> Ints:
        return merge_down(found, self._ends, self._weights, Masses(sums(found, mass)), count)

    def _anneal(self, labels: Ints) -> Ints:
        """Trade modularity against the share of links cut."""
        links = len(self._ends)

        def energy(layout: Layout) -> float:
            return len(layout.cut) / links - self.modularity(layout.labels)

        return anneal_boundaries(self._blocks, labels, energy, self._rng, min(20 * links, 8000), 1.5 / links)
