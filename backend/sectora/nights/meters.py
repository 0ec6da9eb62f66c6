"""The table of the districts that each meter leads from and to."""

import re

from pydantic import BaseModel, Field

from sectora.errors import InputError
from sectora.messages import Message
from sectora.nights.export_file import open_sheets
from sectora.nights.layout import METER
from sectora.tables.cells import has, words_of
from sectora.tables.questions import Choices
from sectora.tables.sheets import Row

_HEADINGS = (  # each with the surest pattern first
    (r"^meter$", METER, r"ids?|names?|nombre"),
    (r"^from$", r"from|upstream|desde|origen|out of|sale de|^(?:de|da|von)$"),
    (r"^to$", r"to|into|downstream|hacia|hasta|destino|entra en|^(?:a|vers|nach)$"),
)
_OUTSIDE = r"|outside|none|null|n per a|nan|fuera|exterior"
_MAX_TITLE_ROWS = 30


class MeterSides(BaseModel):
    """A meter whose positive flow leaves one district and enters another."""

    meter: str
    leaves: str | None = Field(description="Null for a source, a tank or a trunk main")
    enters: str | None


def _columns(row: Row) -> list[int] | None:
    """Those of the meter and its two sides, if this row heads them."""
    found: list[int] = []
    for patterns in reversed(_HEADINGS):  # The sides go first, since "From id" is no meter's id.
        free = [at for at in range(len(row.cells)) if at not in found]
        matches = next(
            filter(None, ([at for at in free if has(each, words_of(row.cells[at]))] for each in patterns)), []
        )
        if len(matches) != 1:
            return None
        found.insert(0, matches[0])
    return found


def _side(cell: str) -> str | None:
    """A table that went through a data frame has 2302.0 for 2302."""
    return None if re.fullmatch(_OUTSIDE, words_of(cell)) else re.sub(r"^(\d+)\.0$", r"\1", cell)


def _meters(rows: list[Row], columns: list[int], name: str) -> list[MeterSides]:
    meters: dict[str, MeterSides] = {}
    for row in rows:
        meter, leaves, enters = map(row.cell, columns)
        sides = MeterSides(meter=meter, leaves=_side(leaves), enters=_side(enters))
        if not meter or not (sides.leaves or sides.enters):
            raise InputError(Message("nights.meter_row", name=name, line=row.line))
        if meters.setdefault(meter, sides) != sides:
            raise InputError(Message("nights.meter_twice", name=name, line=row.line, meter=meter))
    if not meters:
        raise InputError(Message("tables.no_rows", name=name))
    return list(meters.values())


def read_meters(data: bytes, name: str, choices: Choices) -> list[MeterSides]:
    """Read a table with the columns meter, from and to. Without headings, nothing would tell which way is which."""
    for choice in choices.keys() - {"sheet"}:
        raise InputError(Message("tables.unknown_choice", choice=choice, choices="sheet"))
    for sheet in open_sheets(data, name, choices):
        for at, row in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
            if columns := _columns(row):
                return _meters(sheet.rows[at + 1 :], columns, name)
    raise InputError(Message("nights.no_meter_columns", name=name))
