"""Passing over the moves that are seldom taken, before their hydraulics are solved.

Most moves close a link that carries too much, and the annealer refuses them. How much is too much depends on the
network and falls with the temperature, so it is learned from the moves that were solved.
"""

import math
from random import Random

from sectora.districts.blocks import Layout
from sectora.hydraulics.engine import State

_CLASSES_A_DECADE = 2  # of the square of the flow that a move stops
_LEAST_SQUARE = 1e-6  # in (L/s)²: a move that stops no more is as one that stops nothing
_MEMORY = 30  # moves of a class over which the share taken is averaged
_WORTHWHILE = 0.3  # a class of which this share is taken is always solved
_LEAST_SOLVED = 0.04  # of any class, so that one which has begun to pay is noticed

_Class = tuple[int, int]


class MoveScreen:
    """Moves are classed by the change in the number of meters, and by the flow that they stop."""

    def __init__(self) -> None:
        self._taken: dict[_Class, float] = {}
        self._seen: dict[_Class, int] = {}
        self._last: _Class | None = None

    def passes(self, before: Layout, after: Layout, state: State, rng: Random) -> bool:
        """Whether to solve a move; `state` is that of `before`."""
        flow = state.flow_lps.data
        square = sum(flow[link] ** 2 for link in after.closed - before.closed)
        meters = min(max(len(after.meters) - len(before.meters), -1), 1)
        kind = meters, round(_CLASSES_A_DECADE * math.log10(max(square, _LEAST_SQUARE)))
        passes = rng.random() < max(self._taken.get(kind, 1.0) / _WORTHWHILE, _LEAST_SOLVED)
        self._last = kind if passes else None
        return passes

    def record(self, *, taken: bool) -> None:
        """What became of the last move that passed."""
        if self._last is None:
            return
        seen = self._seen[self._last] = self._seen.get(self._last, 0) + 1
        share = self._taken.get(self._last, _WORTHWHILE)
        self._taken[self._last] = share + (taken - share) / min(seen + 1, _MEMORY)
        self._last = None
