import json
import subprocess
import sys

import pytest

from sectora import Network
from tests.grids import grid

QUICK = ("--effort", "quick", "--min-pressure", "20")


@pytest.fixture
def sectora(tmp_path):
    """Runs the command in a folder that holds grid.inp."""
    (tmp_path / "grid.inp").write_text(grid(5).text())

    def run(*arguments, status=0):
        command = [sys.executable, "-m", "sectora", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done.stderr if status else done.stdout

    return run


def result(folder):
    return json.loads((folder / "result.json").read_text())


def test_inspect_gives_each_junctions_pressures(sectora):
    found = json.loads(sectora("inspect", "grid.inp", "--json"))
    assert len(found["junctions"]) == 25
    assert found["junctions"]["J0_0"] == pytest.approx({"min_pressure_m": 49.94, "max_pressure_m": 49.94}, abs=0.01)


def test_no_heading_or_figure_of_a_wide_table_is_cut_short(sectora):
    printed = sectora("districts", "grid.inp", "--out", "out", *QUICK)
    assert "…" not in printed
    assert all(words in printed for words in ("Resilience", "Readable", "Suggested: d", "The study tries 2 to 4."))


def test_a_study_starts_without_the_server_and_the_other_studies():
    command = [sys.executable, "-X", "importtime", "-m", "sectora", "districts", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "--min-pressure" in done.stdout
    assert "sectora.districts.study" in imported
    assert not imported & {"fastapi", "sqlalchemy", "sectora.pressure.study", "sectora.renewal.study"}


def test_a_files_text_is_printed_as_text(sectora, tmp_path):
    (tmp_path / "loud.inp").write_text(grid(3).section("TITLE", "Grid [bold]x\x1b[2J").text())
    printed = sectora("inspect", "loud.inp")
    assert "Grid [bold]x" in printed
    assert "\x1b" not in printed


def test_districts_writes_the_promised_folder_over_an_earlier_one(sectora, tmp_path):
    sectora("renewal", "grid.inp", "--out", "out", "--steps", "8", "--leak-share", "0.2", *QUICK)
    (tmp_path / "out/designs/notes.txt").write_text("mine")
    sectora("districts", "grid.inp", "--out", "out", "--districts", "3", "--size-range", "0.5", "1.5", *QUICK)
    found = result(tmp_path / "out")
    assert (found["format"], found["baseline"], found["communities"]["count"]) == (1, None, 3)
    assert {path.name for path in (tmp_path / "out/designs").iterdir()} == {
        "notes.txt",
        *(f"{design['id']}.inp" for design in found["designs"]),
    }
    for design in found["designs"]:
        exported = Network.read(tmp_path / "out" / design["file"])
        assert list(exported.node_ids) == found["nodes"]
        assert [link for link in exported.link_ids if exported.starts_closed[exported.link_index[link]]] == design[
            "closed"
        ]
        assert (design["prvs"], design["resized"], set(design["districts"])) == ([], [], {1, 2, 3})


def test_a_district_of_an_earlier_design_is_subdivided(sectora, tmp_path):
    sectora("districts", "grid.inp", "--out", "first", "--districts", "2", *QUICK)
    sectora("districts", "grid.inp", "--out", "second", "--districts", "2", "--subdivide", "first", "d1", "1", *QUICK)
    earlier, later = result(tmp_path / "first")["designs"][0], result(tmp_path / "second")
    assert [number > 0 for number in later["designs"][0]["districts"]] == [
        number == 1 for number in earlier["districts"]
    ]
    assert Network.read(tmp_path / "second" / later["baseline"]).starts_closed.sum() == len(earlier["closed"]) > 0


def test_prices_and_valves_come_from_files(sectora, tmp_path):
    (tmp_path / "prices.csv").write_text("diameter,pipe,valve,meter\n150,1,10,1000\n")
    (tmp_path / "valves.csv").write_text("pipe\n" + "\n".join(f"J2_{column}-J3_{column}" for column in range(5)))
    files = (
        "--prices",
        "prices.csv",
        "--valves",
        "valves.csv",
        "--only-at-valves",
        "--keep-open",
        "J2_0-J3_0,J2_1-J3_1",
    )
    sectora("districts", "grid.inp", "--out", "out", "--objective", "cost", *files, *QUICK)
    (design,) = result(tmp_path / "out")["designs"]
    assert (len(design["meters"]), design["source_meters"], design["metrics"]["cost"]) == (2, ["R"], 3000)


def test_communities_and_capacity(sectora):
    rows = json.loads(sectora("communities", "grid.inp", "--algorithms", "leiden,walktrap", "--json"))["rows"]
    assert [row["algorithm"] for row in rows] == ["leiden", "walktrap"]
    assert "times its demand" in sectora("capacity", "grid.inp")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (("inspect", "missing.inp"), 2, "missing.inp"),
        (("inspect", "letter.inp"), 2, "letter.inp cannot be read"),
        (("districts", "grid.inp", "--out", "out", "--districts", "1"), 2, "--districts"),
        (("districts", "grid.inp", "--out", "grid.inp"), 2, "cannot be a folder"),
        (("districts", "grid.inp", "--out", "out", "--trunk", "nowhere"), 2, "no link named nowhere"),
        (("districts", "grid.inp", "--out", "out", "--mode", "isolated"), 3, "only 1 source"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(sectora, tmp_path, arguments, status, cause):
    (tmp_path / "letter.inp").write_text("Dear colleague,\nthe model follows next week.\n")
    assert cause in sectora(*arguments, status=status)
    assert not (tmp_path / "out").exists()


def test_pressure_writes_its_baseline_and_valves_or_says_that_nothing_can_be_saved(sectora, tmp_path):
    printed = sectora("pressure", "grid.inp", "--out", "out", "--leak-share", "0.2", "--sites", "sources", *QUICK)
    found = result(tmp_path / "out")
    (design,) = found["designs"]
    assert (found["baseline"], design["districts"], design["prvs"][0]["pipe"]) == ("baseline.inp", [], "R-J0_0")
    assert f"{design['metrics']['leakage_saved']:.1%}" in printed
    assert Network.read(tmp_path / "out/baseline.inp").leaks.exponent == 1.18
    assert "no pressure to spare" in sectora("pressure", "grid.inp", "--out", "out", "--min-pressure", "80", status=3)
