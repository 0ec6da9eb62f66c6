"""Telling which district a name in another file means."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from sectora.tables.cells import words_of

_PREFIX = r"^(?:(?:dma|district|distrito|sector|zone|zona|net|in ?flow|flow|caudal) )+"


def _key(name: str) -> str:
    """The same for DMA-3, District 03 and 3."""
    return re.sub(r"\b0+(?=\d)", "", re.sub(_PREFIX, "", words_of(name)))


def district_numbers(names: Collection[str], districts: Sequence[str]) -> dict[str, int]:
    """By name, the number from 1 of the one district that it can mean. The others are left out."""
    exact = {district: number for number, district in enumerate(districts, 1)}
    loose = {_key(district): number for district, number in exact.items()}
    uses = Counter(map(_key, districts)), Counter(map(_key, names))
    return {
        name: exact.get(name) or loose[_key(name)]
        for name in names
        if name in exact or all(count[_key(name)] == 1 for count in uses)
    }
