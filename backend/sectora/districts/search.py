"""What metered and isolated searches share: an archive, repair, annealing, and rounds of proof."""

import math
from collections.abc import Iterable
from random import Random

from sectora.districts.blocks import Layout
from sectora.districts.moves import Districting
from sectora.districts.proving import Prover
from sectora.districts.reinforcement import reinforced
from sectora.search.annealing import Smosa, minimise
from sectora.search.archive import Archive

_REMEMBERED = 300


class Search:
    """The archive holds what passes the screen; `nearest` is the infeasible layout that came closest."""

    def __init__(self, problem: Districting, prover: Prover, rng: Random) -> None:
        self.problem, self.rules, self.prover, self.rng = problem, problem.rules, prover, rng
        self.effort = problem.rules.effort
        self.archive: Archive[Layout] = Archive()
        self.nearest: tuple[float, Layout | None] = math.inf, None
        self._past: list[Layout] = []
        self._caution = 0.0
        self._smosa: Smosa[Layout] | None = None

    def offer(self, layout: Layout) -> bool:
        """Put a layout in the archive if it is feasible and no member is as good."""
        scores = self.rules.score(layout)
        if scores is None or not self.archive.admits(scores) or not self.rules.holds(layout):
            return False
        self._past.append(layout)
        return self.archive.add(scores, layout)

    def repair(self, layout: Layout, work: float, most_meters: float = math.inf) -> Layout:
        """Anneal towards feasibility, and offer the result."""
        rules, until = self.rules, self.effort.searched + work
        if self.problem.reinforcing:
            layout = reinforced(rules, layout, until + work)

        def neighbour(current: Layout, rng: Random) -> Layout | None:
            moved = self.problem.neighbour(current, rng)
            if (
                moved is None
                or len(moved.meters) > most_meters
                or rules.misshapen(moved) > 1.5 * rules.misshapen(current)
            ):
                return None
            return moved

        layout = minimise(
            layout,
            neighbour,
            rules.violation,
            self.rng,
            moves=max(int(work / self.effort.solve), 1),
            temperature=0.25,
            enough=lambda least: least == 0 or self.effort.searched > until,
        )
        violation = rules.violation(layout)
        if violation < self.nearest[0]:
            self.nearest = violation, layout
        if not violation:
            self.offer(layout)
        return layout

    def anneal(self, work: float) -> None:
        """The first call sets the cooling to end with the search's budget."""
        self._smosa = self._smosa or Smosa(self.problem, self.archive, self.rng, max(self.effort.left(), work, 1e-9))
        self._smosa.run(work)

    def prove(self, count: int, share: float) -> None:
        """Prove this many designs spread along the archive, within this share of all the work allowed for proofs.

        Each failure turns the choice towards the archive's safe end, and each success back towards its bold one.
        """
        effort, prover = self.effort, self.prover
        while effort.proved < share * effort.for_proofs:
            waiting = [each for each in self.archive.spread(count) if not prover.verdict(each)]
            if not waiting:
                return
            layout = waiting[0]
            if self._caution > 0.1:
                ranked = [each for _, each in self.archive]
                wanted = self._caution * (len(ranked) - 1)
                unproven = (rank for rank, each in enumerate(ranked) if not prover.verdict(each))
                layout = ranked[min(unproven, key=lambda rank: abs(rank - wanted))]
            safer = prover.prove(layout) if prover.verdict(layout) is None else []
            if prover.verdict(layout):
                self._caution /= 2
            else:
                self._caution += (1 - self._caution) / 3
                self._rebuild(safer)

    def last_resort(self) -> None:
        """With nothing proven, go over the budget, and try the nearest miss: the screen is stricter than the rules."""
        self.prove(1, 1.5)
        layout = self.nearest[1]
        if layout and not self.prover.reports and not self.rules.misshapen(layout):
            self.prover.prove(layout)

    def _rebuild(self, more: Iterable[Layout]) -> None:
        """The rules have tightened: screen the archive again, with former members to fill its gaps."""
        rules, prover, members = self.rules, self.prover, self.archive.drain()
        for layout in prover.proven:
            self.archive.add(rules.scores(layout), layout)
        until = self.effort.searched + 0.04 * self.effort.for_search
        past, self._past = self._past[-_REMEMBERED:], []
        failed = []
        for layout in [*more, *members]:
            if prover.verdict(layout) is None and not self.offer(layout):
                failed.append(layout)
        for layout in failed[:: max(len(failed) // 4, 1)]:
            if self.effort.searched < until and not rules.isolated and (mended := self._mended(layout)):
                self._offer_unjudged(mended)
        for layout in reversed(past):
            if self.effort.searched < until + 0.02 * self.effort.for_search:
                self._offer_unjudged(layout)

    def _offer_unjudged(self, layout: Layout) -> None:
        if self.prover.verdict(layout) is None:
            self.offer(layout)

    def _mended(self, layout: Layout) -> Layout | None:
        """Reopen the closed links that have most head across them, while that brings the layout nearer feasible."""
        rules, ends = self.rules, self.rules.blocks.territory.network.ends
        layout = layout.closing(layout.closed - rules.banned)
        for _ in range(4):
            if not rules.screen.shortfall(layout):
                return layout
            head = (rules.screen.state(layout) or rules.evaluator.baseline.run.peak).head_m
            strained = sorted(layout.closed, key=lambda link: -abs(head[ends[link, 0]] - head[ends[link, 1]]))[:3]
            options = [layout.closing(layout.closed - {link}) for link in strained]
            layout = min(options, key=rules.screen.shortfall, default=layout)
        return None
