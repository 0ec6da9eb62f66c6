"""One chain of the districts study: its search for one number of districts, or for each of a range in turn."""

from collections.abc import Callable
from contextlib import ExitStack
from random import Random

import numpy as np

from sectora.arrays import Ints
from sectora.design.measuring_report import DistrictRange
from sectora.design.report import Communities
from sectora.districts.blocks import Blocks
from sectora.districts.critical_instants import CriticalInstants
from sectora.districts.effort import CITY_LINKS, Budget, count_chains, count_trials, search_share
from sectora.districts.evaluator import DistrictEvaluator
from sectora.districts.held_back import held_back
from sectora.districts.infeasibility import explain, size_warning
from sectora.districts.isolated import IsolatedSearch, first_partition
from sectora.districts.layout_numbering import Numbering
from sectora.districts.metered import MeteredSearch
from sectora.districts.moves import Moves
from sectora.districts.parameters import DistrictParameters
from sectora.districts.partitions import Partition, Partitioner
from sectora.districts.probing import Probing
from sectora.districts.readable import search_drawing
from sectora.districts.readable_layouts import Drafter
from sectora.districts.scoring import Scorer
from sectora.districts.search import Search
from sectora.districts.territory import Territory
from sectora.districts.verifier import Verifier
from sectora.districts.weights import link_weights
from sectora.errors import NoValidDesignError
from sectora.hydraulics.engine import Engine
from sectora.messages import Message
from sectora.study import Context

_FIRST_PARTITION_SHARE = 0.1  # the most of the search that it is charged: a hard one must not starve what follows
_DRAWING_SHARE = 0.6  # of the search for one count; closing valves takes what it needs
_READING_WORTHS = (8.0, 8.0, 1.5)
"""By turns along the range: the meters that it is worth to read one district. The last gives the cheap designs."""
_TRUNK_FED_TRIES = (1.0, 1.3, 1.7, 2.2)  # times the count, since districts that cannot be parted are joined


