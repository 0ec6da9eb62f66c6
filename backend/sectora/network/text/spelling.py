"""Numbers and times as people and programs write them, and as EPANET wants them."""

import math
import re
import unicodedata
from functools import lru_cache

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-")
    | {"\u2236": ":", "\u066b": ".", "\u2264": "<=", "\u2265": ">=", "\u2260": "<>"}
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_LONGEST_NUMBER = 100  # characters; bounds the work of the patterns below

_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_FORTRAN = re.compile(r"[-+]?\d+\.\d*[dD][-+]?\d+")
_GROUPED_WITH_POINT = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,}|(['\u2019]\d{3})+(\.\d*)?)")
_GROUPED_WITH_COMMA = re.compile(r"[-+]?[1-9]\d{0,2}([. ]\d{3})+,\d+")
_GROUPED_WITH_BLANK = re.compile(r"[-+]?[1-9]\d{0,2}( \d{3})+(\.\d+)?")
DOUBTFUL_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")

_TIME = re.compile(r"(\d+\.?\d*(?:E[-+]?\d+)?|\.\d+)((?::\d+\.?\d*){0,2}):? ?([A-Z.]*)", re.ASCII)
_SECONDS_IN = {"SEC": 1, "MIN": 60, "HOU": 3600, "DAY": 86400}  # by the three letters that EPANET compares
_SHORT_UNITS = {"S": "SEC", "H": "HOU", "HR": "HOU", "HRS": "HOU", "D": "DAY"}
_LONGEST_TIME_S = 2**31 - 1


def plain(text: str) -> str:
    """Text with typographic characters replaced by the ASCII that they stand for."""
    if text.isascii():
        return text
    kept = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)  # 10² is not 102
    digits = (str(unicodedata.decimal(c, c)) if len(c) == 1 else c for c in kept)
    return unicodedata.normalize("NFC", "".join(digits)).translate(_LOOKALIKES)


def code_points(characters: set[str]) -> str:
    """Unicode's names for characters that may be invisible, such as U+00A0."""
    return ", ".join(f"U+{ord(character):04X}" for character in sorted(characters)) or "…"


def number_in(text: str) -> float | None:
    """The value of a finite number written as EPANET reads it."""
    if len(text) > _LONGEST_NUMBER or not _NUMBER.fullmatch(text):
        return None
    return float(text) if math.isfinite(float(text)) else None


def respell_number(text: str) -> tuple[str, str] | None:
    """A number that EPANET would refuse or misread, written its way, and the code of that repair."""
    simple = plain(text)
    if len(simple) > _LONGEST_NUMBER:
        return None
    if _COMMA.fullmatch(simple):
        new, code = simple.replace(",", "."), "decimal_comma"
    elif _GROUPED_WITH_COMMA.fullmatch(simple):
        new, code = re.sub("[. ]", "", simple).replace(",", "."), "decimal_comma"
    elif _GROUPED_WITH_POINT.fullmatch(simple) or (_GROUPED_WITH_BLANK.fullmatch(simple) and "\xa0" not in text):
        new, code = re.sub("[,'\u2019 ]", "", simple), "digit_groups"
    elif _FORTRAN.fullmatch(simple):
        new, code = simple.upper().replace("D", "E"), "number_spelling"
    else:
        new, code = simple, "typographic_character"
    return None if number_in(new) is None else (new, code)


@lru_cache(maxsize=1024)
def read_time(text: str) -> tuple[float, str | None] | None:
    """A time in seconds, and a new spelling if EPANET needs one. None if the text is not a time."""
    simple = plain(text).upper().replace(",", ".")
    match = _TIME.fullmatch(simple) if len(simple) <= _LONGEST_NUMBER else None
    if match is None:
        return None
    value = match[1] + match[2]
    unit = match[3].replace(".", "")
    hours = sum(float(part) / 60**place for place, part in enumerate(value.split(":")))
    seconds = hours * 3600
    if unit in ("AM", "PM") and hours < 13:
        seconds = (hours % 12 + 12 * (unit == "PM")) * 3600
    elif unit == "PM" and hours < 24:
        unit = ""
    elif unit:
        name = _SHORT_UNITS.get(unit, unit[:3])
        if name not in _SECONDS_IN or (match[2] and name != "HOU"):
            return None
        seconds = hours * _SECONDS_IN[name]
        if match[2]:
            unit = ""
        elif match[3].startswith(name):
            unit = match[3]
        else:
            unit = "HOURS" if name == "HOU" else name
    spelling = f"{value} {unit}".strip()
    return (seconds, None if spelling == text.upper() else spelling) if seconds <= _LONGEST_TIME_S else None
