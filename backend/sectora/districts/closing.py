"""Choosing the valves of districts that are already drawn: close each boundary link that can be, least flow first."""

import math
from collections.abc import Callable, Iterator

from sectora.districts.blocks import Layout
from sectora.districts.scoring import Scorer

_FIRST_RUN = 4  # links closed together at first; a run doubles after a success, and halves after a failure
_RUN_SHARE = 0.35  # of the links that could still be closed: so many go together, since the first hardly matter
_RIVALS = 2  # near the end, so many links are solved for each one that is closed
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
    fewer = close_in_turn(scorer, layout.closing(frozenset()), [link for link in order if link in layout.closed])
    return scorer.instants.probing.relieved(fewer)


def swept(scorer: Scorer, layout: Layout, order: list[int]) -> Layout:
    """Reopen links until every hydrant passes, and not only the critical ones."""
    layout = scorer.instants.probing.relieved(layout)
    for _ in range(_MOST_SWEEPS):
        if scorer.instants.probing.passes_sweep(layout):
            break
        layout = reopened(scorer, layout, order)
    return layout


def least_flow_first(
    scorer: Scorer, layout: Layout, links: list[int], worth: Callable[[int], float], until: float
) -> Iterator[frozenset[int]]:
    """Close ever more of these links, yielding the closed set after each step, until so much work is done.

    The harm of closing a link goes with the square of what it carries by then, which ranks them without solving each.
    """
    instants = scorer.instants
    layout = layout.closing(frozenset())
    waiting, most = list(links), len(links)
    while waiting and scorer.effort.searched < until and (state := instants.state(layout)):
        flow = state.flow_lps
        waiting.sort(key=lambda link: flow[link] ** 2 / worth(link))
        spare = len(layout.meters) - scorer.count(layout)
        run = min(max(int(_RUN_SHARE * min(spare, len(waiting))), 1), most)
        trials = _trials(scorer, layout, waiting, run)
        for trial in sorted(trials, key=lambda each: _harm(scorer, layout, each, worth)):
            taken = trial.closed - layout.closed
            holds = not instants.shortfall(trial)
            if holds or len(taken) == 1:
                waiting = [link for link in waiting if link not in taken]
            most = 2 * len(taken) if holds else max(len(taken) // 2, 1)
            if holds:
                layout = trial
                yield layout.closed
                break


def _harm(scorer: Scorer, before: Layout, after: Layout, worth: Callable[[int], float]) -> float:
    return (scorer.instants.loss(after) - scorer.instants.loss(before)) / sum(map(worth, after.closed - before.closed))


def _trials(scorer: Scorer, layout: Layout, waiting: list[int], run: int) -> list[Layout]:
    """The first so many links closed together, or the first few each alone. Drops any that is a last feed."""
    together, alone = layout, []
    for link in list(waiting):
        one = layout.closing(layout.closed | {link})
        if not scorer.is_supplied(one):
            waiting.remove(link)
            continue
        alone.append(one)
        if scorer.is_supplied(more := together.closing(together.closed | {link})):
            together = more
        if len(alone) >= (run if run > 1 else _RIVALS):
            break
    return [together] if run > 1 and alone else alone
