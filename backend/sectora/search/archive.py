"""The non-dominated states found so far."""

import math
from collections.abc import Container, Iterator
from operator import le
from typing import Generic, TypeVar

import numpy as np

Scores = tuple[float, ...]
S = TypeVar("S")


class Archive(Generic[S]):
    """States with their scores, in ascending order of scores. Of states with equal scores the first stays."""

    def __init__(self) -> None:
        self._entries: list[tuple[Scores, S]] = []

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[tuple[Scores, S]]:
        return iter(self._entries)

    def __getitem__(self, rank: int) -> tuple[Scores, S]:
        return self._entries[rank]

    def admits(self, scores: Scores) -> bool:
        return not any(all(map(le, kept, scores)) for kept, _ in self._entries)

    def add(self, scores: Scores, state: S) -> bool:
        if not self.admits(scores):
            return False
        self._entries = [entry for entry in self._entries if not all(map(le, scores, entry[0]))]
        self._entries.append((scores, state))
        self._entries.sort(key=lambda entry: entry[0])
        return True

    def drain(self) -> list[S]:
        """Empty the archive, handing back its states."""
        entries, self._entries = self._entries, []
        return [state for _, state in entries]

    def without_twins(self, least_gain: float) -> "Archive[S]":
        """Of two objectives: the states that each gain this share of the second's range on the one before."""
        distinct: Archive[S] = Archive()
        seconds = [scores[1] for scores, _ in self._entries]
        last = math.inf
        for entry, second in zip(self._entries, seconds, strict=True):
            if last - second >= least_gain * (seconds[0] - seconds[-1]):
                distinct._entries.append(entry)
                last = second
        return distinct

    def spread(self, count: int, given: Container[S] = ()) -> list[S]:
        """Up to `count` states: the best on each objective, any `given`, then always the one farthest from those taken.

        A positive first objective counts by its logarithm: one more matters more to few than to many.
        """
        if not self._entries:
            return []
        points = np.array([scores for scores, _ in self._entries], float)
        if points[0, 0] >= 0:
            points[:, 0] = np.log1p(points[:, 0])
        span = np.ptp(points, axis=0)
        points /= np.where(span > 0, span, 1)
        ranks_given = (rank for rank, (_, state) in enumerate(self._entries) if state in given)
        taken: list[int] = list(dict.fromkeys([*points.argmin(axis=0).tolist(), *ranks_given]))[:count]
        distance = np.abs(points[:, None] - points[taken]).sum(axis=2).min(axis=1)
        while len(taken) < min(count, len(points)):
            taken.append(int(distance.argmax()))
            distance = np.minimum(distance, np.abs(points - points[taken[-1]]).sum(axis=1))
        return [self._entries[rank][1] for rank in taken]
