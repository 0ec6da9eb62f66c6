"""The search for isolated districts."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.design.phrases import counted
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.catchments import catchments, find_sources
from sectora.districts.communities import CommunityGraph
from sectora.districts.parameters import DistrictParameters
from sectora.districts.partitions import Partition
from sectora.districts.redraw import anneal_boundaries
from sectora.districts.search import Search
from sectora.districts.territory import Territory
from sectora.errors import NoValidDesignError
from sectora.graph import components
from sectora.hydraulics.period import Run

_COMMUNITIES_PER_SOURCE = 4
_START_SHARE = 0.35
_ROUNDS = 6
_ANY_REAL_SIZE = (0.02, 1e9)
"""What is left of the preferred size range when nothing keeps it: a source with no customers is no district."""


def first_partition(
    run: Run, territory: Territory, parameters: DistrictParameters, weights: Floats, rng: Random
) -> Partition:
    """One region for each source. Raises `NoValidDesignError` where the sources are too few."""
    blocks = Blocks(territory, ~territory.closable)
    sources = find_sources(run, blocks)
    _check_sources(blocks, sources, parameters)
    graph = CommunityGraph(blocks, weights, rng)
    count = min(_COMMUNITIES_PER_SOURCE * len(sources), blocks.count - blocks.first_free)
    communities = graph.find(parameters.algorithm, count)
    modularity = graph.modularity(communities)
    if parameters.fixed_boundaries:
        fine, blocks = blocks, blocks.within(communities)
        communities, sources = blocks.labels_from(fine, communities), find_sources(run, blocks)
        _check_sources(blocks, sources, parameters)
    labels = catchments(run, blocks, sources)
    if (labels < 0).any():
        name = territory.network.node_ids[int(np.argmax(labels[blocks.of_node] < 0))]
        raise NoValidDesignError(
            f"The part around {name} has no source of its own inside what is to be divided, so it cannot be isolated. "
            "Choose metered districts."
        )
    return Partition(blocks, communities, modularity, labels)


def _check_sources(blocks: Blocks, sources: Ints, parameters: DistrictParameters) -> None:
    wanted = parameters.districts or 2
    if len(sources) < wanted:
        parted = "the communities" if parameters.fixed_boundaries else "closing pipes"
        nearest = f"The nearest that can be had is {len(sources)}." if len(sources) > 1 else "Choose metered districts."
        raise NoValidDesignError(
            f"{wanted} isolated districts need as many sources, and {parted} can set apart only "
            f"{counted(len(sources), 'source')}. {nearest}"
        )
    parts = len(np.unique(components(blocks.count, blocks.ends[blocks.inner_links])[sources]))
    if parts > (parameters.districts or parts):
        raise NoValidDesignError(f"The network is in {parts} separate parts, so it has at least as many districts.")


class IsolatedSearch:
    """Groups the sources' catchments into each number of districts, repairs them, and anneals."""

    def __init__(self, search: Search, partition: Partition) -> None:
        self._search, self._rules, self._effort = search, search.rules, search.effort
        self._catchments = search.problem.sealed(partition.blocks.layout(partition.labels))
        self._flow = np.abs(search.rules.evaluator.baseline.run.peak.flow_lps)
        parameters, most = search.rules.parameters, search.rules.count(self._catchments)
        wanted = parameters.districts or (parameters.size_target and min(partition.blocks.territory.count, most))
        self._counts = [int(wanted)] if wanted else list(range(most, 1, -1))
        self._nearest: dict[int, Layout] = {}

    def run(self) -> Iterator[str]:
        search, rules, effort = self._search, self._rules, self._effort
        yield from self._starts(_START_SHARE)
        if not search.archive and rules.shape.preferred:
            rules.shape = replace(rules.shape, preferred=_ANY_REAL_SIZE)
            yield from self._starts(0.15)
        if not search.archive and rules.parameters.objective == "cost":
            search.problem.reinforcing = True
            yield from self._starts(0.2)
        for remaining in range(_ROUNDS, 0, -1):
            search.prove(3, 0.15 + 0.06 * (_ROUNDS + 1 - remaining))
            yield "Annealing"
            work = max(effort.left(), 0.04 * remaining * effort.for_search) / remaining
            reached = {-int(scores[0]) for scores, _ in search.archive}
            if missing := [count for count in self._nearest if count > max(reached, default=0)]:
                self._nearest[min(missing)] = search.repair(self._nearest[min(missing)], 0.4 * work)
            search.anneal(0.6 * work if missing else work)

    def _starts(self, share: float) -> Iterator[str]:
        search, rules, effort = self._search, self._rules, self._effort
        until = effort.searched + share * effort.for_search
        work = share * effort.for_search / max(2 * len(self._counts), 10)
        turn = 0
        while effort.searched < until:
            yield "Dividing by source"
            count = self._counts[::-1][turn % len(self._counts)]
            layout = self._grouped(count, explore=turn >= len(self._counts))
            turn += 1
            effort.searched += effort.solve
            if layout is None:
                continue
            layout = search.repair(self._tidied(layout, work / 3) if turn > 1 else layout, work)
            if count not in self._nearest or rules.violation(layout) < rules.violation(self._nearest[count]):
                self._nearest[count] = layout
            if search.archive and not search.prover.reports:
                search.prove(1, 0.15)

    def _grouped(self, count: int, *, explore: bool) -> Layout | None:
        """Merge catchments down to this many, mostly those that exchange much water for their size."""
        blocks, rng, layout = self._rules.blocks, self._search.rng, self._catchments
        for _ in range(self._rules.count(layout) - count):
            size, labels = np.bincount(layout.labels, blocks.size), layout.labels
            exchange: dict[tuple[int, int], float] = {}
            for link in layout.cut:
                a, b = sorted(labels[blocks.pairs[link]].tolist())
                if a >= blocks.first_free and blocks.territory.joins[link]:
                    exchange[a, b] = exchange.get((a, b), 0) + self._flow[link] + self._flow.mean() / 20
            if not exchange:
                return None
            pull = {
                pair: flow
                / (size[list(pair)].min() + size.sum() * 1e-4)
                * (rng.lognormvariate(0, 1.5) if explore else 1)
                for pair, flow in exchange.items()
            }
            into, gone = max(pull, key=pull.__getitem__)
            layout = blocks.merged(layout, gone, into)
        return layout

    def _tidied(self, layout: Layout, work: float) -> Layout:
        """Shorten the boundaries without hydraulics, at a random rate of exchange between valves and flow cut."""
        rules, rng, blocks = self._rules, self._search.rng, self._rules.blocks
        if not layout.cut:
            return layout
        typical = max(float(self._flow[sorted(layout.cut)].mean()), 1e-6)
        weight = (1 + rng.uniform(0.05, 1) ** 2 * 2 * self._flow / typical).tolist()

        def energy(each: Layout) -> float:
            if not blocks.all_supplied(replace(each, closed=each.cut)) and not blocks.first_free:
                return np.inf
            excess = rules.misshapen(each)
            return float(sum(map(weight.__getitem__, each.cut)) + (10 + 60 * excess if excess else 0))

        moves = int(work / self._effort.move)
        self._effort.searched += work
        labels = anneal_boundaries(blocks, layout.labels, energy, rng, moves, 0.7)
        tidied = self._search.problem.sealed(blocks.layout(labels))
        return tidied if blocks.all_supplied(tidied) else layout
