"""Choosing the next move by gain for the money: screened by estimate, and confirmed by EPANET."""

from dataclasses import dataclass, replace

import numpy as np

from sectora.arrays import Floats
from sectora.renewal.bench import Bench, Solved, states
from sectora.renewal.catalogue import Catalogue, Works
from sectora.renewal.goals import Goal
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.screening import Move, Screen

_TRIES = {"quick": 5, "standard": 10, "thorough": 40}
_OPTIMISM = {"quick": 1.0, "standard": 1.1, "thorough": 1.5}
_SHORTLIST = 150
_MOST_STALE, _MOST_SCREENS = 25, 8
_CITY_LINKS, _STALE_IN_A_CITY = 5000, 3  # there a solve is dear, and one move changes little for most others
_MISJUDGED, _FORGIVEN = 0.5, 0.1
_SITE_M = 10  # opening a street is ranked as this much pipe, lest the shortest stubs always come first
_STRIDE = 0.004  # of the cost of renewing the whole network
_LEAP = 0.2  # a move that costs more than a stride loses this power of the excess, so that stopping points lie close
_PAYS_FOR_ITSELF = 1e30
_NOISE = 1e-6
_SLACK_M = 1e-4


@dataclass(frozen=True)
class _Confirmed:
    move: Move
    works: Works
    solved: list[Solved]


class Climber:
    """Starts from `stand_at`, and goes on with each `advance`. Choices depend on the seed alone."""

    def __init__(self, bench: Bench, catalogue: Catalogue, goal: Goal, parameters: RenewalParameters) -> None:
        self.catalogue, self.goal, self._bench, self._parameters = catalogue, goal, bench, parameters
        self._rng = np.random.default_rng(parameters.seed)
        self._site = _SITE_M * float(np.median(catalogue.per_metre(catalogue.sizes_mm)))
        self._stride = _STRIDE * catalogue.cost(dict(enumerate(catalogue.network.diameter_mm.tolist())))
        self._city = len(catalogue.eligible) > _CITY_LINKS and parameters.effort != "thorough"
        self.works: Works = {}
        self._solved: list[Solved] | None = None
        self._queue: list[Move] = []
        self._stale, self._money, self._trust = 0, np.inf, np.ones(len(catalogue.eligible))

    def stand_at(self, works: Works) -> None:
        self._queue = self._queue if works is self.works else []
        self.works, self._solved = works, self._bench.solve(works)

    @property
    def room(self) -> float:
        return self.goal.room(states(self._solved)) if self._solved else np.inf

    def screen(self) -> tuple[Screen, Solved] | None:
        """At the instant with most to gain."""
        if not self._solved:
            return None
        solved = max(self._solved, key=lambda each: self.goal.room([each.state]))
        return Screen(self.catalogue, self.works, solved, self._rng), solved

    def advance(self, budget: float, *, hasty: bool = False) -> Move | None:
        """Make the best move that keeps within the budget, if any gains. Haste reuses estimates."""
        self._money = budget - self.catalogue.cost(self.works)
        lasts = max(min(len(self.works) // 20, _MOST_STALE) * hasty, _STALE_IN_A_CITY * self._city)
        best = self._confirm() if self._stale < lasts else None
        for _ in range(_MOST_SCREENS):
            if best or not self.room or not (screened := self.screen()):
                break
            gradient, self._stale = self.goal.gradient(screened[1].state), 0
            self._queue = screened[0].moves(gradient, self._rank, self._trust, _SHORTLIST)
            if not self._queue:
                break
            best = self._confirm()
        if best is None:
            return None
        self._trust += _FORGIVEN * (1 - self._trust)
        taken = set(best.move.links)
        self._queue = sorted((move for move in self._queue if taken.isdisjoint(move.links)), key=lambda m: -m.merit)
        self.works, self._solved, self._stale = best.works, best.solved, self._stale + 1
        return best.move

    def _rank(self, gain: Floats, cost: Floats, repairs: Floats) -> Floats:
        """A pipe whose avoided repairs outweigh its cost comes first, whatever it gains."""
        outlay, saved = cost.clip(0) + self._site, repairs * self._parameters.horizon
        merit = np.where(gain > _NOISE, np.minimum(gain, self.room) / (outlay - saved).clip(0.05 * outlay), 0)
        merit /= (outlay / self._stride).clip(1) ** _LEAP
        return np.where(cost > self._money, 0, np.where(saved >= outlay, _PAYS_FOR_ITSELF * saved / outlay, merit))

    def _keeps_pressure(self, solved: list[Solved]) -> bool:
        """A wider pipe can starve its neighbours. Lowered sources are set anew after the move, and make up for that."""
        baseline = self._bench.baseline
        floor = baseline.limits().min_pressure_m + baseline.run.elevation_m
        return self._parameters.lower_sources or all(
            (after.state.head_m >= np.minimum(floor, before.state.head_m - _SLACK_M)).all()
            for before, after in zip(self._solved or [], solved, strict=True)
        )

    def _confirm(self) -> _Confirmed | None:
        """Solve for the best-looking moves until none that is left looks better than the best that was solved for."""
        effort, best, tried = "quick" if self._city else self._parameters.effort, None, list[Move]()
        while self._queue and len(tried) < _TRIES[effort]:
            optimism = 1 if self._queue[0].merit >= _PAYS_FOR_ITSELF else _OPTIMISM[effort]
            if best and best.move.merit >= self._queue[0].merit * optimism:
                break
            move = self._queue.pop(0)
            if self.catalogue.cost(move.after(self.works)) - self.catalogue.cost(self.works) > self._money:
                continue
            found = self._try(move)
            tried.append(found.move if found else replace(move, merit=0))
            if found and found.move.merit > (best.move.merit if best else 0):
                best = found
            if tried[-1].merit < _MISJUDGED * move.merit:
                self._doubt(move, tried[-1].merit / move.merit)
        self._queue += [move for move in tried if move.merit]
        return best

    def _try(self, move: Move) -> _Confirmed | None:
        catalogue, before, works = self.catalogue, self.works, move.after(self.works)
        solved = self._bench.solve(works)
        if not (solved and self._solved and self._keeps_pressure(solved)):
            return None
        gain = self.goal.score(states(solved)) - self.goal.score(states(self._solved))
        cost, repairs = (figure(works) - figure(before) for figure in (catalogue.cost, catalogue.repairs_avoided))
        merit = self._rank(*np.array([[gain], [cost], [repairs]]))[0]
        return _Confirmed(replace(move, merit=float(merit)), works, solved)

    def _doubt(self, move: Move, share: float) -> None:
        """Its estimate was far too high, and so will be those of the many moves that share its pipes."""
        links = set(move.links)
        self._trust[list(links)] *= share
        doubted = (
            each if links.isdisjoint(each.links) else replace(each, merit=each.merit * share) for each in self._queue
        )
        self._queue = sorted((each for each in doubted if each.merit), key=lambda each: -each.merit)
