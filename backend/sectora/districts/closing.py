"""Choosing the valves of districts that are already drawn: close each boundary link that can be, least flow first."""

import math

from sectora.districts.blocks import Layout
from sectora.districts.scoring import Scorer

_FIRST_RUN = 4  # links closed together at first; a run doubles after a success, and halves after a failure
_MOST_SWEEPS = 6  # each that fails finds one more critical hydrant


def closable_links(scorer: Scorer, layout: Layout) -> list[int]:
    """The metered links that may be closed, those of least flow first."""
    closable, flow = scorer.blocks.territory.closable, scorer.evaluator.baseline.run.max_flow.value
    links = (link for link in layout.meters - scorer.banned if closable[link])
    return sorted(links, key=lambda link: (flow[link], link))


def close_in_turn(scorer: Scorer, layout: Layout, links: list[int], most_loss: float = math.inf) -> Layout:
    """Close those of these links that keep the limits, and that add at most this much resilience loss each."""
    instants, waiting, run = scorer.instants, list(links), _FIRST_RUN

    def holds(closed: Layout, count: int) -> bool:
        if instants.peak_shortfall(closed) or instants.loss(closed) - instants.loss(layout) > most_loss * count:
            return False
        return scorer.inlet_violation(closed) <= scorer.inlet_violation(layout) and not instants.shortfall(closed)

    while waiting:
        closed = layout
        taken: list[int] = []
        while waiting and len(taken) < run:
            more = closed.closing(closed.closed | {waiting[0]})
            if scorer.is_supplied(more):
                closed = more
                taken.append(waiting[0])
            elif taken:
                break  # it may be closed after all, if this run fails
            del waiting[0]
        if taken and holds(closed, len(taken)):
            layout, run = closed, 2 * len(taken)
        else:
            run = max(len(taken) // 2, 1)
            waiting[:0] = taken if len(taken) > 1 else []
    return layout


def reopened(scorer: Scorer, layout: Layout, order: list[int]) -> Layout:
    """The layout with those of its closures that still hold, now that the limits have tightened."""
    return close_in_turn(scorer, layout.closing(frozenset()), [link for link in order if link in layout.closed])


def swept(scorer: Scorer, layout: Layout, order: list[int]) -> Layout:
    """Reopen links until every hydrant passes, and not only the critical ones."""
    for _ in range(_MOST_SWEEPS):
        if scorer.instants.probing.passes_sweep(layout):
            break
        layout = reopened(scorer, layout, order)
    return layout
