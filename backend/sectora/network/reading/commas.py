"""Numbers such as 1,250 and 1.250, whose meaning depends on those around them."""

import re
from collections.abc import Iterable, Sequence

from sectora.network.text.table import SectionTable

_DECIMAL_COMMA = re.compile(rb"[ \t]-?(\d++,(\d{1,2}|\d{4,})|0,\d+|\d{4,}+,\d+|\d{1,3}(\.\d{3})+,\d+)\s")
_DECIMAL_POINT = re.compile(rb"[ \t]-?[\d,]*+\.\d+\s")
_THOUSANDS_POINT = re.compile(rb"-?[1-9]\d{0,2}\.\d{3}")
_THOUSANDS_COMMA = re.compile(rb"[ \t]-?\d{1,3}(,\d{3})+(\.\d+|,\d{3})\s")


def commas_are_decimal(table: SectionTable, others: Iterable[SectionTable]) -> bool:
    """The section's own numbers decide. If they show neither a decimal comma nor a point, the other sections do."""
    if _THOUSANDS_COMMA.search(table.text):
        return False
    if _DECIMAL_COMMA.search(table.text):
        return True
    return not _DECIMAL_POINT.search(table.text) and any(_DECIMAL_COMMA.search(other.text) for other in others)


def doubtful_points(column: Sequence[bytes]) -> list[bool]:
    """Which words may use a point for thousands: those like 1.250, in a column where decimals take a comma."""
    doubtful = [_THOUSANDS_POINT.fullmatch(word) is not None for word in column]
    commas = [word for word in column if b"," in word and b"." not in word[word.index(b",") :]]
    points = sum(b"." in word and b"," not in word for word in column)
    by_commas = any(b"." in word for word in commas) or len(commas) >= points == sum(doubtful)
    return doubtful if by_commas else [False] * len(column)
