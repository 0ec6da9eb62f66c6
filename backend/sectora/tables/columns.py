"""Which column of a sheet is which."""

import re
from collections.abc import Callable, Sequence

from sectora.errors import InputError
from sectora.messages import Message
from sectora.tables.cells import Ids, has, words_of
from sectora.tables.kinds import ANY_ID, ROW_NUMBER, Column, IdColumn, NumberColumn, TableKind
from sectora.tables.layout import Layout, is_number, letter
from sectora.tables.questions import Choices, Question

_SAMPLE = 1000  # cells that decide whether a column holds numbers; more would only take longer
_HAS_DEVICE = r"(?:(?:has|is|with|tiene|con) ?)?(?:an? )?(?:isolation |fire )?(?:valv(?:e|ula)|hydrant|hidrante)[sd]?"
_NO = {"no", "n", "false", "falso", "0", "none"}
_YES = {"yes", "y", "si", "s", "true", "verdadero", "1", "x"}


def _are_whole(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"\d+(\.0)?", cell) for cell in cells)


def _count_rows(cells: Sequence[str]) -> bool:
    """Whether the cells run 1, 2, 3 or 0, 1, 2."""
    numbers = [float(cell) for cell in cells] if _are_whole(cells) else []
    return any(numbers == list(range(first, first + len(cells))) for first in (0, 1))


