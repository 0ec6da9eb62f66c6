"""Whether a comma marks decimals, which decides how 1,250 is read."""

import re
from collections.abc import Iterable

from sectora.network.text.table import Table

_DECIMAL_COMMA = re.compile(rb"[ \t]-?(\d++,(\d{1,2}|\d{4,})|0,\d+|\d{4,}+,\d+|\d{1,3}(\.\d{3})+,\d+)\s")
_DECIMAL_POINT = re.compile(rb"[ \t]-?[\d,]*+\.\d+\s")
_THOUSANDS_COMMA = re.compile(rb"[ \t]-?\d{1,3}(,\d{3})+(\.\d+|,\d{3})\s")


def commas_are_decimal(table: Table, others: Iterable[Table]) -> bool:
    """The section's own numbers decide. If they show neither a decimal comma nor a point, the other sections do."""
    if _THOUSANDS_COMMA.search(table.text):
        return False
    if _DECIMAL_COMMA.search(table.text):
        return True
    return not _DECIMAL_POINT.search(table.text) and any(_DECIMAL_COMMA.search(other.text) for other in others)
