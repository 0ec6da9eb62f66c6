"""The search for metered districts."""

import math
from collections.abc import Iterator

import numpy as np

from sectora.arrays import Mask
from sectora.districts.blocks import Layout
from sectora.districts.partitions import Partition, Partitioner
from sectora.districts.search import Search
from sectora.search.greedy import lazy_greedy
from sectora.search.swarm import swarm

_START_SHARE = 0.48
_ONE_START_SHARE = 0.03
_GREEDY_SHARE = 0.4
_ROUNDS = 6
_MANY_DESIGNS = 12
"""With proofs for fewer, they are too dear to spend on every round."""


class MeteredSearch:
    """Greedy closures on several partitions, then rounds of annealing and proof. `run` yields each stage's name."""

    def __init__(self, search: Search, partitioner: Partitioner, partition: Partition) -> None:
        self._search, self._partitioner, self._partition = search, partitioner, partition
        self._rules, self._effort = search.rules, search.effort

    def run(self) -> Iterator[str]:
        search, rules, effort = self._search, self._rules, self._effort
        blocks, parameters = rules.blocks, rules.parameters
        rules.tolerated = rules.shape.excess(blocks, self._partition.labels) * 1.001
        first = blocks.layout(self._partition.labels)
        yield "Placing valves"
        if search.offer(first):
            search.prove(1, 0.2)
        first = self._start(first)
        search.prove(3, 0.25)
        if parameters.optimizer == "swarm":
            yield from self._swarm(first)
            return
        while not parameters.fixed_boundaries and effort.searched < _START_SHARE * effort.for_search:
            yield "Trying other boundaries"
            labels = self._partitioner.another(self._partition, rules.shape, search.rng, _ONE_START_SHARE)
            layout = blocks.layout(labels)
            if not rules.misshapen(layout):
                self._start(Layout(labels, layout.cut, diameters=first.diameters))
        for remaining in range(_ROUNDS, 0, -1):
            yield "Annealing"
            work = max(effort.left(), 0.04 * remaining * effort.for_search) / remaining
            self._push(0.25 * work)
            search.anneal(0.75 * work)
            if remaining == _ROUNDS // 2 + 1 or (remaining > 1 and effort.designs >= _MANY_DESIGNS):
                search.prove(2 if remaining % 2 else 3, 0.25 + 0.05 * (_ROUNDS + 1 - remaining))

    def _start(self, layout: Layout) -> Layout:
        """Close greedily, and repair if that finds nothing feasible. Returns the open layout, reinforced if need be."""
        search, rules, effort = self._search, self._rules, self._effort
        may_reinforce = rules.parameters.objective == "cost"
        if may_reinforce and rules.screen.shortfall(layout):
            search.problem.reinforcing = True
            layout = search.repair(layout, 0.15 * effort.for_search).closing(frozenset())
        search.offer(layout)
        closed = self._greedy(layout)
        if rules.violation(closed):
            search.repair(closed, (0.02 if search.archive else 0.15) * effort.for_search)
        if may_reinforce and not search.archive and search.nearest[1] is not None:
            search.problem.reinforcing = True
            search.repair(search.nearest[1], 0.1 * effort.for_search)
        return layout

    def _closable(self, layout: Layout) -> list[int]:
        """Least flow first."""
        rules = self._rules
        closable, flow = rules.blocks.territory.closable, rules.evaluator.baseline.run.max_flow.value
        return sorted((link for link in layout.cut - rules.banned if closable[link]), key=lambda k: (flow[k], k))

    def _greedy(self, layout: Layout) -> Layout:
        rules, effort, screen = self._rules, self._effort, self._rules.screen
        links, costs = self._closable(layout), rules.evaluator.costs
        work = _GREEDY_SHARE * effort.for_search
        until = effort.searched + work

        def value(closed: frozenset[int]) -> float | None:
            trial = layout.closing(closed)
            if effort.searched > until or not rules.sound(trial) or screen.peak_shortfall(trial):
                return None
            return screen.loss(trial)

        def worth(link: int) -> float:
            return max(costs.meter[link] - costs.valve[link], 1e-9) if rules.parameters.objective == "cost" else 1.0

        best = layout
        batch = math.ceil(7 * len(links) * effort.solve / work) or 1
        for closed in lazy_greedy(
            links, value, lambda closed: not screen.shortfall(layout.closing(closed)), worth=worth, batch=batch
        ):
            best = layout.closing(closed)
            self._search.offer(best)
        return best

    def _push(self, work: float) -> None:
        """Reach for fewer meters than the archive has: close one more, and repair."""
        search, rules, effort = self._search, self._rules, self._effort
        until = effort.searched + work
        while effort.searched < until:
            effort.searched += effort.move
            if not search.archive:
                if search.nearest[1] is not None:
                    search.repair(search.nearest[1], work)
                return
            base = search.archive[0][1]
            state, most = rules.screen.state(base), len(base.meters) - 1
            tries = (search.problem.one_closed(base, state, search.rng) for _ in range(6) if state)
            options = [each for each in tries if each and rules.sound(each)]
            if not options:
                return
            start = min(options, key=rules.violation)
            search.repair(start, min(work / 2, until - effort.searched), most)

    def _swarm(self, layout: Layout) -> Iterator[str]:
        """The published way: one yes or no for each boundary pipe, on fixed boundaries."""
        search, rules, effort = self._search, self._rules, self._effort
        links = np.array(self._closable(layout), np.intp)

        def value(decisions: Mask) -> tuple[float, float]:
            trial = layout.closing(frozenset(links[decisions].tolist()))
            effort.searched += effort.move
            if violation := rules.violation(trial):
                return len(trial.meters), violation
            search.offer(trial)
            return rules.indicator(trial) + (0 if rules.parameters.objective == "cost" else len(trial.meters)), 0

        for remaining in (3, 2, 1) if len(links) else ():
            yield "Swarming"
            evaluations = int(effort.left() / remaining / (2 * effort.solve + 3e-4)) + 50
            swarm(len(links), value, evaluations=evaluations, seed=search.rng.randrange(2**31))
            search.prove(3, 0.45)
