"""Where a sheet has its times, its meters' names and its flows."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from sectora.errors import InputError
from sectora.messages import Message
from sectora.nights.flow_units import flows_mentioned, is_other_quantity, split_unit, unit_named
from sectora.nights.timestamps import is_clock, is_stamp, with_clock
from sectora.tables.cells import amount_in, has, words_of
from sectora.tables.layout import Layout, letter
from sectora.tables.questions import Choices, Question
from sectora.tables.sheets import Row

FLOW = r"\w*flow\w*|caudal\w*|gasto|vazao|debit|portata|durchfluss|q"
MEAN = r"mean|avg|average|media|medio|promedio|moyenne?|mittel\w*"
VALUE = r"values?|valor|valore|valeur|wert|readings?|lectura|volumen?"
METER = r"meters?|medidor\w*|contador\w*|caudalimetro|loggers?|sensor|tag|site|station|channel|compteur|misuratore"
_NAME = rf"{METER}|dma|districts?|distrito|sector|zon[ea]|names?|nombre|ids?|point|punto|variable|series"
_TIME = r"\w*date\w*|\w*time\w*|fecha\w*|hora|data|datum|zeit\w*|epoch|unix|ts"
_HOUR = r"^(?:time|hour|hr|hora|ora|heure|uhrzeit)$"
_NOT_FLOW = (
    r"min|max|minim\w+|maxim\w+|std\w*|press\w*|presion|level|nivel|batt?er\w+|volt\w*|temp|temperatur\w|rain\w*"
    r"|quality|calidad|status|estado|flags?|valid\w*|comments?|notes?|ids?|^(?:index|row|record|no|n|unnamed \d+)$"
    r"|^(?:year|month|day|weekday|hour|minute|ano|mes|dia)$"
)
_EXTREME = rf"(?:min|max)(?:im\w+)?(?:$| (?:{FLOW}))"
_FOOTER = r"totals?|sum|suma|average|mean|media|promedio|min\w*|max\w*|count|end"
_SAMPLE = 200  # rows that decide what a column holds
_REPEATED = 1.3  # rows for each time, over which times repeat for more than clock changes


@dataclass(frozen=True)
class SeriesLayout(Layout):
    """A sheet of readings. Its `remarks` are its titles."""

    name: str
    time_columns: tuple[int, ...]
    """One, or those of the date and of the time of day."""
    _columns: dict[int, list[str]] = field(default_factory=dict, init=False)

    def column(self, position: int) -> list[str]:
        """Each row's cell, empty or not."""
        if position not in self._columns:
            self._columns[position] = [row.cell(position) for row in self.rows]
        return self._columns[position]

    def sample(self, position: int) -> list[str]:
        cells = self.cells(position)
        return cells[:: len(cells) // _SAMPLE + 1]

    @cached_property
    def stamps(self) -> list[str]:
        columns = [self.column(position) for position in self.time_columns]
        return list(map(with_clock, *columns)) if columns[1:] else columns[0]

    @cached_property
    def free(self) -> list[int]:
        """The columns that have data or a heading, other than those of time."""
        headed = {position for position, heading in enumerate(self.headings) if heading}
        return [
            position
            for position in sorted({*self.positions, *headed} - {*self.time_columns})
            if not any(is_clock(cell) or _is_spelled_date(cell) for cell in self.sample(position)[:1])
        ]

    @cached_property
    def unit_column(self) -> int | None:
        def holds_units(position: int) -> bool:
            cells = set(self.sample(position))
            headed = has(r"units?|uom|unidad\w*|unita|unite|einheit", self.words(position))
            return bool(cells) and not self.holds_numbers(position) and (headed or any(map(flows_mentioned, cells)))

        return next((at for at in self.free if holds_units(at) and not has(_NAME, self.words(at))), None)

    def holds_numbers(self, position: int) -> bool:
        with_digits = [cell for cell in self.sample(position) if re.search(r"\d", cell)]
        return 2 * sum(amount_in(cell) is not None for cell in with_digits) > len(with_digits)


def _is_spelled_date(cell: str) -> bool:
    return is_stamp(cell) and not re.fullmatch(r"[\d]+(?:[.,]\d+)?", cell)


def _date_column(rows: list[Row]) -> int | None:
    """The first column of dates. One of bare numbers needs a heading that says so, since flows look the same."""
    sample = rows[:_SAMPLE]
    spelled = Counter(at for row in sample for at, cell in enumerate(row.cells) if _is_spelled_date(cell))
    bare = Counter(at for row in sample for at, cell in enumerate(row.cells) if is_stamp(cell))
    headed = {at: count for at, count in bare.items() if any(has(_TIME, words_of(row.cell(at))) for row in sample)}
    counts = {**spelled, **headed}
    return min((at for at, count in counts.items() if 2 * count > max(counts.values())), default=None)


def _headings(above: list[Row], date_column: int) -> tuple[list[str], list[Row]]:
    """The heading, with any row of units under it joined in, and the titles."""
    if not above or not any(cell for at, cell in enumerate(above[-1].cells) if at != date_column):
        return [], above
    *titles, last = above
    others = [cell for at, cell in enumerate(last.cells) if cell and at != date_column]
    if titles and len(titles[-1].cells) >= len(others) + 1 and any(map(unit_named, others)):
        *titles, upper = titles
        pairs = ((upper.cell(at), last.cell(at).strip("()[]")) for at in range(max(len(upper.cells), len(last.cells))))
        return [f"{name} ({unit})" if unit else name for name, unit in pairs], titles
    return last.cells, titles


def _clock_column(layout: Layout, date_column: int) -> int | None:
    """The time of day, if the dates have none."""
    if any(re.search(r"\d:\d", cell.removesuffix(" 00:00:00")) for cell in layout.cells(date_column)[:_SAMPLE]):
        return None
    for position in layout.positions:
        cells = layout.cells(position)[:2]
        if position != date_column and (any(map(is_clock, cells)) or has(_HOUR, layout.words(position))):
            return position
    return None


def find_layout(rows: list[Row], name: str) -> SeriesLayout | None:
    """None if the sheet has no dates. A row of data with a faulty date is kept, to be refused by its line."""
    column = _date_column(rows)
    if column is None:
        return None

    def starts_data(at: int) -> bool:
        """A title may hold a date too, but a heading follows it."""
        return is_stamp(rows[at].cell(column)) and all(
            re.search(r"\d", row.cell(column)) and len(row.cells) > 1 for row in rows[at : at + 3]
        )

    start = next(filter(starts_data, range(len(rows))), None)
    if start is None:
        return None
    headings, titles = _headings(rows[:start], column)
    above = {tuple(row.cells) for row in rows[:start]}
    data = [row for row in rows[start:] if tuple(row.cells) not in above]  # Reports repeat them on each page.
    while not is_stamp(data[-1].cell(column)) and (
        has(_FOOTER, words_of(data[-1].filled[0])) or not re.match(r"\d", data[-1].filled[0])
    ):
        data.pop()
    for row in data if headings else ():
        if any(map(amount_in, row.cells[len(headings) :])):
            raise InputError(Message("tables.long_row", name=name, line=row.line))
    clock = _clock_column(Layout(headings, data, titles), column)
    return SeriesLayout(headings, data, titles, name, (column,) if clock is None else (column, clock))


def _chosen(layout: SeriesLayout, answer: str) -> int:
    by_letter = [at for at in layout.free if letter(at) == answer]
    found = by_letter or [at for at in layout.free if layout.heading(at).casefold() == answer.casefold()]
    if len(found) != 1:
        labels = [layout.label(position) for position in layout.free]
        raise InputError(Message("tables.no_such_column", name=layout.name, column=answer, columns=labels))
    return found[0]


def _only(layout: SeriesLayout, positions: list[int], choice: str, *preferred: str) -> int:
    """The one column that is left after each preferred pattern of heading, or else a question."""
    for pattern in preferred:
        positions = [at for at in positions if has(pattern, layout.words(at))] or positions
    if len(positions) > 1:
        labels = [layout.label(position) for position in positions]
        message = Message("tables.which_column", name=layout.name, columns=labels, heading=choice)
        raise Question(message, choice, [letter(position) for position in positions])
    return positions[0]


def name_column(layout: SeriesLayout, known: Collection[str], choices: Choices) -> int | None:
    """The column that names each row's meter. A wide table has none."""
    if "meter" in choices:
        return _chosen(layout, choices["meter"])
    repeats = Counter(layout.stamps)
    times_repeat = len(layout.rows) > _REPEATED * len(repeats)
    told_apart = {}
    for position in layout.free:
        cells, words = layout.column(position), layout.words(position)
        if position == layout.unit_column or not all(cells):
            continue
        if layout.holds_numbers(position):
            is_id = has(rf"^(?:{_NAME})$|ids?$", words) and len(layout.free) > 1 and len(set(cells)) < len(cells) / 24
            names = len(set(cells)) <= 2 * max(repeats.values()) if times_repeat else is_id
        else:
            names = times_repeat or (has(_NAME, words) and not has("status|quality|estado|nan", words_of(cells[0])))
        if names:
            told_apart[position] = len(set(zip(layout.stamps, cells, strict=True)))
    best = [at for at, count in told_apart.items() if count == max(told_apart.values())]
    if not best or (times_repeat and told_apart[best[0]] == len(repeats) and not has(_NAME, layout.words(best[0]))):
        return None
    best = [at for at in best if not set(layout.column(at)).isdisjoint(known)] or best
    return _only(layout, best, "meter", f"^(?:{METER})$", _NAME)


def _may_be_flow(layout: SeriesLayout, position: int) -> bool:
    name, unit = split_unit(layout.heading(position))
    if unit:
        return not is_other_quantity(unit) and not has(_EXTREME, words_of(name))
    return not has(_NOT_FLOW, words_of(name))


def flow_column(layout: SeriesLayout, names: int, choices: Choices) -> int:
    """Of a long table."""
    if "flow" in choices:
        return _chosen(layout, choices["flow"])
    numeric = [at for at in layout.free if at != names and layout.holds_numbers(at)]
    if not numeric:
        raise InputError(Message("nights.no_flows", name=layout.name))
    likely = [at for at in numeric if _may_be_flow(layout, at)]
    if not likely:
        labels = [layout.label(position) for position in numeric]
        message = Message("nights.which_flow", name=layout.name, columns=labels)
        raise Question(message, "flow", [letter(position) for position in numeric])
    with_unit = [at for at in likely if flows_mentioned(layout.heading(at))]
    return _only(layout, with_unit or likely, "flow", FLOW, MEAN, VALUE)


def flow_columns(layout: SeriesLayout, known: Collection[str], choices: Choices) -> list[int]:
    """Of a wide table. A column with a heading and no numbers is a dead meter."""
    if "flow" in choices:
        return [_chosen(layout, choices["flow"])]

    def is_meter(position: int) -> bool:
        if layout.heading(position) in known:
            return True
        is_index = position == 0 and bool(layout.headings) and not layout.heading(0)
        is_dead = all(len(cell) < len("no reading.") and not re.search(r"\d", cell) for cell in layout.sample(position))
        return not is_index and _may_be_flow(layout, position) and (layout.holds_numbers(position) or is_dead)

    found = [position for position in layout.free if position != layout.unit_column and is_meter(position)]
    if not any(map(layout.holds_numbers, found)):
        raise InputError(Message("nights.no_flows", name=layout.name))
    return found
