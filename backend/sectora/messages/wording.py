"""The catalogue, and how a code with its values becomes text. The web app's `lib/messages.ts` does the same."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

import numpy as np
from pydantic import BaseModel

Language = Literal["en", "es"]

PLACEHOLDER = re.compile(r"\{(\w+)(?::([^}.]+)(?:\.(\d+))?)?\}")
"""Its groups are the value's name, its type, and the number of decimals or of ids."""
_IDS_NAMED = 3
_SIGNIFICANT_DIGITS = 6
_CONVERTED_DIGITS = 3  # significant digits of a figure in another unit, whose tail comes only from converting it
_SPANISH_MARKS = str.maketrans(",.", "\u202f,")


class IdList(BaseModel):
    """The first few ids of a list, and the length of the whole list."""

    first: list[str]
    count: int


class Wording(BaseModel):
    """A sentence's code in the catalogue of messages, and the values for its placeholders, in SI."""

    code: str
    values: dict[str, "str | int | float | IdList | Wording"]


Value = str | int | float | IdList | Wording


@dataclass(frozen=True)
class Unit:
    """A unit to write a quantity in. `size` is one of it in SI. `digits` are the decimals that an engineer expects."""

    symbol: str
    size: float = 1
    digits: int = 0


SI = {
    "pressure": Unit("m"),
    "length": Unit("m"),
    "diameter": Unit("mm"),
    "flow": Unit("L/s"),
    "velocity": Unit("m/s"),
    "daily_volume": Unit("m³ a day"),
}


@cache
def catalogue(language: Language) -> dict[str, str]:
    """Every template of a language, by its code."""
    templates: dict[str, str] = {}
    for area in (files(__package__) / language).iterdir():
        templates |= json.loads(area.read_text(encoding="utf-8"))
    return templates


@cache
def labels(language: Language) -> dict[str, str]:
    """The translations of the report's own texts, by their English. The web app shares them."""
    file = files(__package__) / "labels" / f"{language}.json"
    return json.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}


def decimal(value: float, digits: int | None, language: Language, significant: int = _SIGNIFICANT_DIGITS) -> str:
    """A number with so many decimals, or else with those that its significant digits need."""
    if digits is None:
        shortest = np.format_float_positional(float(value), significant, fractional=False)
        digits = len(shortest.partition(".")[2].rstrip("0"))
    text = f"{value:z,.{digits}f}"
    return text.translate(_SPANISH_MARKS) if language == "es" else text


@dataclass(frozen=True)
class Writer:
    """Words messages in one language and one set of units."""

    language: Language
    units: Mapping[str, Unit]
    currency: str = ""

    def word(self, code: str, values: Mapping[str, Value]) -> str:
        def fill(placeholder: re.Match[str]) -> str:
            name, kind, digits = placeholder.groups()
            return self._value(values[name], kind or "", int(digits) if digits else None)

        return PLACEHOLDER.sub(fill, catalogue(self.language)[code])

    def _value(self, value: Value, kind: str, digits: int | None) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Wording):
            return self.word(value.code, value.values)
        if isinstance(value, IdList):
            return self._ids(value, digits or _IDS_NAMED) if kind == "ids" else self._figure(value.count, kind, digits)
        return self._figure(value, kind, digits)

    def _ids(self, ids: IdList, most: int) -> str:
        named = ids.first[:most]
        if ids.count > len(named):
            return self.word("common.and_more", {"first": ", ".join(named), "count": ids.count - len(named)})
        if len(named) > 1:
            return self.word("common.and", {"first": ", ".join(named[:-1]), "last": named[-1]})
        return "".join(named)

    def _figure(self, value: float, kind: str, digits: int | None) -> str:
        if "|" in kind:
            one, many = kind.split("|")
            return f"{decimal(value, digits, self.language)} {one if value == 1 else many}"
        if kind == "clock":
            hours, minutes = divmod(int(value) // 60, 60)
            return f"{hours}:{minutes:02} h"
        if kind == "percent":
            return self.word("common.percent", {"figure": decimal(100 * value, digits, self.language)})
        if kind == "money":
            return f"{decimal(value, digits or 0, self.language)} {self.currency}".rstrip()
        if kind not in SI:
            return decimal(value, digits, self.language)
        unit = self.units[kind]
        if digits is not None:  # A larger unit needs more decimals to say as much.
            digits += max(math.ceil(math.log10(unit.size)), 0)
        significant = _SIGNIFICANT_DIGITS if unit.size == 1 else _CONVERTED_DIGITS
        return f"{decimal(value / unit.size, digits, self.language, significant)} {unit.symbol}"
