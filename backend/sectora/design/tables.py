"""Price tables and lists of ids, as spreadsheets save them."""

import codecs
import csv
import re
from collections.abc import Collection

from pydantic import ValidationError

from sectora.design.costs import MOST_PRICES, Price
from sectora.errors import InputError
from sectora.messages import Message, joined

_COLUMN_WORDS = {
    "diameter_mm": ("diam", "diám", "dn", "size"),
    "valve": ("valv", "válv"),
    "pipe_per_m": ("pipe", "tub"),
    "meter": ("meter", "metre", "medidor", "contador", "caudal"),
}
_ID_HEADINGS = re.compile(r"(pipe|link|valve|node|junction)?s?[ _-]?(id|name)?s?", re.IGNORECASE)
_UNKNOWN = {"link": "tables.no_such_link", "node": "tables.no_such_node", "pipe": "tables.no_such_pipe"}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")


def csv_rows(data: bytes, name: str) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, each with its line."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(Message("tables.workbook", name=name))
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    lines = ["" if line.lower().startswith("sep=") else line for line in text.splitlines()]
    filled = [line for line in lines if line.strip()] or [""]
    marks = (mark for mark in "\t;" if mark in filled[0] or 2 * sum(mark in line for line in filled) > len(filled))
    reader = csv.reader(lines, delimiter=next(marks, ","))
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(Message("tables.not_csv", name=name, line=reader.line_num, cause=error)) from error
    if not rows:
        raise InputError(Message("tables.empty", name=name))
    return rows


def decimal_mark(cells: list[str]) -> str | None:
    """The one mark that the table's numbers show to be decimal; None if they do not show it."""
    marks = {found[-1] for cell in cells if (found := re.findall("[.,]", cell)) and not _THOUSANDS.fullmatch(cell)}
    return marks.pop() if len(marks) == 1 else None


def number_in(cell: str, decimal: str | None) -> float:
    if decimal is None:
        if _THOUSANDS.fullmatch(cell) and len(re.findall("[.,]", cell)) == 1:
            raise ValueError(Message("tables.doubtful_mark", cell=cell))
        decimal = "" if _THOUSANDS.fullmatch(cell) else (re.findall("[.,]", cell) or ["."])[-1]
    try:
        return float("".join("." if sign == decimal else "" if sign in ".," else sign for sign in cell))
    except ValueError:
        raise ValueError(Message("tables.not_a_number" if cell else "tables.no_value", cell=cell)) from None


def problems_in(line: int, error: ValueError) -> list[str]:
    """Why the numbers of a row were refused."""
    if isinstance(error, ValidationError):
        cells = [(each["loc"][0], f"{each['input']:g}") for each in error.errors()]
        return [Message("tables.out_of_range", line=line, column=column, value=value) for column, value in cells]
    return [Message("tables.at_line", line=line, problem=str(error))]


def refuse(name: str, problems: list[str], most: int) -> None:
    if problems:
        more = Message("tables.more", count=len(problems) - most) if problems[most:] else None
        raise InputError(joined(Message("tables.unreadable", name=name), *problems[:most], more, lines=True))


def refuse_unknown(name: str, what: str, cells: list[tuple[int, str]]) -> None:
    """Refuse a table for these ids, each with its line."""
    if ids := [f"{cell} (line {line})" for line, cell in cells]:
        raise InputError(Message(_UNKNOWN[what], name=name, ids=ids))


def _columns(heading: list[str], name: str) -> dict[str, int]:
    columns: dict[str, int] = {}
    for position, cell in enumerate(cell.lower() for cell in heading):
        field = next((field for field, words in _COLUMN_WORDS.items() if any(word in cell for word in words)), None)
        columns.setdefault(field or ("diameter_mm" if cell == "mm" else ""), position)
    if missing := [field for field in Price.model_fields if field not in columns]:
        raise InputError(Message("tables.price_columns", name=name, missing=missing))
    return {field: columns[field] for field in Price.model_fields}


def read_prices(data: bytes, name: str = "The price table") -> tuple[Price, ...]:
    """Read CSV with the columns diameter_mm, pipe_per_m, valve and meter. Every bad line is named at once."""
    rows = csv_rows(data, name)
    headed = not rows[0][1][0][:1].isdigit()
    columns = _columns(rows.pop(0)[1] if headed else list(Price.model_fields), name)
    if not 0 < len(rows) <= MOST_PRICES:
        raise InputError(Message("tables.row_count", name=name, count=len(rows), maximum=MOST_PRICES))
    table = [
        (line, {field: re.sub(r"[\s$€£]", "", "".join(row[at : at + 1])) for field, at in columns.items()})
        for line, row in rows
    ]
    decimal = decimal_mark([cell for _, cells in table for cell in cells.values()])
    prices: dict[float, Price] = {}
    problems = []
    for line, cells in table:
        try:
            price = Price(**{field: number_in(cell, decimal) for field, cell in cells.items()})
        except ValueError as error:
            problems += problems_in(line, error)
        else:
            if prices.setdefault(price.diameter_mm, price) is not price:
                problems.append(Message("tables.second_row", line=line, diameter=price.diameter_mm))
    refuse(name, problems, len(problems))
    return tuple(prices.values())


def read_ids(data: bytes, known: Collection[str], what: str = "link", name: str = "The list") -> tuple[str, ...]:
    """Read ids: one line of them, or a column, which may have a heading. Of several columns, the one with most ids."""
    rows = csv_rows(data, name)
    if len(rows) == 1:
        cells = [(rows[0][0], cell) for cell in rows[0][1] if cell]
    else:
        width = max(len(row) for _, row in rows)
        columns = [[(line, row[at]) for line, row in rows if row[at:] and row[at]] for at in range(width)]
        cells = max(columns, key=lambda column: (len({cell for _, cell in column if cell in known}), len(column)))
        if cells[0][1] not in known and (width > 1 or _ID_HEADINGS.fullmatch(cells[0][1])):
            cells = cells[1:]
    refuse_unknown(name, what, [(line, cell) for line, cell in cells if cell not in known])
    return tuple(dict.fromkeys(cell for _, cell in cells))
