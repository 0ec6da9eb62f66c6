"""However a table is spelled, it gives its own values or a refusal, and never other values."""

import csv
import io
from dataclasses import dataclass

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora import InputError
from tests.tables.files import NUMBERED, read, workbook

FOOT = 0.3048
MILE_KM = 1.609344
SEEDED = settings(max_examples=60, derandomize=True, deadline=None, database=None)


@dataclass
class Spellings:
    """A column's values, and headings for it with the size of their unit. A vague one does not state its unit."""

    values: st.SearchStrategy
    clear: dict
    vague: dict


def amounts(low, high):
    return st.integers(low * 100, high * 100).map(lambda cents: cents / 100)


SIZES = Spellings(
    st.sampled_from([4, 6, 8, 12, 16, 24, 36]).map(lambda inches: inches * 25.4),
    {"diameter_mm": 1, "Diámetro (mm)": 1, "DN": 1, "Size (in)": 25.4, "DIAM_INCHES": 25.4, "Diameter [cm]": 10},
    {"Diameter": 25.4, "size": 1000},
)
PIPES = Spellings(
    st.sampled_from(["1", "2", "3", "4", "5", "100"]),
    {"pipe": 1, "Pipe ID": 1, "Tubería": 1},
    {"FACILITYID": 1, "ID": 1},
)
JUNCTIONS = Spellings(st.sampled_from(["J1", "J2", "J3"]), {"junction": 1, "Node": 1, "Label": 1}, {"Knoten": 1})
TABLES = {
    "prices": {
        "diameter_mm": SIZES,
        "pipe_per_m": Spellings(amounts(1, 2000), {"pipe_per_m": 1, "Tubería (€/m)": 1, "Pipe ($/ft)": 1 / FOOT}, {}),
        "valve": Spellings(amounts(100, 9000), {"valve": 1, "Gate valve ($)": 1, "Válvula": 1}, {}),
        "meter": Spellings(amounts(100, 90_000), {"meter": 1, "Flow meter cost": 1, "Contador": 1}, {}),
    },
    "pipe_costs": {
        "diameter_mm": SIZES,
        "cost_per_m": Spellings(
            amounts(1, 2000),
            {"cost_per_m": 1, "Precio por metro": 1, "Cost ($/LF)": 1 / FOOT, "PricePerFoot": 1 / FOOT, "€/km": 0.001},
            {"Cost per 20 ft": 1 / (20 * FOOT), "Price per length of 6 m": 1 / 6},
        ),
    },
    "valve_prices": {
        "diameter_mm": SIZES,
        "price": Spellings(amounts(100, 90_000), {"price": 1, "PRV ($)": 1, "Precio": 1, "Valve cost": 1}, {}),
    },
    "break_rates": {
        "pipe": PIPES,
        "rate": Spellings(
            amounts(0, 9),
            {
                "breaks_per_km_year": 1,
                "Break rate": 1,
                "Roturas/100 km/año": 0.01,
                "Bursts per mile per year": 1 / MILE_KM,
                "Rate (per 100 mi)": 0.01 / MILE_KM,
            },
            {"breaks_per_year": 2, "Breaks per km per month": 12, "Breaks/km (5 years)": 0.2},
        ),
    },
    "junction_flow": {
        "junction": JUNCTIONS,
        "flow": Spellings(
            amounts(5, 200), {"flow_lps": 1, "Fire flow (gpm)": 0.0630902, "Q (m³/h)": 1 / 3.6}, {"Flow (gph)": 0.001}
        ),
    },
    "junction_pressure": {
        "junction": JUNCTIONS,
        "pressure": Spellings(
            amounts(10, 60), {"pressure_m": 1, "Pressure, psi": FOOT / 0.4333}, {"Pressure (MPa)": 102}
        ),
    },
    "links": {"pipe": PIPES},
}
BYSTANDERS = {
    "OBJECTID": lambda row: row + 1,
    "fid": lambda row: 5 - row,
    "": lambda row: row,
    "Year laid": lambda row: 1960 + row,
    "Length (m)": lambda row: 100,
    "Repair cost": lambda row: 2500.5,
    "Break count": lambda row: row + 2,
    "Zone": lambda row: 3,
    "Remarks": lambda row: 'old; see "plan 4", 1990',
}
RIVALS = {"Asset": lambda row: 5 - row, "Breaks": lambda row: row + 1, "Last break": lambda row: 2019}
TITLES = ["Water utility", "Pipe prices, valves and break rates", "Printed 2026-05-01", "# export", ""]


