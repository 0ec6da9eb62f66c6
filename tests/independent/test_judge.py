"""The judge finds each kind of fault in a design that is spoiled on purpose."""

import ast
import json
import re
import shutil
from pathlib import Path

import pytest

import sectora
from tests.builder import build
from tests.independent.judge import judge


def village():
    """A ring that a reservoir feeds, with a tank and a dead end."""
    builder = build().reservoir("R", 60).tank("T", elevation=52, level=3, diameter=12)
    builder.chain("R", "A", "B", "C", "D", "E", "F", "A").chain("D", "T", diameter=80).chain("E", "End")
    return builder.section("TIMES", "Duration 6")


class Folder:
    """A result folder with one design, which a test may spoil."""

    def __init__(self, path):
        self.path = path
        self.result = json.loads((path / "result.json").read_text())
        self.design = self.result["designs"][-1]
        self.result["designs"] = [self.design]
        self.text = (path / self.design["file"]).read_text()

    def add(self, section, *rows):
        self.text = self.text.replace("[END]", "\n".join([f"[{section}]", *rows, "[END]"]))

    def judged(self):
        (self.path / "result.json").write_text(json.dumps(self.result))
        (self.path / self.design["file"]).write_text(self.text)
        return judge(self.path / "village.inp", self.path)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    network = village().done()
    terms = {"min_pressure": 20, "effort": "quick"}
    found = {
        "districts": sectora.design_districts(network, sectora.DistrictParameters(districts=2, **terms)),
        "pressure": sectora.plan_pressure(network, sectora.PressureParameters(max_valves=1, **terms)),
    }
    for kind, result in found.items():
        sectora.write_result(network, result, folder / kind)
        (folder / kind / "village.inp").write_text(village().text())
    return folder


@pytest.fixture
def divided(results, tmp_path):
    return Folder(shutil.copytree(results / "districts", tmp_path / "districts"))


@pytest.fixture
def throttled(results, tmp_path):
    return Folder(shutil.copytree(results / "pressure", tmp_path / "pressure"))


def test_unspoiled_designs_pass(divided, throttled):
    assert divided.judged() == {}
    assert throttled.judged() == {}


@pytest.mark.parametrize(
    ("section", "rows", "check", "sentence"),
    [
        ("STATUS", ["E-End Closed"], "supply", "End has no path to a source"),
        ("STATUS", ["E-End Closed"], "listed_changes", "E-End has starts_open False"),
        ("STATUS", ["R-A Closed"], "tanks", "T is .* m lower on average"),
        ("DEMANDS", ["End 150"], "minimum_pressure", "End falls to"),
        ("DEMANDS", ["End 0.5"], "listed_changes", "the demands have changed"),
        ("OPTIONS", ["Trials 1", "Unbalanced Stop"], "completion", "the run ends at 0 s"),
        ("OPTIONS", ["Trials 1", "Unbalanced Continue"], "completion", "does not converge"),
    ],
)
def test_a_spoiled_file_fails(divided, section, rows, check, sentence):
    divided.add(section, *rows)
    assert re.search(sentence, " ".join(divided.judged()[check]))


def test_a_pressure_that_is_too_low_for_one_hour_fails(divided):
    divided.add("PATTERNS", "surge 1 1 1 150 1 1 1")
    divided.add("DEMANDS", "End 1 surge")
    assert "minimum_pressure" in divided.judged()


def test_a_design_that_breaks_a_maximum_fails(divided):
    divided.result["parameters"] |= {"max_pressure": 61, "max_velocity": 2}
    assert divided.judged() == {}
    divided.add("DEMANDS", "End -80")
    assert {"maximum_pressure", "maximum_velocity"} <= set(divided.judged())


def test_a_boundary_without_its_meter_fails(divided):
    link = divided.design["meters"].pop()
    assert f"{link} joins two districts with no meter" in divided.judged()["boundaries"][0]


def test_a_valve_that_a_control_reopens_fails(divided):
    link = divided.design["meters"].pop()
    divided.design["closed"].append(link)
    divided.add("STATUS", f"{link} Closed")
    divided.add("CONTROLS", f"LINK {link} OPEN AT TIME 3")
    assert f"{link} does not stay closed" in divided.judged()["boundaries"][0]


def test_a_district_in_two_pieces_fails(divided):
    divided.design["districts"] = [2 if node in ("B", "End") else 1 for node in divided.result["nodes"]]
    assert "district 2 is in pieces" in divided.judged()["boundaries"][-1]


def test_a_valve_that_is_not_set_as_listed_fails(throttled):
    throttled.design["prvs"][0]["settings_m"][0] += 0.1
    assert list(throttled.judged()) == ["valve_settings"]


def test_suction_behind_a_valve_fails(throttled):
    throttled.add("DEMANDS", "End 300")
    assert "negative_pressure" in throttled.judged()


@pytest.mark.parametrize("name", ["min_pressure_m", "resilience", "leakage_m3_per_day", "leakage_saved", "prvs"])
def test_a_figure_that_is_a_little_off_fails(throttled, name):
    throttled.design["metrics"][name] = throttled.design["metrics"][name] * 1.01 + 0.01
    wrong = throttled.judged()
    assert list(wrong) == ["claimed_figures"]
    assert name in wrong["claimed_figures"][0]


@pytest.mark.parametrize("module", ["judge.py", "epanet22.py"])
def test_the_judge_imports_nothing_of_the_product(module):
    tree = ast.parse(Path(__file__).with_name(module).read_text())
    imports = [ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports
    assert [line for line in imports if re.search(r"\b(sectora|epanet import)\b", line)] == []
