"""A table that the report and the workbook each set in their own way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sectora.export.voice import Quantity, Voice


@dataclass(frozen=True)
class Amount:
    """A number in SI, and what it measures."""

    value: float
    quantity: Quantity


Cell = str | Amount | None
Column = tuple[str, Quantity | None]
"""An English heading, and what its numbers measure; None for text."""


@dataclass(frozen=True)
class Table:
    """All of its words are translated. Text stays text, whatever it looks like."""

    title: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[Cell]]
    note: str = ""


def tabulate(
    say: Voice, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Cell | float]], note: str = ""
) -> Table:
    """A column with nothing in it is left out."""
    cells = [
        [
            value if isinstance(value, Cell) else Amount(float(value), quantity or "count")
            for value, (_, quantity) in zip(row, columns, strict=True)
        ]
        for row in rows
    ]
    kept = [at for at in range(len(columns)) if not cells or any(row[at] is not None for row in cells)]
    return Table(
        title=say(title),
        headings=[say.labelled(say(columns[at][0]), columns[at][1]) for at in kept],
        numeric=[columns[at][1] is not None for at in kept],
        rows=[[row[at] for at in kept] for row in cells],
        note=note and say(note),
    )
