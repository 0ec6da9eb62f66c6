"""The search for isolated districts."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.districts.blocks import Blocks, Layout
from sectora.districts.catchments import catchments, find_sources
from sectora.districts.communities import CommunityGraph
from sectora.districts.parameters import DistrictParameters
from sectora.districts.partitions import Partition
from sectora.districts.redraw import anneal_boundaries
from sectora.districts.search import ROUNDS, Search
from sectora.districts.territory import Territory
from sectora.errors import NoValidDesignError
from sectora.graph import components
from sectora.hydraulics.period import Run
from sectora.messages import Message

_COMMUNITIES_PER_SOURCE = 4  # as published
# Shares of the search's budget for starts: as asked, then with any size of district, then with larger pipes.
_START_SHARE, _ANY_SIZE_SHARE, _REINFORCED_SHARE = 0.35, 0.15, 0.2
_PUSH_SHARE = 0.4  # of each round, for reaching one more district
_START_PROOF_SHARE, _ROUND_PROOF_SHARE = 0.15, 0.06  # of the budget for proofs; most is kept for the final front
_EXPLORATION = 1.5  # the deviation of the logarithm of a random factor on each merger's appeal
_TIDYING_TEMPERATURE = 0.7  # in valves
_SIZE_PENALTY, _PER_SIZE_EXCESS = 10, 60  # in valves: enough that no shorter boundary is worth breaking a limit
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
        raise NoValidDesignError(Message("districts.no_own_source", node=name))
    return Partition(blocks, communities, modularity, labels)


def _check_sources(blocks: Blocks, sources: Ints, parameters: DistrictParameters) -> None:
    wanted = parameters.districts or 2
    if len(sources) < wanted:
        code = "districts.few_sources_fixed" if parameters.fixed_boundaries else "districts.few_sources"
        advice = Message(
            "districts.nearest_count" if len(sources) > 1 else "districts.choose_metered", count=len(sources)
        )
        raise NoValidDesignError(Message(code, count=wanted, sources=len(sources), advice=advice))
    parts = len(np.unique(components(blocks.count, blocks.ends[blocks.inner_links])[sources]))
    if parts > (parameters.districts or parts):
        raise NoValidDesignError(Message("districts.separate_parts", parts=parts))


class IsolatedSearch:
    """Groups the sources' catchments into each number of districts, repairs them, and anneals."""

    def __init__(self, search: Search, partition: Partition) -> None:
        self._search = search
        self._scorer = search.scorer
        self._effort = search.effort
        self._catchments = search.moves.sealed(partition.blocks.layout(partition.labels))
        self._flow = np.abs(search.scorer.evaluator.baseline.run.peak.flow_lps)
        parameters, most = search.scorer.parameters, search.scorer.count(self._catchments)
        wanted = parameters.districts or (parameters.size_target and min(partition.blocks.territory.count, most))
        self._counts = [int(wanted)] if wanted else list(range(most, 1, -1))
        self._nearest = search.nearest_by_count

    def run(self) -> Iterator[str]:
        search, scorer = self._search, self._scorer
        yield from self._starts(_START_SHARE)
        if not search.archive and scorer.size_limits.preferred:
            scorer.size_limits = replace(scorer.size_limits, preferred=_ANY_REAL_SIZE)
            yield from self._starts(_ANY_SIZE_SHARE)
        if not search.archive and scorer.parameters.indicator == "cost":
            search.moves.reinforcing = True
            yield from self._starts(_REINFORCED_SHARE)
        for remaining in range(ROUNDS, 0, -1):
            search.prove(3, _START_PROOF_SHARE + _ROUND_PROOF_SHARE * (ROUNDS + 1 - remaining))
            yield Message("districts.annealing")
            work = search.work_for_round(remaining)
            reached = {-int(scores[0]) for scores, _ in search.archive}
            if missing := [count for count in self._nearest if count > max(reached, default=0)]:
                self._nearest[min(missing)] = search.repair(self._nearest[min(missing)], _PUSH_SHARE * work)
            search.anneal((1 - _PUSH_SHARE) * work if missing else work)

    def _starts(self, share: float) -> Iterator[str]:
        search, scorer, effort = self._search, self._scorer, self._effort
        until = effort.searched + share * effort.for_search
        work = share * effort.for_search / max(2 * len(self._counts), 10)
        turn = 0
        while effort.searched < until:
            yield Message("districts.by_source")
            count = self._counts[::-1][turn % len(self._counts)]
            layout = self._grouped(count, explore=turn >= len(self._counts))
            turn += 1
            effort.searched += effort.solve
            if layout is None:
                continue
            layout = search.repair(self._tidied(layout, work / 3) if turn > 1 else layout, work)
            if count not in self._nearest or scorer.violation(layout) < scorer.violation(self._nearest[count]):
                self._nearest[count] = layout
            if search.archive and not search.verifier.proven:
                search.prove(1, _START_PROOF_SHARE)

    def _grouped(self, count: int, *, explore: bool) -> Layout | None:
        """Merge catchments down to this many, mostly those that exchange much water for their size."""
        blocks, rng, layout = self._scorer.blocks, self._search.rng, self._catchments
        for _ in range(self._scorer.count(layout) - count):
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
                * (rng.lognormvariate(0, _EXPLORATION) if explore else 1)
                for pair, flow in exchange.items()
            }
            into, gone = max(pull, key=pull.__getitem__)
            layout = blocks.merged(layout, gone, into)
        return layout

    def _tidied(self, layout: Layout, work: float) -> Layout:
        """Shorten the boundaries without hydraulics, at a random rate of exchange between valves and flow cut."""
        scorer, rng, blocks = self._scorer, self._search.rng, self._scorer.blocks
        if not layout.cut:
            return layout
        typical = max(float(self._flow[sorted(layout.cut)].mean()), 1e-6)
        weight = (1 + rng.uniform(0.05, 1) ** 2 * 2 * self._flow / typical).tolist()

        def energy(each: Layout) -> float:
            if not blocks.all_supplied(replace(each, closed=each.cut)) and not blocks.first_free:
                return np.inf
            excess = scorer.size_excess(each)
            return float(
                sum(map(weight.__getitem__, each.cut)) + (_SIZE_PENALTY + _PER_SIZE_EXCESS * excess if excess else 0)
            )

        moves = int(work / self._effort.move)
        self._effort.searched += work
        labels = anneal_boundaries(blocks, layout.labels, energy, rng, moves, _TIDYING_TEMPERATURE)
        tidied = self._search.moves.sealed(blocks.layout(labels))
        return tidied if blocks.all_supplied(tidied) else layout
