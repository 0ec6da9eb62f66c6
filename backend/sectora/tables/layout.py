"""Which rows of a sheet are its titles, its heading and its data."""

import re
from dataclasses import dataclass
from functools import cached_property

from sectora.tables.cells import Ids, StoredNumber, amount_in, has, words_of
from sectora.tables.kinds import ANY_ID, KINDS, ROW_NUMBER, TableKind
from sectora.tables.sheets import Row

_MAX_TITLE_ROWS = 30  # bounds the search for a heading in a file that has none
_UNIT_WORDS = r"per|each|ea|ud|usd|eur|gbp|breaks|roturas|no|year|yr|ano|100|1000"
_PLAIN_ID_HEADING = r"(?:(?:pipe|link|valve|node|junction)s? ?)?(?:id|name)?s?"
_UNIT_HEADING = r"units?|uom|unidad(?:es)?|uds?|measure"
_TOTAL = r"^(?:grand )?(?:totals?|sum|suma|average|mean|media|promedio)$"
_QUANTITIES = {column.quantity for kind in KINDS.values() for column in kind.numbers}


def letter(position: int) -> str:
    """A column as spreadsheets name it: A to Z, then AA."""
    return (letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _is_unit(cell: str) -> bool:
    words = words_of(cell)
    rests = (quantity.strip_units(words)[1] for quantity in _QUANTITIES)
    return any(not re.sub(rf"\b(?:{_UNIT_WORDS})\b", "", rest).strip() for rest in rests)


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with or without a unit. "2026 prices" does not."""
    amount = amount_in(cell)
    return amount is not None and (not amount.unit or _is_unit(amount.unit))


@dataclass(frozen=True)
class Layout:
    """A sheet in its parts. `headings` is empty if it has none; `remarks` are its titles and footnotes."""

    headings: list[str]
    rows: list[Row]
    remarks: list[Row]

    @cached_property
    def positions(self) -> list[int]:
        """The columns that hold any data."""
        return sorted({position for row in self.rows for position, cell in enumerate(row.cells) if cell})

    def heading(self, position: int) -> str:
        return self.headings[position] if position < len(self.headings) else ""

    def words(self, position: int) -> str:
        return words_of(self.heading(position))

    def label(self, position: int) -> str:
        """A column as messages name it."""
        heading = " ".join(self.heading(position).split())
        return f"{letter(position)} ({heading})" if heading else letter(position)

    def cells(self, position: int) -> list[str]:
        """The cells of a column that are not empty."""
        return [cell for row in self.rows if (cell := row.cell(position))]

    def asides(self, position: int) -> set[str]:
        """What may tell a column's unit besides its heading: remarks, its number format, and any column of units."""
        found = {cell for row in self.remarks for cell in row.filled}
        found |= {cell.label for cell in self.cells(position) if isinstance(cell, StoredNumber)}
        for other in self.positions:
            cells = set(self.cells(other))
            holds_units = has(_UNIT_HEADING, self.words(other)) or all(map(_is_unit, cells))
            if holds_units and not any(map(is_number, cells)):
                found |= cells
        return found


class LayoutFinder:
    """Finds the layout of a sheet, for one kind of table. A faulty row of data is never mistaken for a title."""

    def __init__(self, kind: TableKind, ids: Ids) -> None:
        self._kind = kind
        self._ids = ids

    def layout(self, rows: list[Row]) -> Layout:
        if not self._kind.numbers:
            rows = self._one_id_a_row(rows)
        start = self._start_of_data(rows)
        above = self._with_units_joined(rows[:start])
        heading = self._heading(above)
        titles = [row for row in above if not heading or row.line < heading.line]
        data = [row for row in above if heading and row.line > heading.line] + rows[start:]
        if start == len(rows) and not (heading and self._named_columns(heading)):
            return Layout([], rows, [])
        if heading is not None:
            data = [row for row in data if row.cells != heading.cells]  # Printed reports repeat it on each page.
        footnotes = []
        while data and self._is_footnote(data[-1]):
            footnotes.append(data.pop())
        return Layout(heading.cells if heading else [], data, titles + footnotes)

    def _one_id_a_row(self, rows: list[Row]) -> list[Row]:
        """A list that is written on one line, turned into a column."""
        *titles, last = rows
        if any(len(row.filled) > 1 or self._is_data(row) for row in titles):
            return rows
        return titles + [Row(last.line, [cell]) for cell in last.filled] if len(last.filled) > 1 else rows

    def _named_columns(self, row: Row) -> int:
        """How many of the columns a row would name, were it the heading."""
        cells = [words_of(cell) for cell in row.filled if not is_number(cell) and not self._ids.named_by(cell)]
        if not self._kind.numbers:
            return any(words and re.fullmatch(_PLAIN_ID_HEADING, words) for words in cells)
        patterns = ["|".join(column.synonyms) for column in self._kind.columns]
        if self._kind.ids:
            patterns[0] += f"|{ANY_ID}|{ROW_NUMBER}"
        named = sum(any(has(pattern, words) for words in cells) for pattern in patterns)
        naming = sum(any(has(pattern, words) for pattern in patterns) for words in cells)
        return min(named, naming)

    def _is_full_heading(self, row: Row) -> bool:
        return bool(self._kind.numbers) and self._named_columns(row) == len(self._kind.columns)

    def _is_data(self, row: Row) -> bool:
        """Whether a row is surely data."""
        if self._kind.ids and not any(map(self._ids.named_by, row.filled)):
            return False
        values = sum(is_number(cell) or bool(self._ids.named_by(cell)) for cell in row.filled)
        return values >= min(len(self._kind.columns), 2)

    def _start_of_data(self, rows: list[Row]) -> int:
        """The first row that is surely data, or the first of those just above it that are like it."""
        after_heading = False
        for start, row in enumerate(rows):
            if not after_heading and start < _MAX_TITLE_ROWS and self._is_full_heading(row):
                after_heading = True  # It may hold numbers too, such as years.
            elif self._is_data(row):
                while start and self._is_like(rows[start - 1], row):
                    start -= 1
                return start
        return len(rows)

    def _is_like(self, row: Row, data: Row) -> bool:
        pairs = list(zip(row.cells, data.cells, strict=False))
        if not self._kind.numbers:
            return any(self._ids.named_by(known) and self._is_like_id(cell, known) for cell, known in pairs)
        return any(is_number(cell) and is_number(known) for cell, known in pairs) and not self._is_full_heading(row)

    def _is_like_id(self, cell: str, known: str) -> bool:
        """Whether a cell is rather a mistaken id, such as P9, than a heading, such as Isolation valves."""
        words = words_of(cell)
        if not words or has(r"^(?:column|columna|field|unnamed|object ?id) \d+$", words):
            return False
        if re.search(r"\d", cell):
            return len(cell.split()) < 3 and not has(r"[^\W\d]{4,} (?:19|20)\d\d", words)
        assert self._kind.ids
        is_heading = " " in cell or has("|".join((ANY_ID, *self._kind.ids.synonyms)), words)
        return not is_heading and not re.search(r"\d", known)

    def _with_units_joined(self, rows: list[Row]) -> list[Row]:
        """A row of units belongs to the heading above it."""
        for at in range(1, min(len(rows), _MAX_TITLE_ROWS)):
            upper, lower = rows[at - 1 : at + 1]
            if len(upper.filled) > 1 and all(_is_unit(cell) and not is_number(cell) for cell in lower.filled):
                width = max(len(upper.cells), len(lower.cells))
                cells = [f"{upper.cell(position)} {lower.cell(position)}".strip() for position in range(width)]
                return [*rows[: at - 1], Row(upper.line, cells), *rows[at + 1 :]]
        return rows

    def _heading(self, rows: list[Row]) -> Row | None:
        """Of the rows above the data, the one that names most columns; of equals, the last."""
        least_cells = 2 if self._kind.numbers else 1
        candidates = [
            row
            for row in rows[:_MAX_TITLE_ROWS]
            if len(row.filled) >= least_cells or (len(row.cells) > 1 and not row.cells[0] and self._named_columns(row))
        ]
        candidates = [row for row in candidates if self._named_columns(row) or not any(map(is_number, row.filled))]
        return max(candidates, key=lambda row: (self._named_columns(row), row.line), default=None)

    def _is_footnote(self, row: Row) -> bool:
        first = row.filled[0]
        if is_number(first) or any(map(self._ids.named_by, row.filled[: 1 if self._kind.numbers else None])):
            return False
        is_prose = len(first.split()) > 2 or ": " in first or first.startswith("# ")
        return has(_TOTAL, words_of(first)) or (is_prose and not any(map(is_number, row.filled)))
