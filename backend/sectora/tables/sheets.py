"""A file as sheets of cells. A text file is one sheet, whatever its encoding and separator."""

import csv
import io
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import islice

from sectora.errors import InputError
from sectora.messages import Message
from sectora.network.text.encoding import narrow_encoding, wide_encoding

MAX_BYTES = 50_000_000  # of a text file, or of a workbook once unpacked: ample for a row a pipe of a large city

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"  # An .xls file starts so, and so does an .xlsx file with a password.
_SEPARATORS = "\t;|,"  # The comma is last, since it is also a decimal mark.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman")  # tried beside the guess, against the network's ids
_LIKE_WESTERN = ("cp1250", "cp1254", "cp1257")  # A heading is too short to tell them from it: they spell m³ as a word.
_SAMPLE = 200  # rows or ids that decide the separator or the code page; more would only take longer


@dataclass(frozen=True)
class Row:
    """A row that holds something, and its line in the file."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Sheet:
    """The rows of one sheet. That of a text file has no name."""

    name: str
    rows: list[Row]
    hidden: bool = False


def _decoded(data: bytes, ids: Collection[str]) -> str:
    """Of the likely encodings, the one that spells most of the network's ids."""
    if wide := wide_encoding(data):
        return data.decode(wide, errors="replace")
    guess = narrow_encoding(data)
    if guess in _LIKE_WESTERN:
        guess = "cp1252"
    foreign = sorted(name for name in ids if not name.isascii())[:_SAMPLE]
    encodings = (guess, *_CODE_PAGES) if foreign else (guess,)
    texts = (data.decode(encoding, errors="replace") for encoding in encodings)
    return max(texts, key=lambda text: sum(name in text for name in foreign))


def _tidy(cell: str) -> str:
    """A cell without the blanks around it, nor the ="0123" by which exports keep leading zeros."""
    cell = cell.strip().strip("\ufeff\u200b")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _split(text: str, separator: str, name: str, limit: int | None = None) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows = (Row(reader.line_num, [_tidy(cell) for cell in cells]) for cells in reader)
    try:
        found = list(islice((row for row in rows if row.filled), limit))
    except csv.Error as error:
        raise InputError(Message("tables.not_csv", name=name, line=reader.line_num)) from error
    return found


def _separator(text: str, name: str, is_value: Callable[[str], bool]) -> str:
    """The separator that sets most numbers and ids apart."""

    def merit(separator: str) -> tuple[int, int]:
        rows = _split(text, separator, name, _SAMPLE)
        # Two values a row are enough to tell, and a remark full of figures then cannot outweigh them.
        values = sum(min(sum(map(is_value, row.cells)), 2) for row in rows)
        return values, sum(len(row.cells) > 1 for row in rows)

    best = max(_SEPARATORS, key=merit)
    # Blanks also stand inside headings, so they separate only where all rows have equally many, and nothing else does.
    widths = {len(row.filled) for row in _split(text, " ", name, _SAMPLE)}
    if len(widths) == 1 and not merit(best)[1] and merit(" ")[0] > merit(best)[0]:
        return " "
    return best


def text_sheet(data: bytes, name: str, ids: Collection[str], is_value: Callable[[str], bool]) -> Sheet:
    """The one sheet of a CSV file. `is_value` tells a number or an id from other text."""
    text = _decoded(data, ids).lstrip("\ufeff").rstrip("\x1a\x00")
    if data.startswith(_OLD_WORKBOOK) or "\x00" in text:
        raise InputError(Message("tables.not_a_table", name=name))
    text = re.sub(r'(?i)\A"?sep=.*?(?=[\r\n])', "", text)
    separator = _separator(text, name, is_value)
    rows = _split(text, separator, name)
    # A quotation mark that is never closed swallows every later row into one cell.
    if rows and rows[-1].cells[-1].count("\n") and text.count('"') % 2:
        raise InputError(Message("tables.open_quote", name=name, line=rows[-2].line + 1 if rows[1:] else 1))
    return Sheet("", rows)
