"""Reading a section by the column. Words that fail a quick check of the whole column are handed to `Row`."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from sectora.arrays import Floats, Ints, Mask
from sectora.messages import Message, joined
from sectora.network.reading.commas import doubtful_points
from sectora.network.reading.draft import Draft
from sectora.network.reading.names import Names
from sectora.network.reading.row import ANY_VALUE, Keywords, Row, Sign
from sectora.network.text.sections import HYDRAULIC_SECTIONS
from sectora.network.text.table import SectionTable


class Columns:
    """A section's columns. Results have one entry for each row of the table, unless `cells` picks the words."""

    def __init__(self, draft: Draft, table: SectionTable | str) -> None:
        self.draft = draft
        self.table = draft.table(table) if isinstance(table, str) else table

    def rows(self, where: Mask) -> Iterator[Row]:
        return (Row(self.draft, self.table, index) for index in np.flatnonzero(where).tolist())

    def require(self, count: int, form: str) -> None:
        for row in self.rows(self.table.count < count):
            row.has(count, form)

    def ignore_after(self, count: int) -> None:
        for row in self.rows(self.table.count > count):
            row.warn("ignored_words", Message("files.extra_columns", word=row.show(count)))

    def numbers(self, column: int, sign: Sign = "any", what: str = ANY_VALUE) -> Floats:
        """A column's numbers, with NaN where a row is too short or at fault."""
        values = np.full(len(self.table), np.nan)
        values[self.table.count > column] = self.numbers_at(self.table.cells(column), sign, what)
        return values

    def numbers_at(self, cells: Ints, sign: Sign = "any", what: str = ANY_VALUE) -> Floats:
        words = self.table.at(cells)
        try:
            values = np.fromiter(map(float, words), float, len(words))
        except ValueError:
            values = np.fromiter(map(_float_or_nan, words), float, len(words))
        suspect = ~np.isfinite(values)
        together = b"".join(words)
        if b"_" in together:  # Python reads 1_000, and EPANET does not
            suspect |= [b"_" in word for word in words]
        if b"," in together and b"." in together and self.table.section in HYDRAULIC_SECTIONS:
            for _, row, position in self._each(cells, np.array(doubtful_points(words))):
                text = row.show(position)
                problem = Message("files.doubtful_point", what=Message(what), text=text)
                remedy = Message("files.write_either", first=text.replace(".", ""), second=f"{text}0")
                self.draft.refuse_for_good(row.line, "doubtful_point", joined(problem, remedy))
        if sign != "any":
            suspect |= values <= 0 if sign == "positive" else values < 0
        for at, row, position in self._each(cells, suspect):
            values[at] = row.number(position, sign, what)
        return values

    def keywords_at(self, cells: Ints, keywords: Keywords, default: str) -> Ints:
        """The position in `keywords.names` of each cell's keyword; that of `default` where the word is at fault."""
        words = self.table.at(cells)
        places = {name: place for place, name in enumerate(keywords.names)}
        known = {word: places.get(keywords.exact(word) or "", -1) for word in set(words)}
        values = np.fromiter(map(known.__getitem__, words), np.intp, len(words))
        for at, row, position in self._each(cells, values < 0):
            values[at] = places[row.keyword(position, keywords) or default]
        return values

    def find(self, column: int, names: Names, where: Mask | None = None) -> Ints:
        """The positions of the elements that a column names; -1 where a row is too short, left out or at fault."""
        table = self.table
        reached = table.count > column if where is None else (table.count > column) & where
        cells = table.first[reached] + column
        words = table.at(cells)
        found = np.fromiter(map(names.index.get, words, repeat(-1)), np.intp, len(words))
        missing = found < 0
        if missing.any():
            # A stale row must not be taken for a misspelling of an element that has a row of its own.
            taken = set() if table.section in HYDRAULIC_SECTIONS else set(found[~missing].tolist())
            for at, row, position in self._each(cells, missing):
                found[at] = row.find(position, names, exactly=names.resembling(words[at]) in taken)
        if not names.anywhere and len(words) and names.last_line > table.line[0]:
            early = table.line[reached][(found >= 0) & (names.lines[found] > table.line[reached])]
            if len(early):
                self.draft.comes_early(int(early[0]))
        positions = np.full(len(table), -1)
        positions[reached] = found
        return positions

    def _each(self, cells: Ints, where: Mask) -> Iterator[tuple[int, Row, int]]:
        """For the chosen cells: the place among `cells`, the row, and the place in the row."""
        chosen = np.flatnonzero(where)
        rows = np.searchsorted(self.table.first, cells[chosen], "right") - 1
        positions = cells[chosen] - self.table.first[rows]
        for at, index, position in zip(chosen.tolist(), rows.tolist(), positions.tolist(), strict=True):
            yield at, Row(self.draft, self.table, index), position


def _float_or_nan(word: bytes) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
