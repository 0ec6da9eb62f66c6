"""Gaps, faulty meters, clock changes, and what is refused."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from sectora.errors import InputError
from sectora.tables import Question, long_workbook
from sectora.tables.workbook import workbook_sheets
from tests.nights.exports import START, figures, flow_at, read, text, times, wide
from tests.tables.files import workbook

MADRID = ZoneInfo("Europe/Madrid")
TWO_IN_A_ROW = "meter,from,to\nM1,,A\nM2,A,B\n"


def by_the_clock_of(zone, start, days=3, minutes=30):
    return [time.replace(tzinfo=UTC).astimezone(zone) for time in times(days, minutes, start)]


def test_a_districts_night_flow_is_what_enters_less_what_leaves():
    content = wide(M1=lambda time: 2 * flow_at(time, 3), M2=1)
    assert figures(content, TWO_IN_A_ROW) == {"A": 5, "B": 1}


def test_a_night_flow_is_the_median_of_the_least_hours_before_five():
    def flow(time):
        return 0.1 if time.hour == 5 else flow_at(time, {11: 1, 12: 2, 13: 9}[time.day]) + (time.minute - 22.5) / 100

    assert figures(wide(times(3, 15), A=flow)) == {"A": 2}


def test_a_night_with_a_gap_is_left_out():
    content = wide(A=lambda time: "" if time.day < 14 and 1 <= time.hour <= 4 else flow_at(time))
    assert read(content).districts["A"].nights_lps == [None, None, None, 2]


@pytest.mark.parametrize(
    ("reading", "said"), [("", "recorded nothing"), (1.25, "is stuck for 4 days"), (0, "reads 0 for 4 days")]
)
def test_a_faulty_meter_is_named_and_its_districts_have_only_a_joint_figure(reading, said):
    found = read(wide(M1=5, M2=lambda _: reading), TWO_IN_A_ROW)
    assert [each.night_flow_lps for each in found.districts.values()] == [None, None]
    assert found.dead_meters == ["M2"]
    assert f"The meter M2 {said}" in found.warnings[0]
    assert "A and B have a night flow of 5.00 L/s" in found.warnings[1]


def test_a_meter_that_sticks_for_a_while_loses_only_those_nights():
    content = wide(A=lambda time: 7.7 if time.day > 12 else flow_at(time))
    assert read(content).districts["A"].nights_lps == [2, 2, None, None]


def test_zeros_can_be_declared_a_shut_pipe():
    content = wide(M1=5, M2=lambda _: 0)
    assert figures(content, "meter,from,to\nM1,,A\nM2,,A\n", zeros="shut") == {"A": 5}


@pytest.mark.parametrize("spell", [lambda time: f"{time:%d/%m/%Y %H:%M}", datetime.isoformat])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_hour_that_comes_twice_is_neither_summed_nor_mixed(spell, direction):
    clock = by_the_clock_of(MADRID, datetime(2026, 10, 23, 22))[::direction]
    content = wide(clock, spell=spell, A=lambda time: 1.5 if time.fold else flow_at(time))
    assert read(content).districts["A"].nights_lps == [2, 1.5, 2]


def test_the_night_that_lacks_an_hour_still_counts():
    clock = by_the_clock_of(MADRID, datetime(2026, 3, 27, 23))[:-2]
    assert read(wide(clock, spell=lambda time: f"{time:%F %R}", A=2)).districts["A"].nights_lps == [2, 2, 2]


def test_times_in_utc_need_a_zone_where_that_moves_the_night():
    clock = by_the_clock_of(ZoneInfo("America/Santiago"), datetime(2026, 6, 11, 4))
    content = wide(clock, spell=lambda time: f"{time.astimezone(UTC):%FT%TZ}", A=2)
    with pytest.raises(Question, match="time zone"):
        read(content)
    assert read(content, timezone="America/Santiago").districts["A"].nights_lps == [2, 2, 2]


def test_a_heading_can_settle_the_order_of_day_and_month():
    content = wide(times(2, start=datetime(2026, 3, 4)), "Time (MM/DD/YYYY)", lambda time: f"{time:%m/%d/%Y %R}", A=2)
    assert read(content).first_day == date(2026, 3, 4)


@pytest.mark.parametrize(
    "spell",
    [
        lambda time: f"{time:%Y%m%d%H%M}",
        lambda time: int(time.replace(tzinfo=UTC).timestamp()),
        lambda time: round((time - datetime(1899, 12, 30)) / timedelta(days=1), 5),
        lambda time: f"{time:%F %R}" if time.hour else f"{time - timedelta(days=1):%F} 24:00",
    ],
)
def test_times_that_are_bare_numbers_or_end_at_24(spell):
    found = read(wide(spell=spell, A=2))
    assert (found.first_day, found.districts["A"].nights_lps) == (START.date(), [2, 2, 2, 2])


@pytest.mark.parametrize("minutes", [1, 7, 45, 90, 180])
def test_any_step_up_to_three_hours(minutes):
    assert figures(wide(times(3, minutes), A=2)) == {"A": 2}


def test_volumes_are_read_by_the_step_or_as_a_register():
    rows, total = [], 0
    for time in times(3, 15):
        rows.append([time, total, 0.9 * flow_at(time)])
        total += 0.9 * flow_at(time)
    assert figures(text([["time", "A (m3)", "B (m3)"], *rows])) == {"A": 2, "B": 2}
    with pytest.raises(Question, match="register"):
        read(text([["time", "A", "B"], *rows]))


def test_sheets_are_read_together():
    sheets = {
        name: [["time", "Flow (L/s)"], *([str(time), flow_at(time, night)] for time in times())]
        for name, night in (("A", 1), ("B", 3))
    }
    assert figures(workbook(**sheets)) == {"A": 1, "B": 3}


def test_meters_may_have_columns_of_time_of_their_own():
    later = timedelta(hours=8)
    rows = ([time, flow_at(time), time + later, flow_at(time + later, 1)] for time in times())
    assert figures(text([["time", "A", "time", "B"], *rows])) == {"A": 2, "B": 1}


def test_rows_of_pressure_are_passed_over():
    rows = (
        [time, site, what, flow_at(time, size)]
        for time in times()
        for site in "AB"
        for what, size in (("Flow", 2), ("Pressure", 40))
    )
    assert figures(text([["time", "site", "parameter", "value"], *rows])) == {"A": 2, "B": 2}


def test_a_name_may_hold_a_word_for_something_other_than_flow():
    headings = ["Max Street", "High Pressure Zone", "Inlet pressure", "Max flow"]
    content = text([["time", *headings], *([time, *[flow_at(time)] * 4] for time in times())])
    assert list(figures(content)) == headings[:2]


def test_a_long_workbook_gives_the_cells_that_the_full_reader_would(monkeypatch):
    def dated(time):
        return lambda book, sheet, *place: sheet.write_datetime(*place, time, book.add_format({"num_format": 22}))

    data = workbook(
        Flows=[[], ["", "time", "A"], *(["", dated(time), flow_at(time)] for time in times(1, 15))], Hidden=[["x"]]
    )
    expected = [(sheet.hidden, [(row.line, row.cells) for row in sheet.rows]) for sheet in workbook_sheets(data, "")]
    monkeypatch.setattr(long_workbook, "_LONG_BYTES", 0)
    monkeypatch.delattr(long_workbook, "workbook_sheets")
    sheets = long_workbook.long_workbook_sheets(data, "")
    assert [(sheet.hidden, [(row.line, row.cells) for row in sheet.rows]) for sheet in sheets] == expected


def test_what_is_assumed_or_left_out_is_said():
    content = text([["time", "A", "Battery (V)"], *([time, flow_at(time), 3.6] for time in times())])
    assert read(content).warnings == [
        "flows.csv states no unit, so its flows are read as L/s.",
        "These columns are not read as flows: C (Battery (V)).",
    ]


def test_a_new_leak_is_dated_and_a_weekend_is_none():
    def flow(days):
        return lambda time: flow_at(time, 2 + time.day % 3 / 50 + 0.8 * (time.day in days))

    found = read(wide(times(14), A=flow(range(20, 31)), B=flow((14, 15, 23, 24)))).districts
    assert (found["A"].rise.since, found["A"].rise.flow_lps) == (date(2026, 3, 20), pytest.approx(0.8, abs=0.03))
    assert found["B"].rise is None


def test_doubtful_balances_are_pointed_out():
    assert "sides swapped" in read(wide(M1=1, M2=3), TWO_IN_A_ROW).districts["A"].problem
    assert "least at 15:00" in read(wide(A=lambda time: 1 + abs(time.hour - 15))).districts["A"].problem


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "no column of dates"),
        (wide(A=lambda _: "none"), "no column of flows"),
        (wide(A=2).replace("2026-03-12 07", "2026-03-32 07"), "line 33: “2026-03-32 07:00:00” is not a date"),
        (wide(A=2).replace("07:00:00,3.0", "07:00:00,3.0.1", 1), "Line 9: “3.0.1” is not a number"),
        (wide(A=2).replace("07:00:00,3.0", "07:00:00,3,5", 1), "Line 9 has more cells"),
        (wide(A=2) + "2026-03-12 15:00:00,8\n", "two different readings for one time, on lines 41 and 98"),
        (wide(A=2, spell=lambda time: f"{time:%F %I:%M}"), "two different readings"),
        (wide(A=2, spell=lambda time: f"{time:%d/%m/%Y %R}" if time.day > 12 else time), "dates in two ways"),
        (wide(A=2).replace("L/s", "kg/s"), "unit of column B"),
        (wide(A=2).replace("L/s", "imp gpm"), "unit of column B"),
        (wide(A=2, B=1).replace("B (L/s)", "B"), "unit of column C"),
        (wide(A=2, B=1).replace("B (L/s)", "A (gpm)"), "name the same meter"),
        (wide(A=2) + "2062-03-12 15:00:00,8\n", "too long"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_what_cannot_be_read_is_refused_with_its_place(content, said):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("meters", "said"),
    [
        ("M1,,A\n", "needs the headings meter, from and to"),
        ("meter,from,to\nM1,,A\nM1,,B\n", "line 3: M1 is listed before"),
        ("meter,from,to\nM1,,\n", "line 2: a row needs"),
        ("meter,from,to\nX,,A\n", "none of the meters in the table"),
    ],
)
def test_a_faulty_table_of_meters_is_refused(meters, said):
    with pytest.raises(InputError, match=said):
        read(wide(M1=1), meters)


def test_a_table_of_meters_may_be_in_spanish_and_name_its_sources():
    assert figures(wide(M1=1), "Medidores\nHacia;Desde;Medidor\nA;Planta;m1\n") == {"A": 1}
