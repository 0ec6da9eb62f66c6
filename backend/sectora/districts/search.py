"""What metered and isolated searches share: an archive, repair, annealing, and rounds of proof."""

import math
from collections.abc import Iterable
from random import Random

from sectora.districts.blocks import Layout
from sectora.districts.filling import with_a_valve_opened
from sectora.districts.moves import Moves
from sectora.districts.reinforcement import reinforced
from sectora.districts.verifier import Verifier
from sectora.search.annealing import Smosa, minimise
from sectora.search.archive import Archive

ROUNDS = 6  # of annealing, with proofs between them so that failures can still steer the search
_LEAST_ROUND_SHARE = 0.04
_EDGE_BIAS = 1.8  # the bold end of a front is the hardest to find
_STEEP_EDGE_BIAS = 3.0  # and of meters against resilience, it is the only part that is not flat
_REMEMBERED = 300  # former members of the archive, which fill its gaps after the limits tighten
_REPAIR_TEMPERATURE = 0.25  # in units of violation, of which one wrong inlet is 1
_SIZE_DRIFT = 1.5  # a repair refuses a move that multiplies the excess of size by more
_CAUTIOUS = 0.1  # above this caution, the next proof is chosen by safety rather than by spread
_OVERDRAFT = 1.5  # of the budget for proofs, when nothing is proven yet
_MENDING_SHARE = 0.04  # of the search, after each failed proof
_REFILLING_SHARE = 0.02
_MENDED_LAYOUTS = 4
_LEAST_GAIN = 0.003  # of a front's range of resilience: further meters that buy less are not worth a proof
_REOPENINGS, _LINKS_TRIED = 4, 3  # for each of them: links reopened at most, and links tried for each


