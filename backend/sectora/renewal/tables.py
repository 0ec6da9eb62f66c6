"""Cost tables and break rates, as spreadsheets save them."""

import math
import re
from collections.abc import Iterator

from pydantic import ValidationError

from sectora.design.costs import MOST_PRICES
from sectora.design.tables import csv_rows, decimal_mark, number_in, problems_in, refuse, refuse_unknown
from sectora.errors import InputError
from sectora.messages import Message
from sectora.network import LinkKind, Network
from sectora.renewal.parameters import MAX_BREAK_RATE, PipeCost

_Rows = list[tuple[int, list[str]]]

_MOST_NAMED = 10
_MOST_TITLE_ROWS = 10
_NUMBER = re.compile(r"[-+]?[\d.,][-+\d.,eE\s]*")
_DIAMETER = re.compile(r"di[aá]m|\bdn\b|size|^mm$|^in(ch(es)?)?$", re.IGNORECASE)
_COST = re.compile(r"cost|price|precio|pipe_per|per.?(m|ft|foot)|/\s*(m|ft)", re.IGNORECASE)
_INCHES = re.compile(r'(?<![a-z])(in|inch|inches|pulg[a-z]*)(?![a-z])|"', re.IGNORECASE)
_FEET = re.compile(r"(?<![a-z])(ft|foot|feet|pie)(?![a-z])", re.IGNORECASE)
_RATE = re.compile(r"rate|tasa|frecuencia|freq", re.IGNORECASE)
_BREAKS = re.compile(r"break|burst|fail|repair|rotura|fall[ao]|aver[ií]a", re.IGNORECASE)
_RATE_OR_BREAKS = re.compile(f"{_RATE.pattern}|{_BREAKS.pattern}", re.IGNORECASE)
_PIPE = re.compile(r"(?<![a-z])(id|pipe|link|name|tuber[ií]a|tramo)", re.IGNORECASE)
_PER_LENGTH = re.compile(r"(100|1,?000)?[\s_]*(?<![a-z])(km|kil[oó]m|mi(?![a-km-z])|ft|feet)", re.IGNORECASE)
_YEARLY = re.compile(r"year|yr|annu|anual|a[ñn]o", re.IGNORECASE)


def _table(data: bytes, name: str, words: re.Pattern[str]) -> _Rows:
    """From the heading that has one of these words, if there is one, and without empty columns."""
    rows = csv_rows(data, name)

    def heads(row: list[str]) -> bool:
        return sum(map(bool, row)) > 1 and any(map(words.search, row)) and not any(map(_NUMBER.fullmatch, row))

    start = next((at for at, (_, row) in enumerate(rows[:_MOST_TITLE_ROWS]) if heads(row)), 0)
    while rows[start + 1 :] and heads(rows[start][1]) and heads(rows[start + 1][1]):
        start += 1
    rows, width = rows[start:], len(rows[start][1])
    if line := next((line for line, row in rows if any(row[width:])), None):
        raise InputError(Message("tables.too_many_cells", name=name, line=line))
    used = [column for column in range(width) if any(_cell(row, column) for _, row in rows)]
    return [(line, [_cell(row, column) for column in used]) for line, row in rows]


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _column(heading: list[str], words: re.Pattern[str], taken: int = -1) -> int | None:
    return next((at for at, cell in enumerate(heading) if at != taken and words.search(cell)), None)


def _numbers(rows: _Rows, columns: tuple[int, ...], problems: list[str]) -> Iterator[tuple[int, list[float]]]:
    """Each row's place in `rows` and its numbers. A row that cannot be read goes to `problems`."""
    table = [[re.sub(r'[\s$€£"]|mm$', "", _cell(row, column)) for column in columns] for _, row in rows]
    decimal = decimal_mark([cell for cells in table for cell in cells])
    for position, cells in enumerate(table):
        try:
            yield position, [number_in(cell, decimal) for cell in cells]
        except ValueError as error:
            problems += problems_in(rows[position][0], error)


