"""Finding a new leak: a lasting step up in a district's night flow."""

from typing import NamedTuple

import numpy as np

from sectora.arrays import Floats

_NIGHTS_SEARCHED = 60  # the latest; over more, the seasons would pass for a leak
_NIGHTS_BEFORE, _NIGHTS_SINCE = 4, 3  # at least; three outlast a weekend
_SCATTERS = 4  # a step must be this many standard deviations of the nights about their two levels
_SMALLEST_LPS = 0.15  # about what a burst service pipe loses
_SMALLEST_SHARE = 0.1  # of the level before
_DEVIATIONS_PER_MAD = 1.4826


class Step(NamedTuple):
    """The night from which the flow is higher, and by how much."""

    night: int
    rise_lps: float


def find_step(nights_lps: Floats) -> Step | None:
    """Fits two levels to the latest nights, by least absolute error."""
    read = np.flatnonzero(np.isfinite(nights_lps))[-_NIGHTS_SEARCHED:]
    flows = nights_lps[read]

    def errors(split: int) -> Floats:
        return np.concatenate([np.abs(part - np.median(part)) for part in (flows[:split], flows[split:])])

    splits = range(_NIGHTS_BEFORE, len(flows) - _NIGHTS_SINCE + 1)
    if not splits:
        return None
    split = min(splits, key=lambda split: errors(split).sum())
    before = float(np.median(flows[:split]))
    rise = float(np.median(flows[split:])) - before
    least = max(
        _SCATTERS * _DEVIATIONS_PER_MAD * float(np.median(errors(split))), _SMALLEST_SHARE * before, _SMALLEST_LPS
    )
    lasts = flows[-_NIGHTS_SINCE:].min() > before + rise / 2
    return Step(int(read[split]), rise) if rise > least and lasts else None
