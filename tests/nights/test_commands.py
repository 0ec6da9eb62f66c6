"""From loggers' files to a calibrated study, on the command line."""

import json
import subprocess
import sys
from datetime import date

import pytest

from sectora.nights.night_flows import night_flows
from sectora.nights.series import read_series
from tests.builder import build
from tests.nights.exports import times, wide

pytestmark = pytest.mark.slow


def sectora(*words, cwd=None, status=0):
    done = subprocess.run([sys.executable, "-m", "sectora", *map(str, words)], capture_output=True, text=True, cwd=cwd)
    assert done.returncode == status, done.stderr
    return done


def test_night_flows_go_from_the_loggers_into_a_pressure_study(tmp_path):
    (tmp_path / "town.inp").write_text(build().reservoir("R").chain("R", "A", "B", "C", "D").text())
    (tmp_path / "districts.csv").write_text("node,district\nA,West\nB,West\nC,=East\nD,=East\n")
    (tmp_path / "sides.csv").write_text("meter,from,to\nM1,,West\nM2,West,=East\n")
    (tmp_path / "flows.csv").write_text(wide(times(2), spell=lambda time: f"{time:%d/%m/%Y %R}", M1=4.5, M2=3))
    assert "night-flows flows.csv::dates=dmy" in sectora("night-flows", "flows.csv", cwd=tmp_path, status=2).stderr

    given = "night-flows", "flows.csv::dates=dmy", "--meters", "sides.csv"
    districts = "--districts-from", "districts.csv"
    found = json.loads(sectora(*given, "--json", "--network", "town.inp", *districts, cwd=tmp_path).stdout)
    assert found["districts"]["=East"]["model_night_demand_lps"] == 2
    table = sectora(*given, "--csv", cwd=tmp_path).stdout
    assert table == "district,night_flow_lps\n =East,3.0\nWest,1.5\n"

    (tmp_path / "nights.csv").write_text(table)
    flags = "--night-flows", "nights.csv", *districts, "--effort", "quick", "--no-safeguards"
    done = sectora("pressure", "town.inp", "--out", "out", *flags, cwd=tmp_path)
    assert "West, 1.50 L/s, is under the model's own night demand" in done.stderr
    emitters = (tmp_path / "out/baseline.inp").read_text().partition("[EMITTERS]")[2].partition("[")[0]
    assert emitters.split()[::2] == ["C", "D"]
    sectora("export", "town.inp", "out", "d1", "report.html", cwd=tmp_path)
    assert "district,night_flow_lps\n=East,3.0\nWest,1.5" in (tmp_path / "report.html").read_text()


def test_bristols_night_flows_and_its_dead_meter(shared):
    folder = shared / "utility"
    done = sectora("night-flows", folder / "bwfl-flows.csv", "--meters", folder / "bwfl-meters.csv", "--json")
    found = json.loads(done.stdout)
    expected = {"2302": 2.39, "2304": 2.71, "2293_2294": 2.55, "8315": 0.16, "2296": 3.81, "2287": 0.16}
    flows = {name: each["night_flow_lps"] for name, each in found["districts"].items()}
    assert flows == pytest.approx(expected | {"2332": None, "2301_2303": None}, abs=0.03)
    assert found["dead_meters"] == ["wastemeter_2332"]


def test_ten_italian_districts_have_their_nights_at_the_changes_of_the_clock(shared):
    found = night_flows(read_series((shared / "utility/bwdf-inflows.xlsx").read_bytes(), "inflows.xlsx", {}))
    assert set(found.districts) == {f"DMA {number}" for number in range(1, 11)}
    nights = found.districts["DMA 5"].nights_lps
    for day in (date(2021, 3, 28), date(2021, 10, 31), date(2022, 3, 27), date(2022, 10, 30), date(2023, 3, 26)):
        at = (day - found.first_day).days
        assert nights[at] == pytest.approx(nights[at - 1], rel=0.1)