class Chain:
    """What is learned of the hydraulics for one number of districts serves the next."""

    def __init__(self, context: Context[DistrictParameters, DistrictEvaluator], stack: ExitStack) -> None:
        self._context = context
        self._parameters = parameters = context.parameters
        self._evaluator = context.evaluator
        baseline = context.baseline
        self._links = len(baseline.network.link_ids)
        self._effort = effort = Budget(self._links, len(baseline.run.instants), parameters.effort)
        effort.for_search *= search_share(parameters)
        self._weights = link_weights(baseline, parameters.weight)
        self._rng = Random(f"{parameters.seed}/{context.index}")
        self._banned: set[int] = set()
        engine = stack.enter_context(Engine(baseline.network, baseline.demand_factor))
        relieves = parameters.seeks_readable and self._links > CITY_LINKS
        probing = Probing(stack.enter_context(baseline.probes()), effort, relieves=relieves)
        isolated = parameters.mode == "isolated"
        self._instants = CriticalInstants(baseline, engine, effort, probing, lenient_on_tanks=isolated)
        effort.searched = 0.0

    def _search_on(self, blocks: Blocks, labels: Ints) -> Search:
        scorer = Scorer(self._parameters, self._evaluator, blocks, self._instants, self._effort, self._banned)
        return Search(Moves(scorer), Verifier(scorer, Numbering(blocks, labels), self._context.offer), self._rng)

    def _first_partition(self, partitioner: Partitioner, territory: Territory) -> Partition:
        shared_rng = Random(self._parameters.seed)  # every chain draws the same one, to number districts by
        if self._parameters.mode == "isolated":
            run = self._context.baseline.run
            partition = first_partition(run, territory, self._parameters, self._weights, shared_rng)
        else:
            partition = partitioner.first(territory, shared_rng)
        self._effort.searched = min(self._effort.searched, _FIRST_PARTITION_SHARE * self._effort.for_search)
        return partition

    def _anneal(self, partitioner: Partitioner, partition: Partition, on_stage: Callable[[str], None]) -> Search:
        search = self._search_on(partition.blocks, partition.labels)
        isolated = self._parameters.mode == "isolated"
        plan = IsolatedSearch(search, partition) if isolated else MeteredSearch(search, partitioner, partition)
        for stage in plan.run():
            on_stage(stage)
        on_stage(Message("districts.proving"))
        search.prove(self._effort.designs, 1.0)
        if not search.verifier.proven:
            search.last_resort()
        return search

    def search_one_count(self) -> None:
        context, effort, result = self._context, self._effort, self._context.result
        partitioner = Partitioner(self._parameters, self._evaluator, self._weights, effort)
        partition = self._first_partition(partitioner, self._evaluator.territory)
        blocks = partition.blocks
        if self._parameters.mode == "metered" and not self._parameters.size_target:
            result.parameters["districts"] = blocks.territory.count
        result.communities = Communities(
            count=len(set(partition.communities[blocks.first_free :].tolist())),
            modularity=partition.modularity,
            cut_links=len(blocks.layout(partition.communities).cut),
        )
        context.progress(0.04, publish=True)
        search = self._anneal(
            partitioner, partition, lambda stage: context.progress(0.04 + 0.95 * effort.share_spent(), stage)
        )
        if search.verifier.proven:
            context.warn(size_warning(search.scorer, partition))
            result.held_back = held_back(search)
        else:
            result.obstacle = explain(search)

    def explore(self, counts: DistrictRange) -> None:
        """Try this chain's share of the counts, which are spread evenly on a logarithmic scale."""
        context, level = self._context, self._parameters.effort
        chains = count_chains(self._links, level)
        spread = np.geomspace(counts.low, counts.high, count_trials(self._links, level)).round().astype(int).tolist()
        trials = list(enumerate(spread))[context.index :: chains]
        if not self._parameters.seeks_readable:
            trials = list(enumerate(list(dict.fromkeys(spread))[context.index :: chains] or [counts.high]))
        self._effort.divide(len(trials))
        drafter = Drafter(self._parameters, self._evaluator, self._evaluator.territory, self._weights)
        context.progress(0.04, publish=True)
        for done, (rank, count) in enumerate(trials):
            context.progress(0.04 + 0.95 * done / len(trials), Message("districts.trying_count", count=count))
            self._effort.searched = self._effort.proved = 0.0
            try:
                if self._parameters.seeks_readable:
                    search = self._readable(drafter, count, counts, _READING_WORTHS[rank % len(_READING_WORTHS)])
                else:
                    search = self._annealed_at(count)
            except NoValidDesignError as error:
                context.result.obstacle = context.result.obstacle or str(error)
                continue
            if not (context.index or done) and (held := held_back(search)):
                count = search.scorer.count(search.verifier.proven[0])
                context.result.held_back = Message("districts.held_back_at", count=count, held=held)
        if not (context.result.designs or self._parameters.asks_for_counts or self._parameters.trunk_fed):
            self.search_one_count()  # which adapts the count to the network, or says why it cannot

    def _annealed_at(self, count: int) -> Search:
        """The search for a given objective, on one count of a range."""
        parameters = self._parameters.model_copy(update={"districts": count})
        partitioner = Partitioner(parameters, self._evaluator, self._weights, self._effort)
        partition = self._first_partition(partitioner, self._evaluator.territory.in_districts(count))
        search = self._anneal(partitioner, partition, lambda _: self._context.progress())
        if not search.verifier.proven:
            raise NoValidDesignError(explain(search))
        return search

    def _readable(self, drafter: Drafter, count: int, counts: DistrictRange, worth: float) -> Search:
        tries = _TRUNK_FED_TRIES if self._parameters.trunk_fed else (1.0,)
        obstacle: str = Message("districts.no_room", count=count)
        for times in tries:
            most = round(times * counts.high)
            drawing = drafter.draw(round(times * count), most, worth, self._rng, self._effort, _DRAWING_SHARE)
            if drawing is None or (drawing.has_token_district and not self._parameters.asks_for_counts):
                continue
            search = self._search_on(drawing.blocks, drawing.labels)
            search.scorer.counts = range(counts.low if self._parameters.asks_for_counts else 2, counts.high + 1)
            search.nearest = layout = drawing.blocks.layout(drawing.labels)
            self._context.progress()
            search_drawing(search, layout, with_gentle=self._effort.designs > 1)
            if search.verifier.proven:
                return search
            obstacle = (
                Message("districts.not_trunk_fed", count=count) if self._parameters.trunk_fed else explain(search)
            )
        raise NoValidDesignError(obstacle)
