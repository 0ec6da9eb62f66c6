"""The search for metered districts."""

from collections.abc import Iterator

import numpy as np

from sectora.arrays import Ints, Mask
from sectora.design.rules import Fault
from sectora.districts.blocks import Layout
from sectora.districts.closing import closable_links, least_flow_first
from sectora.districts.effort import LAST_LOOK_S
from sectora.districts.partitions import Partition, Partitioner
from sectora.districts.redraw import anneal_boundaries
from sectora.districts.search import ROUNDS, Search
from sectora.messages import Message
from sectora.search.swarm import swarm

# Shares of the search's budget.
_START_SHARE = 0.48  # for greedy starts, which find most of the front; annealing gets the rest
_ONE_START_SHARE = 0.03  # for drawing one more partition
_GREEDY_SHARE = 0.4  # the most for the closures of one
_FIRST_REPAIR_SHARE = 0.15  # while nothing is feasible
_LATER_REPAIR_SHARE = 0.02
_REINFORCING_SHARE = 0.1
_BALANCING_SHARE = 0.06  # for bringing one partition into balance
_PUSH_SHARE = 0.25  # of each round, for reaching fewer meters
# For resilience. Its best partitions are found by trying many, which reach few meters unaided.
_QUICK_START_SHARE, _LIGHT_PUSH_SHARE = 0.015, 0.1
# Shares of the budget for proofs that may be spent by each point. Most is kept for the final front.
_FIRST_PROOF_SHARE, _START_PROOF_SHARE, _ROUND_PROOF_SHARE, _SWARM_PROOF_SHARE = 0.2, 0.25, 0.05, 0.45
_PUSH_TRIES = 6
_BALANCED_SHARE = 0.6  # of the starts, if balance is the objective; the others have shorter boundaries
_BOUNDARY_WORTH = 0.02  # of imbalance, for a boundary of twice the length
_EARLY_PROOFS = 3  # the two ends of the front, and its knee
_SWARM_OVERHEAD_S = 3e-4  # pymoo's own work for each particle
_FEWEST_PARTICLES = 50
_MANY_DESIGNS = 12
"""With proofs for fewer, they are too dear to spend on every round."""


