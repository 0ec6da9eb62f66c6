"""The quantities that a column can hold: their units, how headings name them, and when none may be assumed.

Patterns match the whole words of a heading, as `cells.words_of` spells them.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sectora.network.units import US_FLOW_UNITS, Units
from sectora.tables.cells import has

BREAKS = r"\w*break\w*|brks?|burst\w*|fail\w*|repair\w*|rotura\w*|fall[ao]s?|averias?"
RATE = r"\w*rates?|tasas?|taux|tasso|taxa|freq\w*|frecuencia|lambda"
YEAR = r"years?|yrs?|anos?|annum"

_LENGTHS = {
    "m": (1, r"m|ml|lm|met(?:er|re|ro)s?(?: lineal)?"),
    "km": (1000, r"kms?|kilom\w+"),
    "ft": (0.3048, r"ft|lft?|foot|feet|pies?(?: lineal)?"),
    "yd": (0.9144, r"yds?|yards?"),
    "mi": (1609.344, r"mi|miles?|millas?"),
}
_ODD_LENGTH = rf"\d+ (?:{'|'.join(words for _, words in _LENGTHS.values())})"  # such as a stick of 6 m
_SMALLEST_MAIN_MM = 15  # the smallest nominal size of a water pipe
_SMALL_MAIN_MM = 50  # a table in millimetres all but always reaches this size
_LARGE_MAIN_MM = 2000  # and it all but always starts under this one
_LARGEST_INCHES = 120
_LARGE_INCH_SIZES = {16, 18, 20, 24, 30, 36, 42, 48, 54, 60, 64, 66, 72, 84, 96, 108, 120}
_LEAST_COST_PER_M = 0.5  # of the dearest pipe of a table, in any currency
_PLAIN_RATE = (  # the words of a heading that say no more than "break rate"
    rf"{BREAKS}|{RATE}|pipes?|mains?|water|tuberias?|of|del?|value|valor|annual|anual|yearly|avg|average|mean|media"
    r"|historic\w*|observed|predicted|expected|estimated|current|(?:19|20)\d\d"
)
_YEARS = range(1800, 2101)
_USUAL_FLOWS_LPS = 300  # the most that is taken for L/s; the same flows in L/min or gpm are larger
_USUAL_PRESSURES_M = (7, 120)  # the same pressures in bar are smaller, and in kPa larger


@dataclass(frozen=True)
class Unit:
    """A unit as the user chooses it, one of it in the documented unit, and the words for it."""

    name: str
    size: float
    pattern: str

    @property
    def spoken(self) -> str:
        return f"per {self.name[1:]}" if self.name.startswith("/") else f"in {self.name}".replace("in in", "in inches")


@dataclass(frozen=True)
class Evidence:
    """What bears on a column's unit, besides its heading."""

    numbers: Sequence[float]
    other_units: Collection[str]
    """Those of the table's earlier columns."""
    flow_units: str
    """The network's."""
    contradicted: bool
    """Whether anything else in the sheet, or its name, speaks of another unit that the numbers could be in."""


WHOLE_PIPE = Unit("/pipe", 1, "")
"""Breaks a year on the whole of a pipe. Its size depends on the pipe's length."""


def _per(length: str, count: int = 1, *, of_metres: float) -> Unit:
    """So much for `count` of a length, where the documented unit is so much for `of_metres`."""
    metres, words = _LENGTHS[length]
    number = f"{count} " if count > 1 else ""
    pattern = rf"(?:per {number}|(?<!\d ){number})(?:lin\w* )?(?:{words})(?! [23]\b)"  # An area is no length.
    return Unit(f"/{number.strip()}{length}", of_metres / (count * metres), pattern)


