"""What is particular to .xlsx files."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest

from sectora import InputError
from sectora.tables import Question
from tests.tables.files import NUMBERED, line, read, workbook

HEADING = ["pipe", "rate"]
SHEET = "xl/worksheets/sheet1.xml"


def formatted(value, number_format):
    return lambda book, sheet, *place: sheet.write(*place, value, book.add_format({"num_format": number_format}))


def formula(text, value=0):
    return lambda book, sheet, *place: sheet.write_formula(*place, text, None, value)


def altered(data, change):
    """The workbook with its first sheet's XML changed."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == SHEET else old.read(part))
    return file.getvalue()


def test_numbers_are_exact_and_can_stand_for_ids():
    rows = [["Breaks of 2026"], [], HEADING, [4.0, 1.125], [123, "0,5"], ["5", formula("=1/4", 0.25)]]
    assert read("break_rates", workbook(Rates=rows), NUMBERED) == {"4": 1.125, "0123": 0.5, "5": 0.25}


def test_a_number_that_could_be_two_ids_is_refused_unless_its_format_tells():
    network = line("12", "012")
    assert read("links", workbook(Valves=[[formatted(12, "000")], ["12"]]), network) == ["012", "12"]
    with pytest.raises(InputError, match="could be each of the ids 012 and 12"):
        read("links", workbook(Valves=[[12]]), network)


def test_the_one_sheet_that_holds_such_a_table_is_taken():
    sheets = {"Notes": [["By the survey team"]], "Empty": [], "Costs": [["mm", "cost"], [100, 39]]}
    data = workbook(**sheets, Rates=[HEADING, ["P1", 2]], Hidden=[HEADING, ["P1", 9]])
    assert read("break_rates", data) == {"P1": 2}
    assert read("pipe_costs", data) == [{"diameter_mm": 100, "cost_per_m": 39}]
    assert read("break_rates", data, sheet="Hidden") == {"P1": 9}


def test_of_two_such_sheets_neither_is_taken_even_if_one_has_a_fault():
    data = workbook(Old=[HEADING, ["P1", 1]], New=[HEADING, ["P1", 2], ["P2", "many"]])
    with pytest.raises(Question, match="sheets Old and New"):
        read("break_rates", data)
    with pytest.raises(InputError, match=r"t.csv \(sheet New\) cannot be read.\nLine 3"):
        read("break_rates", data, sheet="New")


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        (formula("=1/4"), "the formula =1/4 .* has no saved value"),
        (formula("=1/0", "#DIV/0!"), "“#DIV/0!” is not a number"),
        (formatted(date(2026, 5, 1), "d.m"), "“2026-05-01.*” is not a number"),
        (formatted(0.05, "0%"), "“5%” is not a number"),
        (True, "“True” is not a number"),
    ],
)
def test_a_cell_that_only_seems_a_number_is_refused(cell, said):
    with pytest.raises(InputError, match=said):
        read("break_rates", workbook(Rates=[HEADING, ["P1", 1], ["P2", cell]]))


def test_a_formula_that_was_never_computed_is_not_an_empty_rate():
    book = openpyxl.Workbook()
    for row in (HEADING, ["P1", 1], ["P2", "=B2*2"]):
        book.active.append(row)
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match="no saved value"):
        read("break_rates", file.getvalue())


def test_a_sheet_that_understates_its_size_is_read_whole():
    data = altered(workbook(Rates=[HEADING, ["P1", 1], ["P2", 2]]), lambda xml: xml.replace(b"A1:B3", b"A1:B2"))
    assert read("break_rates", data) == {"P1": 1, "P2": 2}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda xml: xml + b" " * 50_000_000, "more than 50 MB"),
        (
            lambda xml: xml.replace(b"</sheetData>", b'<row><c r="XFD9"/></row>' * 200 + b"</sheetData>"),
            "3,000,000 cells",
        ),
        (lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "readable .xlsx"),
        (lambda xml: xml[:-40], "readable .xlsx"),
    ],
)
def test_a_workbook_that_is_swollen_or_damaged_is_refused(change, said):
    with pytest.raises(InputError, match=said):
        read("break_rates", altered(workbook(Rates=[HEADING, ["P1", 1]]), change))


def test_a_unit_that_only_the_number_format_shows_is_not_overlooked():
    def by_the_foot(book, sheet, row, column):
        sheet.write_number(row, column, 25, book.add_format({"num_format": '"$"0.00"/ft"'}))

    with pytest.raises(InputError, match="unit of column B"):
        read("pipe_costs", workbook(Costs=[["DN", "Cost"], [100, by_the_foot]]))
