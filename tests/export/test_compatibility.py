"""Exports, as EPANET 2.2 runs them."""

import ctypes
import json
import subprocess
import sys
from pathlib import Path

import pytest

from sectora.design.baseline import Baseline
from sectora.design.changes import Changes, Design
from sectora.design.compatibility import ExportChecker, compare, halt_in_2_2
from sectora.design.inspection import inspect
from sectora.design.report import DesignReport, Result
from sectora.design.rules import Criteria
from sectora.export.versions import check_exports
from sectora.hydraulics.epanet22 import older_library
from sectora.hydraulics.toolkit import current_library
from sectora.network import Network
from tests.independent import epanet22
from tests.network.oracle import BASE, FIXTURES, changed


def sectora(*arguments):
    done = subprocess.run([sys.executable, "-m", "sectora", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def study(kind, file, out, *flags):
    printed = sectora(kind, FIXTURES / file, "--out", out, "--effort", "quick", *flags)
    return printed, json.loads((out / "result.json").read_text(encoding="utf-8"))


def check(network, hours=24):
    """Of a design that only puts a meter on the first link."""
    design = DesignReport.model_construct(districts=[], closed=[], meters=[network.link_ids[0]])
    return ExportChecker(network, hours).check(design)


def test_each_library_is_the_version_that_it_is_taken_for():
    versions = [ctypes.c_int(), ctypes.c_int()]
    for library, version in zip((older_library(), current_library()), versions, strict=True):
        library.EN_getversion(ctypes.byref(version))
    assert [version.value for version in versions] == [20200, 20305]


@pytest.mark.slow
def test_loading_epanet_22_needs_no_wntr_and_leaves_the_binding_of_23_working():
    code = "import sys; from sectora.hydraulics.epanet22 import older_library; assert older_library()\n"
    code += "from epanet import toolkit; assert toolkit.getversion() == 20305 and 'wntr' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("name", ["base", "twin_prv", "no_units", "tank_overflow", "stale_coordinate", "utf16"])
def test_a_plain_export_agrees_and_has_nothing_to_note(name):
    assert check(Network.read(FIXTURES / f"{name}.inp")).is_clear


@pytest.mark.parametrize(
    ("name", "outcome", "words"),
    [
        ("leakage_23", "refuses", "rows in [LEAKAGE]"),
        ("pcv_23", "refuses", "a PCV"),
        ("backflow_option_23", "refuses", "in [OPTIONS] section: Backflow Allowed NO"),
        ("pressure_psi_with_lps", "differs", "2.2 reads METERS"),
        ("emitters_kpa", "differs", "per kPa"),
        ("island", "halts", "no path to a source"),
    ],
)
def test_a_difference_comes_with_its_cause_and_says_that_the_upload_has_it(name, outcome, words):
    found = check(Network.read(FIXTURES / f"{name}.inp"))
    assert found.outcome == outcome
    assert words in str(found)
    assert "The same happens on the model without the design." in found.notes


def test_epanet_22_prints_nothing():
    text = changed(BASE, ("[END]", "[OPTIONS]\n Quality Age\n[END]"))
    code = "import sys; from sectora.network import Network; from sectora.hydraulics.epanet22 import *\n"
    code += "PlainRun(older_library(), Network.from_bytes(sys.stdin.buffer.read()), 0, 1).close()"
    assert (
        subprocess.run([sys.executable, "-c", code], input=text.encode(), capture_output=True, check=True).stdout == b""
    )


def test_a_result_too_large_to_run_still_gets_the_known_causes():
    network = Network.read(FIXTURES / "gravity.inp")
    result = Result.model_construct(judged_hours=1e6, designs=[DesignReport.model_construct(id="d1", closed=[])])
    found = check_exports(network, result)
    assert "EPANET 2.2 reads PRV settings" in found.warnings[0]
    assert "ran 0 of the 1 designs" in found.extent


def test_epanet_22_touches_no_file_and_keeps_none_open(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    networks = [Network.read(FIXTURES / name) for name in ("file_options.inp", "pcv_23.inp")]
    older_library()
    before = len(list(Path("/dev/fd").iterdir()))
    assert [check(network).outcome for network in networks] == ["agrees", "refuses"]
    assert list(tmp_path.iterdir()) == []
    assert len(list(Path("/dev/fd").iterdir())) == before


def test_the_comparison_covers_the_judged_period_and_not_only_the_files():
    rows = "[OPTIONS]\n Specific Gravity 1.2\n[CONTROLS]\n LINK P5 CLOSED IF NODE J1 BELOW 100\n[END]"
    network = Network.from_bytes(changed(BASE, ("[END]", rows)).encode())
    assert compare(older_library(), network, 30).end_s == 30 * 3600 > network.duration_s


def test_a_design_is_not_blamed_for_a_halt_that_the_original_has():
    network = Network.read(FIXTURES / "island.inp")
    changes = Changes.of(network, Design(closed=["P5"]))
    assert halt_in_2_2(Baseline(network, Criteria()), changes) is None


def test_inspection_says_what_epanet_235_itself_makes_of_a_constant_power_pump():
    network = Network.read(FIXTURES / "power_pump.inp")
    found = inspect(network)
    assert found.lowest_m[0] == pytest.approx(61.2, abs=0.05)
    assert "EPANET 2.3.5 itself gives 82.1 m at J" in str(found.issues[-1])
    assert check(network).outcome == "agrees"
    assert "34% too strong" in str(check(network))


@pytest.mark.slow
def test_specific_gravity_is_warned_of_wherever_a_valve_is_exported(tmp_path):
    flags = "--leak-share", 0.2, "--max-valves", 1, "--no-safeguards"
    printed, result = study("pressure", "gravity.inp", tmp_path / "out", *flags)
    outputs = tmp_path / "d1.inp", tmp_path / "d1.html"
    exported = sectora("export", FIXTURES / "gravity.inp", tmp_path / "out", "d1", *outputs, "--language", "es")
    assert epanet22.simulate(outputs[0]).pressure["A"].min() == pytest.approx(16.67, abs=0.02)
    for text in (printed, " ".join(result["warnings"]), exported):
        assert "EPANET 2.2 reads PRV settings" in text
        assert "16.67 m in EPANET 2.2" in text.replace("\xa0", " ")
        assert "the two versions agree" in text
    assert "EPANET 2.2 da otras presiones" in outputs[1].read_text(encoding="utf-8")


@pytest.mark.slow
def test_closures_of_ids_with_leading_zeros_are_in_the_pipes_own_rows(tmp_path):
    _, result = study("districts", "leading_zero_ids.inp", tmp_path, "--districts", 2, "--workers", 1)
    assert any(design["closed"] for design in result["designs"])
    for design in result["designs"]:
        rows = [line.split() for line in (tmp_path / design["file"]).read_text().splitlines()]
        assert [row[0] for row in rows if row[7:] == ["Closed"]] == design["closed"]
        assert ["[STATUS]"] not in rows


@pytest.mark.slow
def test_every_pressure_design_runs_its_day_in_epanet_22(tmp_path):
    _, result = study("pressure", "clock_0630.inp", tmp_path, "--leak-share", 0.2, "--no-safeguards")
    assert len(result["designs"]) >= 6
    for design in result["designs"]:
        assert epanet22.simulate(tmp_path / design["file"]).times[-1] == 24 * 3600
