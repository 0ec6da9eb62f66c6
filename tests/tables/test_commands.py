"""Tables on the command line. The files in cases/ are kinds of table that are easily misread."""

import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from sectora import DistrictParameters, InputError
from sectora.cli.app import app
from sectora.cli.flags import parse_flags
from tests.tables.files import NAMED, workbook

DISTRICTS = "districts --effort quick --districts 2 --workers 1"
RENEWAL = "renewal --effort quick --steps 1"


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Runs a command among the cases. Returns what it printed, and its result."""
    monkeypatch.chdir(Path(__file__).parent / "cases")

    def run(command):
        done = CliRunner().invoke(app, [*shlex.split(command), "--out", str(tmp_path / "out")])
        assert done.exit_code == 0, (done.output, done.exception)
        return done.output, json.loads((tmp_path / "out/result.json").read_text())

    return run


@pytest.mark.parametrize(
    ("command", "metric", "value"),
    [
        (f"{DISTRICTS} net.inp --no-safeguards --prices prices_inches.csv", "cost", 3600),
        (f"{DISTRICTS} net.inp --no-safeguards --prices prices_title.csv", "cost", 3600),
        (f"{RENEWAL} net.inp --pipe-costs costs_repair.csv", "cost", 36_000),
        (f"{RENEWAL} net.inp --pipe-costs costs_lf.csv", "cost", 243_480),
        (f"{RENEWAL} net.inp --break-rates breaks_count_first.csv", "payback_years", 16.2),
    ],
)
def test_a_table_gives_the_design_its_right_figure(study, command, metric, value):
    """Districts have the published cost, in which a meter is of its pipe's size."""
    _, result = study(command)
    assert result["designs"][0]["metrics"][metric] == pytest.approx(value, rel=2e-3)


@pytest.mark.parametrize(
    ("command", "parameter", "value"),
    [
        (f"{RENEWAL} net_numeric_ids.inp --break-rates breaks_objectid.csv", "break_rates", {"4": 0.8, "5": 0.2}),
        (f"{DISTRICTS} net_numeric_ids.inp --valves valves_fid.csv", "valves", ["4", "5"]),
        (f"{DISTRICTS} net.inp --valves valves_heading.csv", "valves", ["P4", "P5"]),
    ],
)
def test_a_table_names_the_right_pipes(study, command, parameter, value):
    _, result = study(command)
    assert result["parameters"][parameter] == value


def test_the_columns_and_units_that_were_taken_are_printed(study):
    printed, _ = study(f"{RENEWAL} net.inp --pipe-costs costs_lf.csv")
    taken = "diameter from column A (Diameter (in)), in inches; cost from column B (Cost ($/LF)), per ft."
    assert f"Read 3 rows of costs_lf.csv: {taken}" in printed


def test_communities_are_priced_by_a_table(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "cases")
    command = "communities net.inp --algorithms leiden --districts 2 --json --prices prices_inches.csv"
    done = CliRunner().invoke(app, command.split())
    assert done.exit_code == 0, done.output
    (row,) = json.loads(done.stdout)["rows"]
    assert row["cost"] == 2 * 3000


def test_each_question_names_the_words_that_answer_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [["junction", "flow"], ["J1", 1500]]
    Path("fire.xlsx").write_bytes(workbook(**{"This year": rows, "Next": rows}))
    text = "fire.xlsx"
    for _ in ("sheet", "unit"):
        with pytest.raises(InputError, match="To choose, write --fire-flows") as asked:
            parse_flags(DistrictParameters, {"fire_flows": [text]}, NAMED)
        text = shlex.split(str(asked.value).partition("--fire-flows")[2].partition(". The answers")[0])[0]
    assert text == "fire.xlsx::sheet=This year::flow_unit=L/s"
    flags = {"fire_flows": [text.replace("L/s", "L/min"), "J2=30, J3=12.5"]}
    assert parse_flags(DistrictParameters, flags, NAMED).fire_flows == {"J1": 25, "J2": 30, "J3": 12.5}


@pytest.mark.parametrize(
    ("text", "said"),
    [("J1=30,5", "“5” is not an id with a number"), ("J1=30,J1=25", "both 30 and 25"), ("no.csv", "cannot be opened")],
)
def test_numbers_by_junction_that_are_miswritten_are_refused(text, said):
    with pytest.raises(InputError, match=said):
        parse_flags(DistrictParameters, {"junction_pressures": [text]}, NAMED)
