"""A table as features: its rows name elements of the model, or have coordinates."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from sectora.network import Network
from sectora.records.features import Features
from sectora.records.upload import Upload
from sectora.tables import KINDS, Reading, TableKind
from sectora.tables.cells import Ids, StoredNumber, has, words_of
from sectora.tables.layout import letter
from sectora.tables.sheets import Row

_AXIS = r"^(?:(?:coord\w*|point|utm|gis|pos) )?(?:{})(?: coord\w*| m| ft)?$"
_X = _AXIS.format(r"x|east(?:ing)?|este|lon|lng|long|longitude|xcoord\w*")
_Y = _AXIS.format(r"y|north(?:ing)?|norte|lat|latitude?|ycoord\w*")
_TITLE_ROWS = 30  # that may stand above the heading
_SAMPLE = 200  # rows that decide whether a column holds the model's ids


def _coordinate(cell: str) -> float:
    """Coordinates are written with no thousands marks, so a comma is a decimal mark."""
    try:
        return cell.value if isinstance(cell, StoredNumber) else float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _axes(heading: Row) -> tuple[int, int] | None:
    words = [words_of(cell) for cell in heading.cells]
    ys = [at for at, each in enumerate(words) if has(_Y, each)]
    xs = [at for at, each in enumerate(words) if has(_X, each)]
    if not xs and "latitud" in words:  # Alone, this word is a length.
        xs = [at for at, each in enumerate(words) if each == "longitud"]
    return (xs[0], ys[0]) if xs and ys else None


def _names_elements(kind: TableKind, ids: Ids, heading: Row, rows: Sequence[Row]) -> bool:
    """Whole numbers match the model's ids by chance, so they count only under a heading that says so."""
    assert kind.ids
    for position, title in enumerate(heading.cells):
        cells = [cell for row in rows[:_SAMPLE] if (cell := row.cell(position))]
        is_meant = has("|".join(kind.ids.synonyms), words_of(title)) and not has(kind.ids.never, words_of(title))
        known = [cell for cell in cells if ids.named_by(cell) and (is_meant or not cell.replace(".", "").isdecimal())]
        if 2 * len(known) > len(cells):
            return True
    return False


def _fields(headings: Sequence[str], positions: Sequence[int]) -> dict[str, int]:
    """Columns by their headings, or by their letters where those are missing or repeated."""
    titles = [headings[at] if at < len(headings) else "" for at in positions]
    return {
        title if title and titles.count(title) == 1 else letter(at): at
        for title, at in zip(titles, positions, strict=True)
    }


class Table:
    """A CSV file or a workbook, whose rows may name the model's `nodes` or its `links`."""

    def __init__(self, file: Upload, network: Network, elements: str) -> None:
        self._file = file
        self._kind = KINDS[elements]
        assert self._kind.ids
        self._column = self._kind.ids.name
        self._ids = Ids(network, self._kind.ids.element)
        choices = {name: answer for name, answer in file.choices.items() if name in ("sheet", self._column)}
        self._reading = Reading(self._kind, file.name, network, choices)
        self.rows = self._reading.open(file.data).rows

    def points(self) -> Features | None:
        """The rows as points, if they have coordinates and do not name the model's elements."""
        for start, heading in enumerate(self.rows[:_TITLE_ROWS], 1):
            if axes := _axes(heading):
                return self._points(heading, self.rows[start:], axes)
        return None

    def _points(self, heading: Row, rows: list[Row], axes: tuple[int, int]) -> Features | None:
        if self._column in self._file.choices or _names_elements(self._kind, self._ids, heading, rows):
            return None
        self._file.check_count(len(rows))
        xy = np.array([[_coordinate(row.cell(axis)) for row in rows] for axis in axes]).T
        fields = _fields(heading.cells, [at for at in range(len(heading.cells)) if at not in axes])
        return Features(
            list(fields),
            lambda name: [row.cell(fields[name]) for row in rows],
            shapes=np.asarray(shapely.points(xy)),
            lines=[row.line for row in rows],
        )

    def elements(self, *, is_list: bool) -> Features:
        """The rows by the ids in them. In a list, each row must stand for a device."""
        columns = self._reading.locate()
        if is_list:
            columns.check_all_rows_are_meant()
        layout = columns.layout
        rows = layout.rows
        self._file.check_count(len(rows))
        position = columns.found[self._column]
        cells = [row.cell(position) for row in rows]
        fields = _fields(layout.headings, [at for at in layout.positions if at != position])
        return Features(
            list(fields),
            lambda name: [row.cell(fields[name]) for row in rows],
            cells=cells,
            elements=[named[0] if len(named) == 1 else None for named in map(self._ids.named_by, cells)],
            lines=[row.line for row in rows],
        )
