"""The search for the designs of one drawing of readable districts."""

import math

from sectora.districts.blocks import Layout
from sectora.districts.closing import closable_links, close_in_turn, reopened, swept
from sectora.districts.search import Search

# The resilience loss that one closure may add: in a design that spares service, and in one that spares money.
_GENTLE_LOSS, _BOLD_LOSS = 0.001, 0.03
_WORTH_A_PROOF = 0.012  # the loss by which the gentle design must be better, or else it is the bold one's twin
_MOST_PROOFS = 6  # for one design
_LEARNING_PROOFS = 3  # after so many failures the limits are learning too slowly, and half the closures are undone
_REPAIR_SHARE = 0.5  # of the search, for keeping limits on inlets


def search_drawing(search: Search, layout: Layout, *, with_gentle: bool) -> None:
    """Prove the design with the fewest meters, and perhaps one that does less harm."""
    scorer = search.scorer
    links = closable_links(scorer, layout)
    feeding = [link for link in links if scorer.parameters.trunk_fed and scorer.joins_districts(layout, link)]
    order = [*feeding, *(link for link in links if link not in feeding)]
    apart = swept(scorer, close_in_turn(scorer, layout, feeding), order)
    gentle = close_in_turn(scorer, apart, order[len(feeding) :], _GENTLE_LOSS)
    bold = close_in_turn(scorer, gentle, closable_links(scorer, gentle), _BOLD_LOSS)
    if scorer.inlet_violation(bold):
        bold = search.repair(bold, _REPAIR_SHARE * search.effort.for_search)
        order = closable_links(scorer, bold.closing(frozenset()))
    proven = _prove(search, bold, order)
    loss = scorer.instants.loss(proven) if proven else math.inf
    if (with_gentle or not proven) and scorer.instants.loss(gentle) < loss - _WORTH_A_PROOF:
        proven = _prove(search, gentle, order) or proven
    if not proven:  # with no valve closed, the water runs as it does today
        _prove(search, layout, order)


def _prove(search: Search, layout: Layout, order: list[int]) -> Layout | None:
    """The layout, or the nearest to it that EPANET passes. Each failure tightens the limits, and so reopens links."""
    scorer, verifier = search.scorer, search.verifier
    for failures in range(1, _MOST_PROOFS + 1):
        layout = swept(scorer, layout, order)
        candidate = _without_feeding(search, layout) if scorer.parameters.trunk_fed else layout
        if verifier.verdict(candidate) is not None or not scorer.keeps_strict_limits(candidate):
            return None
        verifier.prove(candidate)
        if verifier.verdict(candidate):
            return candidate
        fewer = reopened(scorer, layout, order)
        if fewer.closed == layout.closed or failures >= _LEARNING_PROOFS:
            kept = [link for link in order if link in fewer.closed]  # those of most flow come last
            fewer = layout.closing(frozenset(kept[: len(kept) // 2]))
        layout = fewer
    return None


def _without_feeding(search: Search, layout: Layout) -> Layout:
    """Join each two districts between which a link must stay open."""
    scorer, blocks = search.scorer, search.scorer.blocks
    for link in sorted(layout.meters):
        if scorer.joins_districts(layout, link):
            into, gone = sorted(layout.labels[blocks.ends[link]].tolist())
            layout = blocks.merged(layout, gone, into)
    return layout
