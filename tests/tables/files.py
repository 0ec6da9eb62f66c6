"""Networks and files for the tests of tables."""

import io

import xlsxwriter

from sectora.tables import KINDS, read_table
from tests.builder import build


def line(*pipes, units="LPS"):
    """Pipes of 500 m in a row, from the reservoir R through J1, J2 and so on, and a valve V beside the last."""
    town = build(units).reservoir("R")
    nodes = ["R", *(f"J{number}" for number in range(1, len(pipes) + 1))]
    for pipe, start, end in zip(pipes, nodes, nodes[1:], strict=False):
        town.junction(end).pipe(start, end, id=pipe, length=500)
    return town.section("VALVES", f"V {nodes[-2]} {nodes[-1]} 100 TCV 0 0").done()


NAMED = line("P1", "P2", "P3", "Größe", "7")
NUMBERED = line("1", "2", "3", "4", "5", "100", "0123")


def read(kind, content, network=NAMED, **choices):
    data = content.encode() if isinstance(content, str) else content
    return read_table(KINDS[kind], data, network, "t.csv", choices).value


def workbook(**sheets):
    """An .xlsx file. A cell may be a function of the workbook, the sheet and its place, which writes it."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name.startswith("Hidden"):
                sheet.hide()
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    cell(book, sheet, row, column) if callable(cell) else sheet.write(row, column, cell)
    return file.getvalue()
