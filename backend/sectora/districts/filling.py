"""Passing good boundaries along a front: a design with one valve opened is often the best with one meter more."""

from collections.abc import Iterator
from heapq import nlargest

from sectora.districts.blocks import Layout
from sectora.districts.scoring import Scorer
from sectora.search.archive import Archive

_MOST_DESIGNS = 12  # from the fewest meters on; beyond them the front is flat
_LINKS_TRIED = 2


def with_a_valve_opened(scorer: Scorer, archive: Archive[Layout]) -> Iterator[Layout]:
    """Each design with one of its most strained valves open. What enters the archive meanwhile has its turn too."""
    for rank in range(_MOST_DESIGNS):
        if rank < len(archive):
            layout = archive[rank][1]
            for link in _most_strained(scorer, layout):
                yield layout.closing(layout.closed - {link})


def _most_strained(scorer: Scorer, layout: Layout) -> list[int]:
    """The closed links with most head across them at the peak."""
    state, ends = scorer.instants.state(layout), scorer.blocks.territory.network.ends
    if state is None:
        return []
    head = state.head_m
    return nlargest(_LINKS_TRIED, sorted(layout.closed), lambda link: abs(head[ends[link, 0]] - head[ends[link, 1]]))
