"""Where a sheet has its titles, its heading, its times and its readings."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from sectora.errors import InputError
from sectora.messages import Message
from sectora.nights.flow_units import flows_mentioned, unit_named
from sectora.nights.timestamps import is_clock, is_stamp, with_clock
from sectora.tables.cells import amount_in, has, words_of
from sectora.tables.layout import Layout
from sectora.tables.sheets import Row

FLOW = r"\w*flow\w*|caudal\w*|gasto|vazao|debit|portata|durchfluss|q"
MEAN = r"mean|avg|average|media|medio|promedio|moyenne?|mittel\w*"
VALUE = r"values?|valor|valore|valeur|wert|readings?|lectura|volumen?"
METER = r"meters?|medidor\w*|contador\w*|caudalimetro|loggers?|sensor|tag|site|station|channel|compteur|misuratore"
NAME = rf"{METER}|dma|districts?|distrito|sector|zon[ea]|names?|nombre|ids?|point|punto|variable|series"
_TIME = r"\w*date\w*|\w*time\w*|fecha\w*|hora|data|datum|zeit\w*|epoch|unix|ts"
_HOUR = r"^(?:time|hour|hr|hora|ora|heure|(?:uhr)?zeit|tijd)$"
OTHER_QUANTITY = r"press(?:ure|ione?)?|presion|level|nivel|batt?er\w+|volt\w*|temp|temperatur\w|rain\w*"
_FOOTER = r"totals?|sum|suma|average|mean|media|promedio|min\w*|max\w*|count|end"
_SAMPLE = 200  # rows that decide what a column holds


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

        return next((at for at in self.free if holds_units(at) and not has(NAME, self.words(at))), None)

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


def _rows_of_flow(layout: Layout) -> list[Row]:
    """Where a column says what each row measures, those that say flow."""
    for position in range(len(layout.rows[0].cells)):
        if has(r"param\w*|variable|quantity|type|tipo|magnitud|measure\w*|channel", layout.words(position)):
            kinds = {words_of(cell) for cell in set(layout.cells(position))}
            if any(has(FLOW, kind) for kind in kinds) and any(has(OTHER_QUANTITY, kind) for kind in kinds):
                return [row for row in layout.rows if has(FLOW, words_of(row.cell(position)))]
    return layout.rows


def _layout(rows: list[Row], name: str) -> SeriesLayout | None:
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
    data = _rows_of_flow(Layout(headings, data, titles))
    clock = _clock_column(Layout(headings, data, titles), column)
    return SeriesLayout(headings, data, titles, name, (column,) if clock is None else (column, clock))


def _block_starts(layout: SeriesLayout) -> list[int]:
    """The further columns of dates that have flows on both sides, as where each meter has times of its own."""
    flows = [at for at in layout.free if layout.holds_numbers(at)]
    dated = [at for at in layout.positions if at not in layout.free and _is_spelled_date(layout.cells(at)[0])]
    follows_flows = {after for before, after in pairwise(layout.positions) if before in flows}
    return [at for at in dated if at in follows_flows and at < flows[-1] and at not in layout.time_columns]


def find_layouts(rows: list[Row], name: str) -> list[SeriesLayout]:
    """A sheet's table, or its tables that stand side by side. Their columns keep their places."""
    whole = _layout(rows, name)
    starts = _block_starts(whole) if whole else []
    if not starts:
        return [whole] if whole else []
    first_line = whole.remarks[-1].line + 1 if whole and whole.remarks else 0
    blocks = []
    for start, end in zip([0, *starts], [*starts, None], strict=True):
        cut = (Row(row.line, [""] * start + row.cells[start:end]) if row.line >= first_line else row for row in rows)
        blocks.append(_layout([row for row in cut if row.filled], name))
    return [block for block in blocks if block]
