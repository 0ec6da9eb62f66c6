"""Simulated annealing, on several objectives (SMOSA) or on one."""

import math
from collections.abc import Callable
from random import Random
from statistics import median
from typing import Generic, Protocol, TypeVar

from sectora.search.archive import Archive, Scores

S = TypeVar("S")

_SAMPLED_MOVES = 40  # enough for a median change, which sets the first temperatures
_TOTAL_COOLING = 0.02  # the last temperature over the first; lower ends greedier
_FIRST_LEVEL_MOVES = 100  # one walk from the archive; longer walks go further, and start from fewer members
_LEVEL_GROWTH = 1.002  # of a walk's length, from one level to the next
_MAX_LEVEL_MOVES = 400


class AnnealingProblem(Protocol[S]):
    """What is searched. Scoring has two steps, so that the costly checks run only for states that would be kept."""

    def neighbour(self, state: S, rng: Random) -> S | None:
        """A random move; None when the one drawn cannot be made."""

    def is_promising(self, state: S, moved: S, rng: Random) -> bool:
        """Whether a move is worth scoring."""

    def record(self, *, taken: bool) -> None:
        """Is told what became of the last move that was."""

    def score(self, state: S) -> Scores | None:
        """None when the state is plainly infeasible."""

    def holds(self, state: S, *, surely: bool) -> bool:
        """Whether a scored state is feasible. A good guess will do for one that is only passed through."""

    @property
    def spent(self) -> float:
        """The work done so far, in units of the problem's choosing. Every move adds some."""


class Smosa(Generic[S]):
    """Multi-objective annealing around an archive of non-dominated states.

    A move that enters the archive is always taken; any other with probability exp(-Δ/T), multiplied over the
    objectives that it worsens. Each objective's first temperature is half the median change of sampled moves. Each
    level walks M moves from a member of the archive, favouring those best on the first objective; then M grows, and T
    falls geometrically with the work spent, so that cooling ends when the budget does.
    """

    def __init__(
        self, problem: AnnealingProblem[S], archive: Archive[S], rng: Random, budget: float, edge_bias: float = 1.0
    ) -> None:
        """`edge_bias` is a power of a uniform draw: above 1, walks start more often from the first members."""
        self._edge_bias = edge_bias
        self._problem = problem
        self._archive = archive
        self._rng = rng
        self._budget = budget
        self._first_temperatures: Scores = ()
        self._moves = float(_FIRST_LEVEL_MOVES)
        self._used = 0.0

    def run(self, work: float) -> None:
        """Spend this much more of the budget. The archive may be changed between calls."""
        problem = self._problem
        begun = problem.spent
        if self._archive and not self._first_temperatures:
            self._first_temperatures = self._sample_temperatures(begun + work / 4)
        while self._archive and problem.spent - begun < work:
            cooled = _TOTAL_COOLING ** min((self._used + problem.spent - begun) / self._budget, 1)
            self._walk([first * cooled for first in self._first_temperatures], begun + work)
            self._moves = min(self._moves * _LEVEL_GROWTH, _MAX_LEVEL_MOVES)
        self._used += work

    def _base(self) -> tuple[Scores, S]:
        return self._archive[int(self._rng.random() ** self._edge_bias * len(self._archive))]

    def _sample_temperatures(self, until: float) -> Scores:
        changes: list[list[float]] = [[] for _ in self._archive[0][0]]
        for _ in range(10 * _SAMPLED_MOVES):
            if len(changes[-1]) >= _SAMPLED_MOVES or self._problem.spent > until:
                break
            scores, state = self._base()
            moved = self._problem.neighbour(state, self._rng)
            if moved is not None and (after := self._problem.score(moved)):
                for seen, old, new in zip(changes, scores, after, strict=True):
                    if new != old:
                        seen.append(abs(new - old))
        return tuple(median(seen) / 2 if seen else 1e-12 for seen in changes)

    def _walk(self, temperatures: list[float], until: float) -> None:
        problem, rng = self._problem, self._rng
        scores, state = self._base()
        for _ in range(int(self._moves)):
            if problem.spent >= until:
                return
            moved = problem.neighbour(state, rng)
            if moved is None or not problem.is_promising(state, moved, rng):
                continue
            after = problem.score(moved)
            if after is not None and self._takes(scores, after, moved, temperatures):
                scores, state = after, moved
            problem.record(taken=state is moved)

    def _takes(self, before: Scores, after: Scores, moved: S, temperatures: list[float]) -> bool:
        """Whether the walk goes on from a move, which enters the archive if it can."""
        harm = sum(max(new - old, 0) / t for old, new, t in zip(before, after, temperatures, strict=True))
        admitted = self._archive.admits(after)
        if not ((admitted or self._rng.random() < math.exp(-harm)) and self._problem.holds(moved, surely=admitted)):
            return False
        if admitted:
            self._archive.add(after, moved)
        return True


def minimise(
    start: S,
    neighbour: Callable[[S, Random], S | None],
    energy: Callable[[S], float],
    rng: Random,
    *,
    moves: int,
    temperature: float,
    enough: Callable[[float], bool] = lambda _: False,
) -> S:
    """The best state met in so many moves, or the first whose energy is `enough`."""
    best = state = start
    least = current = energy(start)
    for move in range(moves):
        if enough(least):
            break
        moved = neighbour(state, rng)
        if moved is None:
            continue
        after = energy(moved)
        if after <= current or after - current < temperature * _TOTAL_COOLING ** (move / moves) * rng.expovariate(1):
            state, current = moved, after
            if after < least:
                best, least = moved, after
    return best
