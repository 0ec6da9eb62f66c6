"""A workbook of many plain rows, such as a logger's export, read ten times sooner than `workbook` can."""

import io
import re
import zipfile
from contextlib import suppress
from datetime import date, datetime

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from sectora.tables.cells import StoredNumber
from sectora.tables.sheets import MAX_BYTES, Row, Sheet
from sectora.tables.workbook import FORMULA, MAX_CELLS, workbook_sheets

_LONG_BYTES = 1_000_000  # unpacked; a smaller workbook takes under half a second either way
_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)""")
_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{1,9})""")
_TELLING_FORMAT = re.compile(rb'formatCode="(?:0+"|[^"]*0[^"]*(?:&quot;|\\[A-Za-z]))')  # leading zeros, or a unit


def _area(sheet: bytes) -> int:
    """The cells of the rectangle that a sheet spans, all of which the fast reader holds in memory."""
    letters = max((each.upper() for each in set(_COLUMN.findall(sheet))), key=lambda each: each.rjust(9), default=b"")
    columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters[:4])))
    return (columns or MAX_CELLS) * max(map(int, set(_ROW.findall(sheet))), default=0)


def _is_long_and_plain(data: bytes) -> bool:
    """Formulas and number formats can bear on what a cell means, and only the full reader sees them."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not _LONG_BYTES < sum(part.file_size for part in archive.infolist()) <= MAX_BYTES:
            return False
        sheets = [part for part in map(archive.read, archive.namelist()) if b"sheetData" in part]
        if _TELLING_FORMAT.search(archive.read("xl/styles.xml")) or any(map(FORMULA.search, sheets)):
            return False
    return 0 < sum(map(_area, sheets)) <= MAX_CELLS


def _cell(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber.of(value, f"{value:.15g}", "")
    if isinstance(value, date) and not isinstance(value, datetime):
        return f"{value} 00:00:00"
    return str(value).strip()


def _sheets(data: bytes) -> list[Sheet]:
    sheets = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for about in book.sheets_metadata:
            values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            rows = (Row(line, list(map(_cell, cells))) for line, cells in enumerate(values, 1))
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(about.name, [row for row in rows if any(row.cells)], hidden))
    return sheets


def long_workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """As `workbook_sheets`, which is left whatever is small, unusual or damaged."""
    with suppress(Exception):  # A damaged file can raise nearly anything; the full reader says what is wrong with it.
        if _is_long_and_plain(data):
            return _sheets(data)
    return workbook_sheets(data, name)