class Quantity:
    """A kind of number. The first of its units is the documented one."""

    units: tuple[Unit, ...] = ()
    unknown_units = ""
    """Words that tell of some unit which is not among them."""
    question = "tables.which_unit"
    """The code of the message that asks for the unit."""

    def strip_units(self, words: str) -> tuple[list[Unit], str]:
        """The units that the words name, and the words that are left."""
        found = []
        for unit in sorted(self.units, key=lambda unit: -len(unit.pattern)):  # "100 km" goes before "km".
            if has(unit.pattern, words):
                found.append(unit)
                words = re.sub(rf"\b(?:{unit.pattern})\b", "", words)
        return found, " ".join(words.split())

    def units_in(self, words: str) -> list[Unit]:
        """The units that a heading can mean: none if it is silent, and all if it names one that is not known."""
        found, rest = self.strip_units(words)
        return list(self.units) if has(self.unknown_units, rest) else found

    def may_assume(self, words: str, evidence: Evidence) -> bool:
        """Whether a heading that names no unit can be taken to mean the documented one."""
        return not evidence.contradicted

    def is_credible(self, unit: Unit, numbers: Sequence[float]) -> bool:
        """Whether a column of these numbers can be in the unit that is stated or assumed."""
        return True


class Money(Quantity):
    """An amount in the table's one currency."""


class Diameter(Quantity):
    """The size of a pipe."""

    units = (
        Unit("mm", 1, r"mm|mill?imet\w+"),
        Unit("in", 25.4, r"inch(?:es)?|pulg\w*|zoll|in$|in(?= nom| dia| size)"),
        Unit("cm", 10, r"cm|centimet\w+"),
        Unit("m", 1000, r"m|met(?:er|re|ro)s"),
        Unit("ft", 304.8, r"ft|feet"),
    )

    def may_assume(self, words: str, evidence: Evidence) -> bool:
        sizes = evidence.numbers
        if min(sizes) < _SMALLEST_MAIN_MM:
            return False
        if max(sizes) > _LARGEST_INCHES:
            return True
        return not evidence.contradicted and max(sizes) >= _SMALL_MAIN_MM and not set(sizes) <= _LARGE_INCH_SIZES

    def is_credible(self, unit: Unit, numbers: Sequence[float]) -> bool:
        smallest = min(numbers) * unit.size
        if unit.name != "mm":
            return smallest < _LARGE_MAIN_MM
        return not 0 < smallest < _SMALLEST_MAIN_MM or max(numbers) >= _SMALL_MAIN_MM


class CostPerLength(Quantity):
    """The cost of a length of pipe."""

    units = (
        *(_per(length, of_metres=1) for length in _LENGTHS),
        _per("m", 100, of_metres=1),
        _per("ft", 100, of_metres=1),
        _per("ft", 1000, of_metres=1),
    )
    unknown_units = rf"per (?!unit|unidad|length|diam)\w+|{_ODD_LENGTH}|inch|each|ea|(?:m|ft) [23]"

    def may_assume(self, words: str, evidence: Evidence) -> bool:
        """Pipe that is sized in inches is sold by the foot in some countries, and by the metre in others."""
        return not evidence.contradicted and "in" not in evidence.other_units and not has("total", words)

    def is_credible(self, unit: Unit, numbers: Sequence[float]) -> bool:
        """Costs by the kilometre or the mile are often in thousands or millions, which only a title may say."""
        return unit.size >= 1 or not 0 < max(numbers) * unit.size < _LEAST_COST_PER_M


