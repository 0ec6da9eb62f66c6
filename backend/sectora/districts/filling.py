"""Passing good boundaries along a front: a design with one valve opened is often the best with one meter more."""

from heapq import nlargest

from sectora.districts.blocks import Layout
from sectora.districts.search import Search

_MOST_DESIGNS = 12  # from the fewest meters on; beyond them the front is flat
_LINKS_TRIED = 2


def fill_front(search: Search) -> None:
    """Offer each design again with one of its most strained valves open. What enters the archive has its turn too."""
    for rank in range(_MOST_DESIGNS):
        if rank < len(search.archive):
            layout = search.archive[rank][1]
            for link in _most_strained(search, layout):
                search.offer(layout.closing(layout.closed - {link}))


def _most_strained(search: Search, layout: Layout) -> list[int]:
    """The closed links with most head across them at the peak."""
    state, ends = search.scorer.instants.state(layout), search.scorer.blocks.territory.network.ends
    if state is None:
        return []
    head = state.head_m
    return nlargest(_LINKS_TRIED, sorted(layout.closed), lambda link: abs(head[ends[link, 0]] - head[ends[link, 1]]))