class MeteredSearch:
    """Greedy closures on several partitions, then rounds of annealing and proof. `run` yields each stage's name."""

    def __init__(self, search: Search, partitioner: Partitioner, partition: Partition) -> None:
        self._search = search
        self._partitioner = partitioner
        self._partition = partition
        self._scorer = search.scorer
        self._effort = search.effort

    def run(self) -> Iterator[str]:
        search, scorer, effort = self._search, self._scorer, self._effort
        blocks, parameters = scorer.blocks, scorer.parameters
        is_for_resilience = parameters.trades_meters_for_resilience
        one_start = _QUICK_START_SHARE if is_for_resilience else _ONE_START_SHARE
        push = _LIGHT_PUSH_SHARE if is_for_resilience else _PUSH_SHARE
        scorer.size_tolerance = scorer.size_limits.excess(blocks, self._partition.labels) * 1.001  # against rounding
        first = blocks.layout(self._partition.labels)
        yield Message("districts.placing_valves")
        if search.offer(first) and scorer.evaluator.baseline.safeguards():
            search.prove(1, _FIRST_PROOF_SHARE)  # closures are slow with safeguards, so there is a design meanwhile
        first = self._start(first)
        search.prove(1, _START_PROOF_SHARE)
        if search.verifier.last_faults and not search.moves.reinforcing:
            self._greedy(first)  # the limits have learned what to leave open
        if not search.verifier.proven and search.verifier.verdict(first) is None and not scorer.violation(first):
            search.verifier.prove(first)  # with no valve closed, the water runs as it does today
        if parameters.optimizer == "swarm":
            yield from self._swarm(first)
            return
        while not parameters.fixed_boundaries and effort.searched < _START_SHARE * effort.for_search:
            yield Message("districts.other_boundaries")
            labels = self._partitioner.another(self._partition, scorer.size_limits, search.rng, one_start)
            if parameters.indicator in ("gini", "std") and search.rng.random() < _BALANCED_SHARE:
                labels = self._balanced(labels)
            layout = blocks.layout(labels)
            if not scorer.size_excess(layout):
                self._start(Layout(labels, layout.cut, diameters=first.diameters))
        learned_from: tuple[Fault, ...] = ()
        for remaining in range(ROUNDS, 0, -1):
            yield Message("districts.annealing")
            work = search.work_for_round(remaining)
            self._push(push * work)
            search.anneal((1 - push) * work)
            if remaining % 2:
                search.fill_gaps()
            if remaining == 1 and search.archive and scorer.evaluator.baseline.safeguards():
                self._close_the_rest(search.archive[0][1])
            faults = search.verifier.last_faults
            # A safeguard can refuse designs at any time. The published rules are learned once a round's proofs pass.
            is_learning = faults and (faults is not learned_from or not parameters.no_safeguards)
            learned_from = faults
            if remaining == ROUNDS // 2 + 1 or (remaining > 1 and is_learning and effort.designs >= _MANY_DESIGNS):
                self._prove_early(_START_PROOF_SHARE + _ROUND_PROOF_SHARE * (ROUNDS + 1 - remaining))

    def _prove_early(self, share: float) -> None:
        """Prove the knee of the front while a failure can still steer the search; once one has, its ends too."""
        search = self._search
        search.prove_knee(share)
        if search.verifier.last_faults:
            search.prove(_EARLY_PROOFS, share)

    def _balanced(self, labels: Ints) -> Ints:
        """Move boundaries towards balance before any valve is closed, while a move needs no hydraulics."""
        scorer, effort = self._scorer, self._effort
        first_cut = max(len(scorer.blocks.layout(labels).cut), 1)

        def energy(layout: Layout) -> float:
            length = _BOUNDARY_WORTH * len(layout.cut) / first_cut
            return scorer.indicator(layout) + length + scorer.size_excess(layout)

        moves = effort.moves_in(_BALANCING_SHARE)
        effort.searched += moves * effort.move
        return anneal_boundaries(scorer.blocks, labels, energy, self._search.rng, moves, _BOUNDARY_WORTH)

    def _start(self, layout: Layout) -> Layout:
        """Close greedily, and repair if that finds nothing feasible. Returns the open layout, reinforced if need be."""
        search, scorer, effort = self._search, self._scorer, self._effort
        may_reinforce = scorer.parameters.indicator == "cost"
        if may_reinforce and scorer.instants.shortfall(layout):
            search.moves.reinforcing = True
            layout = search.repair(layout, _FIRST_REPAIR_SHARE * effort.for_search).closing(frozenset())
        search.offer(layout)
        closed = self._greedy(layout)
        if scorer.violation(closed):
            search.repair(closed, (_LATER_REPAIR_SHARE if search.archive else _FIRST_REPAIR_SHARE) * effort.for_search)
        if may_reinforce and not search.archive and search.nearest is not None:
            search.moves.reinforcing = True
            search.repair(search.nearest, _REINFORCING_SHARE * effort.for_search)
        return layout

    def _greedy(self, layout: Layout) -> Layout:
        scorer, effort = self._scorer, self._effort
        links, costs = closable_links(scorer, layout.closing(frozenset())), scorer.evaluator.costs

        def worth(link: int) -> float:
            return max(costs.meter[link] - costs.valve[link], 1e-9) if scorer.parameters.indicator == "cost" else 1.0

        best = layout
        until = effort.searched + _GREEDY_SHARE * effort.for_search
        for closed in least_flow_first(scorer, layout, links, worth, until):
            best = layout.closing(closed)
            self._search.offer(best)
        return best

    def _close_the_rest(self, layout: Layout) -> None:
        """Safeguards make each closure dear, so the budget may have ended before every metered link was tried."""
        scorer, probing = self._scorer, self._scorer.instants.probing
        until = probing.spent + LAST_LOOK_S
        for link in closable_links(scorer, layout):
            if probing.spent > until:
                return
            closed = layout.closing(layout.closed | {link})
            if not scorer.is_supplied(closed) or not scorer.holds(closed):
                continue
            if probing.passes_sweep(closed):
                self._search.offer(closed)
                layout = closed

    def _push(self, work: float) -> None:
        """Reach for fewer meters than the archive has: close one more, and repair."""
        search, scorer, effort = self._search, self._scorer, self._effort
        until = effort.searched + work
        while effort.searched < until:
            effort.searched += effort.move
            if not search.archive:
                if search.nearest is not None:
                    search.repair(search.nearest, work)
                return
            base = search.archive[0][1]
            state = scorer.instants.state(base)
            tries = (search.moves.one_closed(base, state, search.rng) for _ in range(_PUSH_TRIES) if state)
            options = [each for each in tries if each and scorer.is_supplied(each)]
            if not options:
                return
            start = min(options, key=scorer.violation)
            search.repair(start, min(work / 2, until - effort.searched), most_meters=len(base.meters) - 1)

    def _swarm(self, layout: Layout) -> Iterator[str]:
        """The published way: one yes or no for each boundary pipe, on fixed boundaries."""
        search, scorer, effort = self._search, self._scorer, self._effort
        links = np.array(closable_links(scorer, layout.closing(frozenset())), np.intp)

        def value(decisions: Mask) -> tuple[float, float]:
            trial = layout.closing(frozenset(links[decisions].tolist()))
            effort.searched += effort.move
            if violation := scorer.violation(trial):
                return len(trial.meters), violation
            search.offer(trial)
            return scorer.indicator(trial) + (0 if scorer.parameters.indicator == "cost" else len(trial.meters)), 0

        for remaining in (3, 2, 1) if len(links) else ():
            yield Message("districts.swarming")
            evaluations = int(effort.left() / remaining / (2 * effort.solve + _SWARM_OVERHEAD_S)) + _FEWEST_PARTICLES
            swarm(len(links), value, evaluations=evaluations, seed=search.rng.randrange(2**31))
            search.prove(3, _SWARM_PROOF_SHARE)
