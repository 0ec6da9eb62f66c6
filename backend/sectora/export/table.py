"""A table that the report and the workbook each set in their own way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sectora.export.locale import Locale, Quantity


@dataclass(frozen=True)
class Amount:
    """A number in SI, and what it measures."""

    value: float
    quantity: Quantity


Cell = str | Amount | None
Heading = tuple[str, Quantity | None]
"""An English label, and what its numbers measure; None for text."""
Row = TypeVar("Row")
Column = tuple[str, Quantity | None, Callable[[Row], Cell | float]]
"""A heading, and how to get a row's cell."""


@dataclass(frozen=True)
class Table:
    """A table whose words are translated. Text stays text, whatever it looks like."""

    title: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[Cell]]
    note: str = ""
    footer: str = ""


def _cell(value: Cell | float, quantity: Quantity | None) -> Cell:
    return value if isinstance(value, Cell) else Amount(float(value), quantity or "count")


def tabulate(locale: Locale, title: str, columns: Sequence[Column[Row]], rows: Iterable[Row], note: str = "") -> Table:
    """The table of these rows, less any column that has nothing in it."""
    rows = list(rows)
    kept = [
        (label, quantity, get)
        for label, quantity, get in columns
        if not rows or any(get(row) is not None for row in rows)
    ]
    return Table(
        title=locale.say(title),
        headings=[locale.heading(label, quantity) for label, quantity, _ in kept],
        numeric=[quantity is not None for _, quantity, _ in kept],
        rows=[[_cell(get(row), quantity) for _, quantity, get in kept] for row in rows],
        note=note and locale.say(note),
    )
