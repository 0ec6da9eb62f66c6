"""The readings in a sheet's columns, as numbers."""

import math
import re
from collections.abc import Sequence

import numpy as np

from sectora.arrays import Floats
from sectora.errors import InputError
from sectora.messages import Message, joined
from sectora.nights.layout import SeriesLayout
from sectora.tables.cells import DECIMAL_MARKS, Amount, StoredNumber, amount_in, decimal_mark
from sectora.tables.questions import Choices, Question

_PLAIN = re.compile(r"-?\d+([.,])(?:\d\d?|\d{4,})")  # Most cells are so, and cannot hold a thousands mark.
_NO_READING = (-99_999, -32_768, -9999, -999.9, -999, 99_999)  # what loggers write for none
_MAX_READING = 1e12
_MAX_QUOTED = 80


def _amount(cell: str) -> Amount | None:
    if plain := _PLAIN.fullmatch(cell):
        return Amount({plain[1]: float(cell.replace(",", "."))})
    return amount_in(cell)


class Numbers:
    """The numbers of some columns, by the one decimal mark of them all. A cell with no digit is a gap."""

    def __init__(self, layout: SeriesLayout, positions: Sequence[int], choices: Choices, usual_mark: str) -> None:
        """`usual_mark` is the decimal mark that goes with the file's separator, if one does."""
        self._layout = layout
        self._positions = positions
        texts = {cell for at in positions for cell in layout.column(at) if not isinstance(cell, StoredNumber)}
        self._amounts = {cell: _amount(cell) for cell in texts if re.search(r"\d|^=", cell)}
        amounts = [amount for amount in self._amounts.values() if amount]
        self._mark = DECIMAL_MARKS.get(choices.get("decimal", "")) or decimal_mark(amounts)
        doubtful = [cell for cell, amount in self._amounts.items() if amount and len({*amount.by_mark.values()}) > 1]
        if doubtful and not self._mark:
            # Were these thousands marks, a whole number under 1,000 would be likely to stand among them.
            all_marked = all(usual_mark in cell or not cell.strip("0") for cell in self._amounts)
            if not (usual_mark and all_marked):
                raise Question(self._refusal("tables.which_mark", min(doubtful)), "decimal", list(DECIMAL_MARKS))
            self._mark = usual_mark

    def _refusal(self, code: str, cell: str) -> str:
        layout = self._layout
        position = next(at for at in self._positions if cell in layout.column(at))
        line = layout.rows[layout.column(position).index(cell)].line
        problem = Message(code, line=line, column=layout.label(position), cell=cell[:_MAX_QUOTED])
        return joined(Message("tables.unreadable", name=layout.name), problem)

    def _number(self, cell: str) -> float:
        if isinstance(cell, StoredNumber):
            return cell.value
        if cell not in self._amounts:
            return math.nan
        amount = self._amounts[cell]
        if amount is None or (self._mark and self._mark not in amount.by_mark):
            raise InputError(self._refusal("tables.formula" if cell[0] == "=" else "tables.not_a_number", cell))
        return amount.by_mark[self._mark] if self._mark else next(iter(amount.by_mark.values()))

    def of(self, position: int) -> Floats:
        numbers = np.array([self._number(cell) for cell in self._layout.column(position)])
        return np.where(np.isin(numbers, _NO_READING) | (np.abs(numbers) > _MAX_READING), np.nan, numbers)

    def unit_in(self, cell: str) -> str:
        """What follows a cell's number, or what its number format shows."""
        if isinstance(cell, StoredNumber):
            return cell.label.strip()
        amount = self._amounts.get(cell)
        return amount.unit if amount else ""
