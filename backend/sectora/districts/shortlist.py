"""Which designs of a chain's front of meters and resilience loss are worth a proof."""

import math
from typing import Literal

from sectora.districts.blocks import Layout
from sectora.search.archive import Archive

Part = Literal["whole", "bold", "gentle"]
"""Chains find much the same front. Where proofs are dear, one proves its end of few meters, and another the rest."""

_LEAST_GAIN = 0.003  # of the front's range of loss: further meters that buy less make a twin
_BOLDEST = 3  # designs with the fewest meters, which every chain proves: there the chains differ most
_SHARED_FRONT = 1.35  # times the designs that one chain would prove: as many as two whole fronts leave when merged


def shortlist(archive: Archive[Layout], count: int, part: Part) -> list[Layout]:
    """About so many designs spread along the front, or this part of them."""
    distinct = _without_twins(archive)
    if part == "whole":
        return distinct.spread(count)
    chosen = distinct.spread(math.ceil(_SHARED_FRONT * count))
    boldest_first = [layout for _, layout in distinct if layout in chosen]
    middle = (len(chosen) + _BOLDEST + 1) // 2
    ours = boldest_first[:middle] if part == "bold" else boldest_first[:_BOLDEST] + boldest_first[middle:]
    return [layout for layout in chosen if layout in ours]


def _without_twins(archive: Archive[Layout]) -> Archive[Layout]:
    losses = [loss for (_, loss), _ in archive]
    least_gain = _LEAST_GAIN * (losses[0] - losses[-1]) if losses else 0
    distinct: Archive[Layout] = Archive()
    last_loss = math.inf
    for (meters, loss), layout in archive:
        if last_loss - loss >= least_gain:
            distinct.add((meters, loss), layout)
            last_loss = loss
    return distinct
