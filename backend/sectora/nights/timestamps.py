"""Dates and times as loggers spell them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from dateutil import parser

from sectora.arrays import Ints
from sectora.errors import InputError
from sectora.messages import Message
from sectora.tables.cells import words_of
from sectora.tables.questions import Choices, Question

HOUR_S, DAY_S = 3600, 86_400
EPOCH = date(1970, 1, 1)
ORDERS = ("dmy", "mdy", "ymd")

_CLOCK = (
    r"(?P<hour>\d{1,2})(?:[:h]|\.(?=\d\d(?:\.\d\d)?(?![\d./-])))(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|h|hrs|uhr)?\s*(?P<zone>z|(?:utc|gmt)?\s?[-+]\d\d?(?::?\d\d)?|[a-z]{2,4}t|utc)?"
)
_STAMP = re.compile(rf"(?P<date>.{{6,40}}?)(?:(?:[\s,_]+(?:-\s)?|(?<=\d)[t:]){_CLOCK})?", re.IGNORECASE)
_CLOCK_ALONE = re.compile(_CLOCK, re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(?:[^\W\d]+\.?,? )?(\d{4}|\d\d?)[-/.年] ?(\d\d?)[-/.月] ?(\d{4}|\d\d?)[.日]?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[T_ ]?(\d\d)(\d\d)(\d\d)?(Z)?)?")
_SERIAL = re.compile(r"[3-6]\d{4}(?:[.,]\d+)?")  # a spreadsheet's count of days, from 1982 to 2091
_SERIAL_OF_EPOCH = 25_569
_UNIX_TIME = re.compile(r"(1\d{9})(?:\d{3}|\.\d+)?")
_ORDER_IN_HEADING = {"dmy": r"(?:dd|tt|jj|gg)\W?mm", "mdy": r"mm\W?dd\W?(?:yy|aa)", "ymd": r"(?:yy|aa)\W?mm\W?dd"}
_LONGEST_STAMP = 70  # characters; more is prose
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th"}


class _MonthNames(parser.parserinfo):  # type: ignore[misc]
    """In English, Spanish, Portuguese, French, Italian, German and Dutch, without accents."""

    MONTHS = [  # noqa: RUF012
        tuple(names.split())
        for names in (
            "jan january ene enero janeiro janv janvier gen gennaio januar januari",
            "feb february febrero fev fevereiro fevr fevrier febbraio februar februari",
            "mar march marzo marco mars marz mrz mrt maart",
            "apr april abr abril avr avril aprile",
            "may mayo mai maio mag maggio mei",
            "jun june junio junho juin giu giugno juni",
            "jul july julio julho juil juillet lug luglio juli",
            "aug august ago agosto aout augustus",
            "sep sept september septiembre set setiembre setembro septembre settembre",
            "oct october octubre out outubro octobre ott ottobre okt oktober",
            "nov november noviembre novembro novembre",
            "dec december dic diciembre dez dezembro decembre dicembre dezember",
        )
    ]


_MONTHS = _MonthNames()


class _Day(NamedTuple):
    """A date by each order of day, month and year that it can be read in."""

    by_order: dict[str, date]
    order_is_open: bool


class _Stamp(NamedTuple):
    day: str
    seconds: int
    offset_s: int | None
    """Ahead of UTC, if it says."""


@dataclass(frozen=True)
class Times:
    """When a sheet's rows were read."""

    clock_s: Ints
    """Seconds since 1970 by the local clock, so that an hour is missing in spring and comes twice in autumn."""
    in_utc: bool
    """They are marked as UTC, and no time zone was chosen."""


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    with suppress(ValueError):
        found = date(_MONTHS.convertyear(int(year)), int(month), int(day))
        return found if 1970 <= found.year < 2100 else None
    return None


@lru_cache(maxsize=8192)
def _day(text: str) -> _Day | None:
    if numeric := _NUMERIC_DATE.fullmatch(text):
        a, b, c = numeric.groups()
        dates = dict(zip(ORDERS, (_date(c, b, a), _date(c, a, b), _date(a, b, c)), strict=True))
        by_order = {order: found for order, found in dates.items() if found}
        if len(a) == 4:
            return _Day(dict.fromkeys(ORDERS, by_order["ymd"]), False) if "ymd" in by_order else None
        return _Day(by_order, True) if by_order else None
    words = [word for word in words_of(text).split() if word not in _FILLERS]
    months = [month for word in words if (month := _MONTHS.month(word))]
    numbers = sorted((word for word in words if word.isdecimal()), key=lambda number: len(number) == 4)
    if not months or len(numbers) != 2 or len(words) > 5:
        return None
    found = _date(numbers[1], str(months[-1]), numbers[0])  # The last, since "mar" is also a Tuesday.
    return _Day(dict.fromkeys(ORDERS, found), False) if found else None


