"""The units that loggers write, and where in a heading they stand."""

import re
from functools import lru_cache

from sectora.tables.cells import has, words_of
from sectora.tables.quantities import Flow, Pressure, Unit

_US_GALLON_L = 3.785411784
_HOUR, _DAY = r"(?:per )?(?:h|hr|hour|hora)", r"(?:per )?(?:d|day|dia)"

VOLUMES = (
    Unit("m3", 1000, r"m 3|mc|kl|cubic met\w+"),
    Unit("L", 1, r"l|lit(?:er|re|ro)s"),
    Unit("gal", _US_GALLON_L, r"(?:us )?gal(?:lons)?"),
)
"""Their size is in litres. A column of them is a meter's register, or what passed in each step."""
UNITS = (
    *Flow.units,
    Unit("L/h", 1 / 3600, rf"lph|(?:l|lit\w+) {_HOUR}"),
    Unit("L/d", 1 / 86_400, rf"lpd|(?:l|lit\w+) {_DAY}"),
    Unit("m3/min", 1000 / 60, r"m 3 (?:per )?min\w*"),
    Unit("gph", _US_GALLON_L / 3600, rf"gph|gal\w* {_HOUR}"),
    Unit("gpd", _US_GALLON_L / 86_400, rf"gpd|gal\w* {_DAY}"),
    *VOLUMES,
)
BY_NAME = {unit.name: unit for unit in UNITS}
LITRES_A_SECOND = BY_NAME["L/s"]

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_WORD_START = re.compile(r"[\s_,:-]+(?=\S)")
_SOME_RATE = r"per (?:\d+ )?(?:s|se[cg]\w*|min\w*|h|hr|hour|hora|d|day|dia)|igpm|imgd|afd|tcmd?"
_SCALED = r"imp|imperial|uk|x 10+|10+ x|1000|thousands?"
_NOT_FLOW = "|".join((*(unit.pattern for unit in Pressure.units), r"v|volts?|m?a|c|percent|ntu|mg per l|m per s"))


def _spelled(text: str) -> str:
    return re.sub(r"\b(?:mc|kl)(?= per)", "m 3", words_of(text))


@lru_cache(maxsize=1024)
def unit_named(text: str) -> Unit | None:
    """The unit that is all that a text says."""
    words = re.sub(r"^(?:in|en) ", "", _spelled(text))
    return next((unit for unit in UNITS if re.fullmatch(unit.pattern, words)), None)


def is_other_quantity(text: str) -> bool:
    """Whether a text is the unit of something else that loggers record, such as pressure."""
    return bool(re.fullmatch(_NOT_FLOW, words_of(text)))


def flows_mentioned(text: str) -> set[Unit]:
    """The units of flow anywhere in a title."""
    return {unit for unit in UNITS if unit not in VOLUMES and has(unit.pattern, _spelled(text))}


def is_strange(text: str) -> bool:
    """Whether a heading speaks of a unit that is not known, or of a multiple of one."""
    return has(_SCALED, words_of(text)) or (has(_SOME_RATE, words_of(text)) and not flows_mentioned(text))


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, and the words of its unit: "DMA 1 (L/s)" gives "DMA 1" and "L/s"."""
    for found in _BRACKETS.finditer(heading):
        inside = found[1]
        if unit_named(inside) or is_other_quantity(inside) or flows_mentioned(inside) or is_strange(inside):
            return (heading[: found.start()] + heading[found.end() :]).strip(), inside
    for start, end in ((0, 0), *(found.span() for found in _WORD_START.finditer(heading))):
        unit = unit_named(heading[end:])
        if unit and unit not in VOLUMES:  # M3 or L may as well end a meter's name.
            return heading[:start], heading[end:]
    return heading, ""
