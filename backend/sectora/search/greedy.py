"""Lazy greedy selection."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence


def lazy_greedy(
    items: Sequence[int],
    value: Callable[[frozenset[int]], float | None],
    allowed: Callable[[frozenset[int]], bool],
    *,
    worth: Callable[[int], float] = lambda _: 1.0,
    batch: int = 1,
) -> Iterator[frozenset[int]]:
    """Grow a set by the item that adds least value for its worth, yielding it after each step.

    What an item adds is assumed to rise as the set grows, so only the best-looking stale item is valued again.
    An item that makes the value None, or the set not `allowed`, is dropped for good. With `batch` above 1, runs of
    items go in together, and a run that fails is halved.
    """
    chosen: frozenset[int] = frozenset()
    current = value(chosen)
    if current is None:
        return
    heap = [(-math.inf, rank, tuple(items[rank : rank + batch])) for rank in range(0, len(items), batch)]
    while heap:
        _, rank, group = heapq.heappop(heap)
        trial = chosen.union(group)
        after = value(trial)
        if after is not None:
            rise = (after - current) / sum(map(worth, group))
            if heap and rise > heap[0][0]:
                heapq.heappush(heap, (rise, rank, group))
                continue
            if allowed(trial):
                chosen, current = trial, after
                yield chosen
                continue
        if half := len(group) // 2:
            heapq.heappush(heap, (-math.inf, rank, group[:half]))
            heapq.heappush(heap, (-math.inf, rank + half, group[half:]))
