"""Recent solutions of one instant, for Newton's method to start from."""

from dataclasses import dataclass

from sectora.arrays import Floats

_KEPT = 8  # a walk's own layout stays among so many, since each move from it counts as a use


@dataclass(frozen=True, eq=False)
class Start:
    """The chains' flows and the hubs' heads, with these links closed."""

    closed: frozenset[int]
    flow_lps: Floats
    head_m: Floats


class Starts:
    """Those that were used least lately are dropped."""

    def __init__(self) -> None:
        self._recent: list[Start] = []

    def add(self, start: Start) -> None:
        self._recent = [start, *self._recent[: _KEPT - 1]]

    def nearest(self, closed: frozenset[int]) -> Start:
        """The one in which fewest links are set otherwise; of several, the last used."""
        start = min(self._recent, key=lambda each: len(each.closed ^ closed))
        self._recent.remove(start)
        self._recent.insert(0, start)
        return start
