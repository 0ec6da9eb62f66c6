"""Merging neighbouring groups, cheapest pair first."""

import heapq
from collections import defaultdict
from typing import Protocol

import numpy as np

from sectora.arrays import Floats, Ints
from sectora.graph import components


class Groups(Protocol):
    """What merging keeps track of for each group."""

    def cost(self, a: int, b: int, link: float) -> float:
        """Of merging two groups that are joined by links of this total weight."""

    def absorb(self, a: int, b: int) -> None: ...


class Masses:
    """Merges those most strongly linked for the product of their masses, which loses least modularity."""

    def __init__(self, masses: Floats) -> None:
        self._mass: list[float] = (masses + masses.sum() * 1e-6).tolist()

    def cost(self, a: int, b: int, link: float) -> float:
        return self._mass[a] * self._mass[b] / link

    def absorb(self, a: int, b: int) -> None:
        self._mass[a] += self._mass[b]


class Terraces:
    """Merges small groups of like elevation, and any that would pass the greatest range only when no other is left."""

    def __init__(self, masses: Floats, low_m: Floats, high_m: Floats, range_m: float) -> None:
        self._mass: list[float] = (masses / masses.sum()).tolist()
        self._low: list[float] = (low_m / range_m).tolist()
        self._high: list[float] = (high_m / range_m).tolist()

    def cost(self, a: int, b: int, link: float) -> float:
        span = max(max(self._high[a], self._high[b]) - min(self._low[a], self._low[b]), 0)
        if span > 1:
            return 1e6 + span
        return float((span + 0.1) ** 2 * (self._mass[a] + self._mass[b]) ** 0.5 / (1 + link) ** 0.25)

    def absorb(self, a: int, b: int) -> None:
        self._mass[a] += self._mass[b]
        self._low[a], self._high[a] = min(self._low[a], self._low[b]), max(self._high[a], self._high[b])


def merge_down(found: Ints, ends: Ints, weights: Floats, groups: Groups, count: int) -> Ints:
    """Relabel `found` with at most this many groups, or as few as its links allow."""
    between: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    sides, total = found[ends], int(found.max()) + 1
    crossing = sides[:, 0] != sides[:, 1]
    for (a, b), link in zip(sides[crossing].tolist(), weights[crossing].tolist(), strict=True):
        between[a][b] += link
        between[b][a] += link

    def entry(a: int, b: int) -> tuple[float, int, int]:
        return groups.cost(a, b, between[a][b]), a, b

    heap = sorted(entry(a, b) for a in between for b in between[a] if a < b)
    merges: list[tuple[int, int]] = []
    while heap and total - len(merges) > count:
        cost, a, b = heapq.heappop(heap)
        if b not in between[a] or cost != entry(a, b)[0]:
            continue
        merges.append((a, b))
        groups.absorb(a, b)
        for other, link in between.pop(b).items():
            del between[other][b]
            if other != a:
                between[a][other] += link
                between[other][a] += link
        for other in between[a]:
            heapq.heappush(heap, entry(a, other))
    return components(total, np.array(merges, np.intp).reshape(-1, 2))[found]