def written(cell, decimal, grouped):
    if not isinstance(cell, float):
        return cell
    text = f"{cell:{',' if grouped else ''}.10f}".rstrip("0").rstrip(".")
    return text.translate(str.maketrans(",.", ".,")) if decimal == "," else text


def saved(draw, rows):
    """The rows as a file, and the choice that settles its decimal mark."""
    if draw(st.integers(0, 5)) == 5:
        stored = [[int(cell) if str(cell).isdigit() else cell for cell in row] for row in rows]
        return workbook(Data=stored), {}
    decimal = draw(st.sampled_from(".,"))
    grouped = draw(st.booleans())
    text = io.StringIO()
    dialect = {
        "delimiter": draw(st.sampled_from(",;\t|")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }
    csv.writer(text, **dialect).writerows([written(cell, decimal, grouped) for cell in row] for row in rows)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    return text.getvalue().encode(encoding), {"decimal": "point" if decimal == "." else "comma"}


@st.composite
def tables(draw, kind, doubtful):
    """A file, the choice of its decimal mark, and its true rows."""
    key, *others = TABLES[kind].values()
    keys = draw(st.lists(key.values, min_size=1, max_size=4, unique=True))
    truth = [[first, *(draw(other.values) for other in others)] for first in keys]
    columns = []
    for spellings, values in zip(TABLES[kind].values(), zip(*truth, strict=True), strict=True):
        headings = spellings.clear | (spellings.vague if doubtful else {})
        heading = draw(st.sampled_from(list(headings)))
        columns.append([heading, *(each if isinstance(each, str) else each / headings[heading] for each in values)])
    extras = BYSTANDERS | (RIVALS if doubtful else {})
    for heading in draw(st.lists(st.sampled_from(list(extras)), max_size=3, unique=True)):
        columns.append([heading, *map(extras[heading], range(len(keys)))])
    rows = list(zip(*draw(st.permutations(columns)), strict=True))
    padding = [""] * (len(columns) - 1) * draw(st.booleans())
    titles = [[title, *padding] for title in draw(st.lists(st.sampled_from(TITLES), max_size=3))]
    return *saved(draw, titles + rows), truth


def assert_same(value, truth):
    entries = value.items() if isinstance(value, dict) else value
    rows = [
        [each] if isinstance(each, str) else list(each.values() if isinstance(each, dict) else each) for each in entries
    ]
    assert rows == [[cell if isinstance(cell, str) else pytest.approx(cell) for cell in row] for row in truth]


@pytest.mark.parametrize("kind", TABLES)
@SEEDED
@given(data=st.data())
def test_a_table_that_is_clear_is_read(kind, data):
    file, decimal, truth = data.draw(tables(kind, doubtful=False))
    assert_same(read(kind, file, NUMBERED, **decimal), truth)


@pytest.mark.parametrize("kind", TABLES)
@SEEDED
@given(data=st.data())
def test_a_table_that_is_doubtful_is_read_rightly_or_refused(kind, data):
    file, _, truth = data.draw(tables(kind, doubtful=True))
    try:
        value = read(kind, file, NUMBERED)
    except InputError:
        return
    assert_same(value, truth)


@SEEDED
@given(kind=st.sampled_from(list(TABLES)), text=st.text('14J.,;"\n\r\t -e$/', max_size=30), headed=st.booleans())
def test_any_text_gives_a_value_or_a_refusal_that_names_the_file(kind, text, headed):
    heading = ",".join(TABLES[kind]) + "\n" if headed else ""
    try:
        assert read(kind, heading + text, NUMBERED)
    except InputError as error:
        assert str(error).startswith("t.csv")