class Search:
    """The archive holds what passes at the critical instants; `nearest` is the infeasible layout that came closest."""

    def __init__(self, moves: Moves, verifier: Verifier, rng: Random) -> None:
        self.moves = moves
        self.scorer = moves.scorer
        self.verifier = verifier
        self.rng = rng
        self.effort = moves.scorer.effort
        self.archive: Archive[Layout] = Archive()
        self.nearest: Layout | None = None
        self._least_violation = math.inf
        self.nearest_by_count: dict[int, Layout] = {}
        self._past: list[Layout] = []
        self._caution = 0.0
        self._smosa: Smosa[Layout] | None = None

    def offer(self, layout: Layout) -> bool:
        """Put a layout in the archive if it is feasible and no member is as good."""
        scores = self.scorer.score(layout)
        if scores is None or not self.archive.admits(scores) or not self.scorer.holds(layout):
            return False
        self._past.append(layout)
        return self.archive.add(scores, layout)

    def repair(self, layout: Layout, work: float, most_meters: float = math.inf) -> Layout:
        """Anneal towards feasibility, and offer the result."""
        scorer, until = self.scorer, self.effort.searched + work
        if self.moves.reinforcing:
            layout = reinforced(scorer, layout, until + work)

        def neighbour(current: Layout, rng: Random) -> Layout | None:
            moved = self.moves.neighbour(current, rng)
            if moved is None or len(moved.meters) > most_meters:
                return None
            return None if scorer.size_excess(moved) > _SIZE_DRIFT * scorer.size_excess(current) else moved

        layout = minimise(
            layout,
            neighbour,
            scorer.violation,
            self.rng,
            moves=max(int(work / self.effort.solve), 1),
            temperature=_REPAIR_TEMPERATURE,
            enough=lambda least: least == 0 or self.effort.searched > until,
        )
        violation = scorer.violation(layout)
        if violation < self._least_violation:
            self._least_violation = violation
            self.nearest = layout
        if not violation:
            self.offer(layout)
        return layout

    def anneal(self, work: float) -> None:
        """The first call sets the cooling to end with the search's budget."""
        if self._smosa is None:
            bias = _STEEP_EDGE_BIAS if self.scorer.parameters.trades_meters_for_resilience else _EDGE_BIAS
            self._smosa = Smosa(self.moves, self.archive, self.rng, max(self.effort.left(), work, 1e-9), bias)
        self._smosa.run(work)

    def fill_gaps(self) -> None:
        """In a front of meters and resilience."""
        if self.scorer.parameters.trades_meters_for_resilience:
            for layout in with_a_valve_opened(self.scorer, self.archive):
                self._offer_unjudged(layout)

    def work_for_round(self, remaining: int) -> float:
        """An even share of what is left; if the start used it all, still a little for each round."""
        return max(self.effort.left(), _LEAST_ROUND_SHARE * remaining * self.effort.for_search) / remaining

    def _spread(self, count: int) -> list[Layout]:
        """Designs along the archive. Proven ones count, so that a change of the archive does not waste them."""
        is_flat_at_end = self.scorer.parameters.trades_meters_for_resilience
        distinct = self.archive.without_twins(_LEAST_GAIN) if is_flat_at_end else self.archive
        return distinct.spread(count, self.verifier.proven)

    def prove_knee(self, share: float) -> None:
        """Prove the design that is farthest from both ends of the archive."""
        for layout in self._spread(3)[-1:]:
            if self.verifier.verdict(layout) is None and self.effort.proved < share * self.effort.for_proofs:
                self._prove(layout)

    def prove(self, count: int, share: float) -> None:
        """Prove this many designs spread along the archive, within this share of all the work allowed for proofs.

        Each failure turns the choice towards the archive's safe end, and each success back towards its bold one.
        """
        effort, verifier = self.effort, self.verifier
        while effort.proved < share * effort.for_proofs:
            waiting = [each for each in self._spread(count) if not verifier.verdict(each)]
            if not waiting:
                return
            layout = waiting[0]
            if self._caution > _CAUTIOUS:
                ranked = [each for _, each in self.archive]
                wanted = self._caution * (len(ranked) - 1)
                unproven = (rank for rank, each in enumerate(ranked) if not verifier.verdict(each))
                layout = ranked[min(unproven, key=lambda rank: abs(rank - wanted))]
            self._prove(layout)

    def _prove(self, layout: Layout) -> None:
        verifier = self.verifier
        safer = verifier.prove(layout) if verifier.verdict(layout) is None else []
        if verifier.verdict(layout):
            self._caution /= 2
        else:
            self._caution += (1 - self._caution) / 3
            self._rebuild(safer)

    def last_resort(self) -> None:
        """With nothing proven, go over the budget, and try the nearest miss: the search is stricter than the rules."""
        self.prove(1, _OVERDRAFT)
        layout = self.nearest
        if layout and not self.verifier.proven and not self.scorer.size_excess(layout):
            self.verifier.prove(layout)

    def _rebuild(self, more: Iterable[Layout]) -> None:
        """The rules have tightened: score the archive again, with former members to fill its gaps."""
        scorer, verifier, members = self.scorer, self.verifier, self.archive.drain()
        for layout in verifier.proven:
            self.archive.add(scorer.scores(layout), layout)
        until = self.effort.searched + _MENDING_SHARE * self.effort.for_search
        past, self._past = self._past[-_REMEMBERED:], []
        failed = []
        for layout in [*more, *members]:
            if verifier.verdict(layout) is None and not self.offer(layout):
                failed.append(layout)
        for layout in failed[:: max(len(failed) // _MENDED_LAYOUTS, 1)]:
            if self.effort.searched < until and not scorer.isolated and (mended := self._mended(layout)):
                self._offer_unjudged(mended)
        for layout in reversed(past):
            if self.effort.searched < until + _REFILLING_SHARE * self.effort.for_search:
                self._offer_unjudged(layout)
        self.fill_gaps()

    def _offer_unjudged(self, layout: Layout) -> None:
        if self.verifier.verdict(layout) is None:
            self.offer(layout)

    def _mended(self, layout: Layout) -> Layout | None:
        """Reopen the closed links that have most head across them, while that brings the layout nearer feasible."""
        scorer, ends = self.scorer, self.scorer.blocks.territory.network.ends
        layout = layout.closing(layout.closed - scorer.banned)
        for _ in range(_REOPENINGS):
            if not scorer.instants.shortfall(layout):
                return layout
            head = (scorer.instants.state(layout) or scorer.evaluator.baseline.run.peak).head_m
            strained = sorted(layout.closed, key=lambda link: -abs(head[ends[link, 0]] - head[ends[link, 1]]))
            options = [layout.closing(layout.closed - {link}) for link in strained[:_LINKS_TRIED]]
            layout = min(options, key=scorer.instants.shortfall, default=layout)
        return None
