"""However a series is spelled, it gives the same night flows."""

import csv
import io
import random
from datetime import datetime, timedelta

import pytest
import xlsxwriter

from sectora.tables import Question
from tests.nights.exports import figures, flow_at, read, times

NIGHTS = {"North": 2.4, "Río 2": 0.35, "2302": 11.0}
UNITS = {"L/s": 1, "l/sec": 1, "m³/h": 3.6, "m3/d": 86.4, "gpm": 15.850323, "L/min": 60, "Ml/d": 0.0864, "l/h": 3600}
SPANISH = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sept", "oct", "nov", "dic"]
DATES = [
    *(
        lambda time, form=form: f"{time:{form}}"
        for form in ("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y")
    ),
    *(lambda time, form=form: f"{time:{form}}" for form in ("%d-%b-%y", "%b %d, %Y", "%a %d %B %Y", "%d/%m/%y")),
    lambda time: f"{time.month}/{time.day}/{time.year}",
    lambda time: f"{time.day} de {SPANISH[time.month - 1]}. de {time.year}",
]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p", "%H:%M:%S.000", "%H:%M:%S+01:00", "%Hh%M"]


def rows_of(choose, clock, as_workbook):
    unit, factor = choose(list(UNITS.items()))
    day, hour = choose(DATES), choose(CLOCKS)
    time_headings, when = choose(
        [
            (["Timestamp"], lambda time: [f"{day(time)} {time:{hour}}"]),
            (["Fecha", "Hora"], lambda time: [day(time), f"{time:{hour}}"]),
            (["time"], lambda time: [time if as_workbook else time.isoformat()]),
        ]
    )

    def flow(time, name):
        is_gap = (time.day, time.hour) == (clock[0].day, 14)
        return choose(["", "NaN", "#N/A", "Bad", -9999]) if is_gap else round(flow_at(time, NIGHTS[name]) * factor, 6)

    def long(headings, cells):
        pairs = [(time, name) for time in clock for name in NIGHTS]
        pairs = choose([pairs, sorted(pairs, key=lambda pair: pair[1])])
        return [[*time_headings, *headings], *([*when(time), *cells(time, name)] for time, name in pairs)]

    def wide(*headings):
        return [*headings, *([*when(time), *(flow(time, name) for name in NIGHTS)] for time in clock)]

    blank = [""] * len(time_headings)
    return choose(
        [
            lambda: wide([*time_headings, *(f"{name} [{unit}]" for name in NIGHTS)]),
            lambda: wide([*time_headings, *(f"{name} {unit}" for name in NIGHTS)]),
            lambda: wide([*time_headings, *NIGHTS], [*blank, *[unit] * len(NIGHTS)]),
            lambda: wide([f"Inflows in {unit}"], ["Exported", "2026-12-01 09:30"], [*time_headings, *NIGHTS]),
            lambda: long(["Logger", f"Caudal ({unit})"], lambda time, name: [name, flow(time, name)]),
            lambda: long(["value", "unit", "site", "quality"], lambda time, name: [flow(time, name), unit, name, "ok"]),
            lambda: long(
                ["Meter", "Pressure (m)", f"Mean flow ({unit})", f"Max flow ({unit})"],
                lambda time, name: [name, 40.5 + time.hour, flow(time, name), 999.5],
            ),
        ]
    )()


def as_csv(rows, choose):
    separator, mark = choose([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")])
    file = io.StringIO()
    writer = csv.writer(file, delimiter=separator, lineterminator=choose(["\n", "\r\n"]))
    writer.writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return file.getvalue().encode(choose(["utf-8", "utf-8-sig", "cp1252", "utf-16"]))


def as_xlsx(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "dd/mm/yy hh:mm"}) as book:
        book.add_worksheet("Read me").write(0, 0, "From the control room")
        sheet = book.add_worksheet("Data")
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
    return file.getvalue()


@pytest.mark.parametrize("seed", range(80))
def test_any_spelling_gives_the_same_night_flows(seed):
    choose = random.Random(seed).choice
    clock = times(3, choose([15, 20, 30, 60, 60]), datetime(2026, choose(range(1, 13)), choose(range(11, 26))))
    as_workbook = seed % 5 == 0
    rows = rows_of(choose, choose([clock, clock[::-1]]), as_workbook)
    content = as_xlsx(rows) if as_workbook else as_csv(rows, choose)
    try:
        found = figures(content)
    except Question as question:  # A tab says nothing of the mark in 38.041.
        assert question.choice == "decimal"
        found = figures(content, decimal="comma" if b"," in content else "point")
    assert found == pytest.approx(NIGHTS, abs=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_day_and_month_are_never_guessed(seed):
    choose = random.Random(seed).choice
    start = datetime(2026, choose(range(1, 13)), choose(range(1, 10)))
    order, form = choose([("dmy", "%d/%m/%Y %H:%M"), ("mdy", "%m-%d-%Y %H:%M")])
    content = "time,A (L/s)\n" + "".join(f"{time:{form}},{flow_at(time)}\n" for time in times(3, start=start))
    with pytest.raises(Question) as asked:
        figures(content)
    assert (asked.value.choice, list(asked.value.answers)) == ("dates", ["dmy", "mdy"])
    assert read(content, dates=order).last_day == (start + timedelta(days=2)).date()