def _seconds(clock: re.Match[str]) -> int | None:
    hour, minute = int(clock["hour"]), int(clock["minute"])
    second = round(float((clock["second"] or "0").replace(",", ".")))
    if half := clock["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half.lower() == "p")
    seconds = HOUR_S * hour + 60 * minute + second
    return seconds if minute < 60 and second <= 60 and seconds <= DAY_S else None


def _offset_s(zone: str | None) -> int | None:
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", zone or ""):
        return int(f"{offset[1]}1") * (HOUR_S * int(offset[2]) + 60 * int(offset[3] or 0))
    return 0 if (zone or "").lower() in ("z", "utc") else None


def _stamp(cell: str) -> _Stamp | None:
    if len(cell) > _LONGEST_STAMP:
        return None
    if compact := _COMPACT.fullmatch(cell):
        cell = "{}-{}-{} {}:{}:{}".format(*compact.groups("00")) + (compact[7] or "")
    elif unix := _UNIX_TIME.fullmatch(cell):
        return _Stamp(EPOCH.isoformat(), int(unix[1]), 0)
    elif _SERIAL.fullmatch(cell):
        minutes = round((float(cell.replace(",", ".")) - _SERIAL_OF_EPOCH) * 24 * 60)
        return _Stamp(EPOCH.isoformat(), 60 * minutes, None)
    found = _STAMP.fullmatch(cell)
    if not found or not _day(found["date"]):
        return None
    seconds = _seconds(found) if found["hour"] else 0
    return None if seconds is None else _Stamp(found["date"], seconds, _offset_s(found["zone"]))


def is_stamp(cell: str) -> bool:
    """Whether a cell can be a date, with or without a time."""
    return _stamp(cell) is not None


def is_clock(cell: str) -> bool:
    """Whether a cell is surely a time of day: 0.15 may as well be a flow."""
    return bool(_CLOCK_ALONE.fullmatch(cell)) and not re.fullmatch(r"\d+\.\d+", cell)


def with_clock(day: str, clock: str) -> str:
    """A date and a time that stand in two columns, as one stamp. A workbook gives a date with its midnight."""
    clock = "24:00" if clock in ("1 day, 0:00:00", "1900-01-01 00:00:00") else clock
    if compact := _COMPACT.fullmatch(day):
        day = "-".join(compact.groups()[:3])
    return f"{day.removesuffix(' 00:00:00')} {clock}{':00' if clock.isdecimal() else ''}"


def _dates(days: dict[str, _Day], hint: str, choices: Choices, name: str) -> dict[str, date]:
    """Each day by the one order that suits them all. Asks if two do, and they disagree."""
    open_days = [text for text, day in days.items() if day.order_is_open]
    if open_days and len(open_days) < len(days):
        other = next(text for text, day in days.items() if not day.order_is_open)
        raise InputError(Message("nights.mixed_dates", name=name, first=open_days[0], second=other))
    orders = [order for order in ORDERS if all(order in day.by_order for day in days.values())]
    if chosen := choices.get("dates"):
        orders = [order for order in orders if order == chosen]
    else:
        orders = [order for order in orders if re.search(_ORDER_IN_HEADING[order], hint.casefold())] or orders
    if not orders:
        wanted = chosen or max(ORDERS, key=lambda order: sum(order in day.by_order for day in days.values()))
        misfit = next(text for text, day in days.items() if wanted not in day.by_order)
        raise InputError(Message("nights.no_date_order", name=name, cell=misfit))
    readings = {order: {text: day.by_order[order] for text, day in days.items()} for order in orders}
    # Read with the year at the wrong end, each next day of 13/03/21 would be in another year.
    years = {order: len({day.year for day in dates.values()}) for order, dates in readings.items()}
    orders = [order for order in orders if years[order] == min(years.values())]
    for text in days:
        if len({readings[order][text] for order in orders}) > 1:
            raise Question(Message("nights.which_dates", name=name, cell=text), "dates", orders)
    return readings[orders[0]]


def _on_clock_of(zone_name: str, utc_s: Ints) -> Ints:
    if zone_name == "UTC":
        return utc_s
    if zone_name not in available_timezones():
        raise Question(Message("nights.no_time_zone", zone=zone_name), "timezone", [])
    zone = ZoneInfo(zone_name)
    quarters, where = np.unique(utc_s // 900, return_inverse=True)  # Clocks change on a quarter of an hour.
    offsets = [datetime.fromtimestamp(900 * quarter, zone).utcoffset() for quarter in quarters.tolist()]
    return utc_s + np.array([offset.total_seconds() if offset else 0 for offset in offsets], np.intp)[where]


def read_times(cells: Sequence[str], hint: str, choices: Choices, name: str, line_of: Callable[[int], int]) -> Times:
    """`hint` is the column's heading, which may give the order of the date, or say UTC."""
    stamps: dict[str, _Stamp] = {}
    for cell in dict.fromkeys(cells):
        stamp = _stamp(cell)
        if stamp is None:
            line = line_of(cells.index(cell))
            raise InputError(Message("nights.not_a_time", name=name, line=line, cell=cell[:_LONGEST_STAMP]))
        stamps[cell] = stamp
    days = {stamp.day: day for stamp in stamps.values() if (day := _day(stamp.day))}
    starts = {text: (day - EPOCH).days * DAY_S for text, day in _dates(days, hint, choices, name).items()}
    clock_s = np.array([starts[stamps[cell].day] + stamps[cell].seconds for cell in cells], np.intp)
    if zone := choices.get("timezone"):
        offsets = np.array([stamps[cell].offset_s or 0 for cell in cells], np.intp)
        return Times(_on_clock_of(zone, clock_s - offsets), in_utc=False)
    marked = all(stamp.offset_s == 0 for stamp in stamps.values())
    return Times(clock_s, in_utc=marked or bool(re.search(r"(?i)(?<![a-z])utc(?! ?[-+])", hint)))