def read_pipe_costs(data: bytes, name: str = "The cost table") -> tuple[PipeCost, ...]:
    """Read CSV with a diameter and a cost per length: in mm and per m, unless the heading says inches or feet."""
    rows = _table(data, name, _DIAMETER)
    heading = ["diameter_mm", "cost_per_m"] if rows[0][1][0][:1].isdigit() else rows.pop(0)[1]
    diameter = _column(heading, _DIAMETER)
    cost = _column(heading, _COST, -1 if diameter is None else diameter)
    if diameter is None or cost is None:
        raise InputError(Message("tables.cost_columns", name=name))
    if not 0 < len(rows) <= MOST_PRICES:
        raise InputError(Message("tables.row_count", name=name, count=len(rows), maximum=MOST_PRICES))
    in_inches = _INCHES.search(heading[diameter]) and "mm" not in heading[diameter].lower()
    millimetres, metres = 25.4 if in_inches else 1, 0.3048 if _FEET.search(heading[cost]) else 1
    costs: dict[float, PipeCost] = {}
    problems: list[str] = []
    for position, (size, price) in _numbers(rows, (diameter, cost), problems):
        line = rows[position][0]
        try:
            row = PipeCost(diameter_mm=round(size * millimetres, 6), cost_per_m=price / metres)
        except ValidationError as error:
            problems += problems_in(line, error)
        else:
            if costs.setdefault(row.diameter_mm, row) is not row:
                problems.append(Message("tables.second_row", line=line, diameter=row.diameter_mm))
    refuse(name, problems, _MOST_NAMED)
    return tuple(costs.values())


def _kilometres(heading: str) -> float | None:
    """The length that a column's rates are for; None if they are for the whole pipe."""
    if found := _PER_LENGTH.search(heading):
        unit = {"k": 1, "m": 1.609344, "f": 0.0003048}[found[2][0].lower()]
        return float((found[1] or "1").replace(",", "")) * unit
    return None if _YEARLY.search(heading) and not _RATE.search(heading) else 1


def _break_columns(rows: _Rows, network: Network, name: str) -> tuple[int, int, str]:
    """The columns of ids and of rates, and the rates' heading. A heading is taken off `rows`."""
    first = rows[0][1]
    if len(first) < 2:
        raise InputError(Message("tables.rate_columns", name=name))
    if first[0] in network.link_index or _NUMBER.fullmatch(first[1]):
        return 0, 1, ""
    rows.pop(0)
    rate = next((at for words in (_RATE, _BREAKS) if (at := _column(first, words)) is not None), None)
    if rate is None and len(first) > 2:
        raise InputError(Message("tables.no_rate_column", name=name))
    rate = 1 if rate is None else rate

    def likeness(at: int) -> tuple[bool, int]:
        return bool(_PIPE.search(first[at])), len({_cell(row, at) for _, row in rows} & network.link_index.keys())

    return max((at for at in range(len(first)) if at != rate), key=likeness), rate, first[rate]


def read_break_rates(data: bytes, network: Network, name: str = "The table of break rates") -> dict[str, float]:
    """Read CSV with a pipe and its rate, as breaks per km and year. Every unknown pipe is counted, and ten named.

    A heading may say that the rates are per 100 km, per mile or, as breaks_per_year does, for the whole pipe.
    """
    rows = _table(data, name, _RATE_OR_BREAKS)
    pipes, column, heading = _break_columns(rows, network, name)
    rows, kilometres = [(line, row) for line, row in rows if _cell(row, column)], _kilometres(heading)
    if not rows:
        raise InputError(Message("tables.no_rates", name=name))
    links = [network.link_index.get(_cell(row, pipes), -1) for _, row in rows]
    unknown = [
        (line, _cell(row, pipes) or "“”")
        for (line, row), link in zip(rows, links, strict=True)
        if link < 0 or network.link_kind[link] > LinkKind.PIPE
    ]
    refuse_unknown(name, "pipe", unknown)
    rates: dict[str, float] = {}
    problems: list[str] = []
    for position, (value,) in _numbers(rows, (column,), problems):
        link, line = links[position], rows[position][0]
        rate = value / (kilometres or float(network.length_m[link]) / 1000)
        if not (math.isfinite(rate) and 0 <= rate <= MAX_BREAK_RATE):
            problems.append(Message("tables.impossible_rate", line=line, rate=f"{value:g}"))
        elif rates.setdefault(network.link_ids[link], rate) != rate:
            problems.append(Message("tables.second_rate", line=line, pipe=network.link_ids[link]))
    refuse(name, problems, _MOST_NAMED)
    return rates