class ColumnFinder:
    """Finds a kind's columns in a layout. `found` has their positions by name, and `questions` what is open."""

    def __init__(self, name: str, layout: Layout, kind: TableKind, ids: Ids, choices: Choices) -> None:
        self.name = name
        self.layout = layout
        self.found: dict[str, int] = {}
        self.questions: list[Question] = []
        self.missing: list[Column] = []
        self._kind = kind
        self._ids = ids
        for column in kind.columns:
            if column.name in choices:
                self._settle(column, self._chosen(choices[column.name]))
        still_open = [column for column in kind.columns if column.name not in choices]
        if kind.numbers and not layout.headings:
            self._take_in_order(still_open)
        else:
            self._take_by_heading(still_open)
        if self.missing:
            self._ask_for_missing(choices)

    def check_all_rows_are_meant(self) -> None:
        """Refuse a table of all pipes or junctions, in which another column marks those with a valve or a hydrant."""
        for position in self._free():
            if re.fullmatch(_HAS_DEVICE, self.layout.words(position)):
                marks = {words_of(row.cell(position)) or "no" for row in self.layout.rows}
                if marks <= _YES | _NO and marks & _NO:
                    raise InputError(Message("tables.marked_rows", name=self.name, column=self.layout.label(position)))

    def _free(self) -> list[int]:
        return [position for position in self.layout.positions if position not in self.found.values()]

    def _holds_numbers(self, position: int) -> bool:
        return any(map(is_number, self.layout.cells(position)[:_SAMPLE]))

    def _known(self, position: int) -> int:
        return sum(bool(self._ids.named_by(cell)) for cell in self.layout.cells(position))

    def _chosen(self, answer: str) -> list[int]:
        """The columns that an answer names. A letter goes first, since it names any column in just one way."""
        by_letter = [at for at in self.layout.positions if letter(at) == answer]
        by_heading = [at for at in self._free() if self.layout.heading(at).casefold() == answer.casefold()]
        return [at for at in by_letter if at in self._free()] if by_letter else by_heading

    def _ask(self, message: str, column: Column, positions: Sequence[int]) -> None:
        self.questions.append(Question(message, column.name, [letter(position) for position in positions]))

    def _settle(self, column: Column, positions: Sequence[int]) -> None:
        """Take the one column that can be meant. Columns with the same heading and cells are as good as one."""
        layout = self.layout
        contents = {(layout.words(at), *(row.cell(at) for row in layout.rows)) for at in positions}
        if isinstance(column, IdColumn):
            contents = {content[1:] for content in contents}
        if not positions:
            self.missing.append(column)
        elif len(contents) == 1:
            self.found[column.name] = positions[0]
        else:
            labels = [layout.label(position) for position in positions]
            message = Message("tables.which_column", name=self.name, columns=labels, heading=column.heading)
            self._ask(message, column, positions)

    def _ask_for_missing(self, choices: Choices) -> None:
        column = self.missing[0]
        present = [self.layout.label(position) for position in self.layout.positions]
        if column.name in choices:
            message = Message("tables.no_such_column", name=self.name, column=choices[column.name], columns=present)
        else:
            missing = [each.heading for each in self.missing]
            headings = ", ".join(each.heading for each in self._kind.columns)
            message = Message("tables.no_column", name=self.name, missing=missing, columns=present, headings=headings)
        self._ask(message, column, self._free())

    def _take_in_order(self, columns: Sequence[Column]) -> None:
        """A table with no heading has the documented columns in their order, and besides them only text."""
        if columns and isinstance(columns[0], IdColumn):
            holders = [position for position in self._free() if self._known(position)] or self._free()
            numeric = [position for position in self._free() if self._holds_numbers(position)]
            in_order = holders[:1] == self._free()[:1] and len({*holders, *numeric}) <= len(columns)
            self._settle(columns[0], holders[:1] if in_order else holders)
            columns = columns[1:]
        numeric = [position for position in self._free() if self._holds_numbers(position)]
        if len(numeric) < len(columns):
            numeric = self._free()[: len(columns)]
        if len(numeric) > len(columns) > 0:
            self._settle(columns[0], numeric)
            return
        for at, column in enumerate(columns):
            self._settle(column, numeric[at : at + 1])

    def _take_by_heading(self, columns: Sequence[Column]) -> None:
        numbers = [column for column in columns if isinstance(column, NumberColumn)]
        for column in numbers:
            self._settle(column, self._headed_as(column))
        if self._kind.ids in columns and self._kind.ids:
            self._take_ids(self._kind.ids)

    def _best_headed(self, column: Column, positions: Sequence[int], fits: Callable[[int], bool]) -> list[int]:
        """The columns with the documented heading, or else those that fit and match the surest synonym."""
        layout = self.layout
        tiers = [
            [at for at in positions if layout.heading(at).casefold() == column.heading],
            [at for at in positions if layout.words(at) == words_of(column.heading)],
            *([at for at in positions if has(synonym, layout.words(at)) and fits(at)] for synonym in column.synonyms),
        ]
        return next(filter(None, tiers), [])

    def _headed_as(self, column: NumberColumn) -> list[int]:
        layout = self.layout
        # A column that is headed but empty stays in the running, so that another is not read in its place.
        free = [at for at in range(len(layout.headings)) if at not in self.found.values()]
        allowed = [at for at in free if not has(column.never, layout.words(at))]
        found = self._best_headed(column, allowed, self._holds_numbers)
        found = found or self._best_headed(column, allowed, lambda _: True)
        if found or not column.any_heading or len(layout.positions) != len(self._kind.columns):
            return found
        return [at for at in layout.positions[-1:] if at in allowed and self._holds_numbers(at)]

    def _numbers_rows(self, position: int) -> bool:
        """Whether a column is an OBJECTID or an index, whose numbers match the network's ids only by chance."""
        cells = self.layout.cells(position)
        words = self.layout.words(position)
        if not words and len(self.layout.positions) > 1:
            return bool(self.layout.headings) and _count_rows(cells)
        return has(ROW_NUMBER, words) and _are_whole(cells)

    def _take_ids(self, column: IdColumn) -> None:
        layout = self.layout
        known = {position: self._known(position) for position in self._free()}
        counters = [position for position in known if self._numbers_rows(position)]
        properties = [
            position
            for position in known
            if has(column.never, layout.words(position))
            and len(layout.positions) > 1
            and (not known[position] or all(map(is_number, layout.cells(position))))
        ]
        possible = [position for position in known if position not in (*counters, *properties)]
        holders = [position for position in possible if known[position]]
        if named := self._best_headed(column, holders, lambda _: True):
            self._settle(column, named)
            return
        named = self._best_headed(column, possible, lambda _: True)
        like_ids = [at for at in possible if has(ANY_ID, layout.words(at)) or not layout.words(at)]
        if holders:
            # A column with less than half as many ids as another has them by chance.
            holders = [position for position in holders if 2 * known[position] >= max(map(known.__getitem__, holders))]
            cells = layout.cells(holders[0])
            # Whole numbers can match by chance too, so they do not outweigh a heading that speaks of ids.
            rivals = named if _are_whole(cells) else []
            rivals = [*rivals, *like_ids] if _count_rows(cells) else rivals
            self._settle(column, sorted({*holders, *rivals}))
        elif not named and (matching := [position for position in counters if known[position]]):
            message = Message("tables.row_numbers", name=self.name, column=layout.label(matching[0]))
            self._ask(message, column, [*matching, *possible])
        else:
            self._settle(column, (named or like_ids or possible)[:1])  # Its ids are then refused, line by line.

    @property
    def is_plausible(self) -> bool:
        """Whether the sheet is a table of this kind at all, however faulty or doubtful."""
        names_elements = not self._kind.ids or any(map(self._known, self.layout.positions))
        is_headed = bool(self.layout.headings and self._kind.numbers)
        holds_numbers = not self._kind.numbers or any(map(self._holds_numbers, self.layout.positions))
        return not self.missing and holds_numbers and (names_elements or is_headed)
