"""The sheets of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from itertools import repeat
from typing import Any

from sectora.errors import InputError
from sectora.messages import Message
from sectora.tables.cells import StoredNumber
from sectora.tables.sheets import MAX_BYTES, Row, Sheet

MAX_CELLS = 3_000_000  # empty ones too: a tiny file can put a cell at the far end of each of a million rows
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')  # in a number format
FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@lru_cache(maxsize=256)
def _shown_by(number_format: str) -> tuple[int, str]:
    """The least digits that a format shows, as 0000 shows 123 as 0123, and its words."""
    digits = len(number_format) if re.fullmatch("0+", number_format) else 0
    return digits, "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(number_format))


def _text(value: object, number_format: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if "%" in number_format:
        return f"{100 * value:g}%"
    digits, label = _shown_by(number_format)
    return StoredNumber.of(float(value), f"{value:.15g}".zfill(digits), label)


def _cell(cell: Any, written: Any, never_computed: bool) -> str:  # noqa: ANN401
    """A formula gives its saved value. Programs that cannot compute save none, or a 0, and then it stays a formula."""
    unsaved = (cell.value is None and cell.data_type == "n") or (never_computed and cell.value == 0)
    if unsaved and written is not None and written.data_type == "f":
        return written.value if isinstance(written.value, str) else "="
    return _text(cell.value, cell.number_format or "")


def _rows(sheet: Any) -> Iterator[Any]:  # noqa: ANN401
    sheet.reset_dimensions()  # Some programs state them wrongly, which would cut the table short.
    yield from sheet.iter_rows()


def _sheets(data: bytes, name: str) -> Iterator[Sheet]:
    from openpyxl import load_workbook  # It is slow to import, and most commands need no workbook.

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # No part unpacks to more than its stated size.
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise InputError(Message("tables.too_large", name=name, megabytes=MAX_BYTES / 1e6))
        has_formulas = any(FORMULA.search(archive.read(part)) for part in archive.namelist() if "sheets/" in part)
        never_computed = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    cells_seen = 0
    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)) as values,
        closing(load_workbook(io.BytesIO(data), read_only=True, keep_links=False)) as formulas,
    ):
        for sheet in values.worksheets:
            rows = []
            written_rows = _rows(formulas[sheet.title]) if has_formulas else repeat(repeat(None))
            for line, (cells, written) in enumerate(zip(_rows(sheet), written_rows, strict=False), 1):
                cells_seen += len(cells) + 1
                if cells_seen > MAX_CELLS:
                    raise InputError(Message("tables.too_many_cells", name=name, maximum=MAX_CELLS))
                texts = [_cell(cell, formula, never_computed) for cell, formula in zip(cells, written, strict=False)]
                if any(texts):
                    rows.append(Row(line, texts))
            yield Sheet(sheet.title, rows, hidden=sheet.sheet_state != "visible")


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # They tell of styles and extensions, which are not read.
            return list(_sheets(data, name))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # A damaged file can make the zip, XML and workbook readers raise nearly anything.
        raise InputError(Message("tables.not_a_table", name=name)) from error
