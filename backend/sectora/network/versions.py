"""What EPANET 2.2 lacks, and how its desktop program reads ids."""

import re
from collections.abc import Callable, Iterator

from sectora.messages import Message
from sectora.network.text.table import SectionTable
from sectora.network.units import Units

_INTEGER = re.compile(rb"\+?(?:(\d{1,31})|(?:\$|0?[xX])([0-9A-Fa-f]{1,31}))")  # as Delphi reads one: $1F and X1F are 31
_MAX_INTEGER = 2**31 - 1


def desktop_status_id(word: bytes) -> bytes:
    """The id that the desktop program looks for when [STATUS] names this one.

    It turns a positive whole number into its value and back, so 0123 and +123 become 123, and X12 becomes 18.
    """
    match = _INTEGER.fullmatch(word)
    if match is None:
        return word
    value = int(match[1]) if match[1] else int(match[2], 16)
    return b"%d" % value if 0 < value <= _MAX_INTEGER else word


def newer_features(table: Callable[[str], SectionTable], units: Units) -> Iterator[Message]:
    """What a model uses that only EPANET 2.3 has. `table` gives the rows of a section."""
    if len(table("LEAKAGE")):
        yield Message("versions.leakage")
    valves = table("VALVES")
    if any(word.upper().startswith(b"PCV") for word in valves.at(valves.cells(4))):
        yield Message("versions.positional_valve")
    if re.search(rb"(?mi)^BACK\S* \S+ NO", table("OPTIONS").text):
        yield Message("versions.no_backflow")
    for unit in sorted({units.flow, units.pressure} & {"CMS", "BAR", "FEET"}):
        yield Message("versions.unit", unit=unit)