class BreakRate(Quantity):
    """Breaks a year, for a length of pipe."""

    units = (
        *(_per(length, count, of_metres=1000) for length in ("km", "mi", "ft", "m") for count in (1, 100, 1000)),
        WHOLE_PIPE,
    )
    unknown_units = (
        rf"per (?!(?:{YEAR}|y|a|an|pipe)\b)\w+|\d{{1,2}} (?:{YEAR}|y)(?! av| mean)|{_ODD_LENGTH}|percent"
        r"|month\w*|mes|mensual\w*|days?|daily|dia|week\w*|decade|x \d+|10 \d|between|entre"
        r"|(?:two|three|four|five|ten|twenty|dos|tres|cinco|diez) (?:years?|anos)(?! av| mean)"
    )
    question = "tables.which_rate"
    yearly = rf"(?:{BREAKS}) (?:per pipe )?(?:per |a |al )?(?:{YEAR}|anual\w*)|(?:annual|yearly) (?:{BREAKS})(?! rate)"

    def units_in(self, words: str) -> list[Unit]:
        found = super().units_in(words)
        if has(r"\d{4} (?:to |a )?\d{2,4}|since|desde|total", words) and not has(f"{RATE}|{YEAR}", words):
            return list(self.units)  # The breaks of a whole period.
        if found:
            return found
        if has(f"{self.yearly}|per pipe", words):
            return [WHOLE_PIPE]
        return [self.units[0], WHOLE_PIPE] if has(f"per (?:{YEAR})", words) else []

    def may_assume(self, words: str, evidence: Evidence) -> bool:
        """Whole numbers are likely to be counts, and other words may tell of a score, a time or a scale."""
        if not all(re.fullmatch(_PLAIN_RATE, word) for word in words.split()):
            return False
        is_rate = not words or has(RATE, words) or any(number % 1 for number in evidence.numbers)
        return is_rate and not evidence.contradicted

    def is_credible(self, unit: Unit, numbers: Sequence[float]) -> bool:
        others_than_zero = [number for number in numbers if number]
        return not others_than_zero or not all(number in _YEARS for number in others_than_zero)


def _flow(name: str, epanet_name: str, pattern: str) -> Unit:
    return Unit(name, Units(epanet_name, "METERS", 1, "H-W").litres_per_second, pattern)


def _pressure(name: str, epanet_name: str, pattern: str) -> Unit:
    return Unit(name, 1 / Units("LPS", epanet_name, 1, "H-W").pressure_per_metre, pattern)


class Flow(Quantity):
    """A flow of water."""

    units = (
        _flow("L/s", "LPS", r"lps|(?:l|lit\w+) (?:per )?(?:s|se[cg]\w*)"),
        _flow("L/min", "LPM", r"lpm|(?:l|lit\w+) (?:per )?min\w*"),
        _flow("m3/h", "CMH", r"cmh|m 3 (?:per )?(?:h|hr|hour|hora)"),
        _flow("m3/d", "CMD", r"cmd|m 3 (?:per )?(?:d|day|dia)"),
        _flow("m3/s", "CMS", r"cms|m 3 (?:per )?(?:s|sec\w*)"),
        _flow("ML/d", "MLD", r"mld|ml per (?:d|day)"),
        _flow("gpm", "GPM", r"(?:us ?)?gpm|gal\w* (?:per )?min\w*"),
        _flow("cfs", "CFS", r"cfs|ft 3 (?:per )?(?:s|sec\w*)"),
        _flow("mgd", "MGD", r"mgd"),
    )
    unknown_units = r"per \w+|imp\w*|uk|igpm|imgd|afd|gp[dh]|lp[dh]|m 3"

    def may_assume(self, words: str, evidence: Evidence) -> bool:
        return not evidence.contradicted and evidence.flow_units == "LPS" and max(evidence.numbers) <= _USUAL_FLOWS_LPS


class Pressure(Quantity):
    """A pressure, as a height of water."""

    units = (
        _pressure("m", "METERS", r"m|mca|mwc|mh|met(?:er|re|ro)s?"),
        _pressure("psi", "PSI", r"psig?"),
        _pressure("kPa", "KPA", r"kpa"),
        _pressure("bar", "BAR", r"bar[sg]?"),
        _pressure("ft", "FEET", r"ft|feet|pies"),
    )
    unknown_units = r"per \w+|m?pa|mbar|atm|kgf?"

    def may_assume(self, words: str, evidence: Evidence) -> bool:
        low, high = _USUAL_PRESSURES_M
        is_metric = evidence.flow_units not in US_FLOW_UNITS
        return not evidence.contradicted and is_metric and low <= max(evidence.numbers) <= high
