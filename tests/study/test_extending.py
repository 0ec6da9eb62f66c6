"""A rule and a study are added without editing any other module."""

import json
import subprocess
import sys

import numpy as np
import pytest

import sectora
from sectora.design import verification
from sectora.design.rules import RULES
from tests.grids import grid
from tests.study import toy


@pytest.fixture
def small_loss():
    RULES.append(toy.SmallLoss)
    yield
    RULES.remove(toy.SmallLoss)


def largest_loss_m(result):
    before = np.array(result.original.pressures.lowest_m, float)
    return max(np.nanmax(before - np.array(design.pressures.lowest_m, float)) for design in result.designs)


@pytest.mark.parametrize(
    ("plan", "model", "asked"),
    [
        (sectora.design_districts, sectora.DistrictParameters, {"districts": 3}),
        (sectora.plan_pressure, sectora.PressureParameters, {"max_valves": 1, "leak_share": 0.2}),
        (sectora.plan_renewal, sectora.RenewalParameters, {"steps": 2, "lower_sources": True}),
    ],
)
def test_a_new_rule_steers_every_search(small_loss, monkeypatch, plan, model, asked):
    class Parameters(toy.LossCriteria, model):
        pass

    network, asked = grid(5).done(), asked | {"effort": "quick", "min_pressure": 10}
    allowed = largest_loss_m(plan(network, Parameters(**asked))) / 2
    verdicts = []
    verdict = verification.Verdict
    monkeypatch.setattr(verification, "Verdict", lambda *parts: verdicts.append(verdict(*parts)) or verdicts[-1])

    result = plan(network, Parameters(max_loss=allowed, **asked))

    assert 0 < largest_loss_m(result) <= allowed + 1e-3
    assert verdicts
    assert all(each.valid for each in verdicts), "the search kept the rule, rather than leave it to verification"


def test_a_new_study_has_its_command_its_result_and_its_report(tmp_path):
    def run(*arguments):
        command = [sys.executable, toy.__file__, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    (tmp_path / "grid.inp").write_text(grid(4).text())
    printed = run("spare", "grid.inp", "--out", "spare", "--most", "2", "--max-loss", "5")
    run("export", "grid.inp", "spare", "d1", "report.html")

    result = json.loads((tmp_path / "spare/result.json").read_text())
    assert (result["kind"], result["parameters"]["max_loss"]) == ("spare", 5)
    assert len(result["designs"][0]["closed"]) == 2
    assert "resilience_loss" in printed
    assert "Spare pipes" in (tmp_path / "report.html").read_text()


def test_a_new_study_has_its_route_and_the_schema_of_its_form():
    program = (
        "import runpy; from tests.study import toy; toy.STUDIES['spare'] = toy.SpareStudy(); "
        "runpy.run_module('sectora.api.openapi', run_name='__main__')"
    )
    api = json.loads(subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout)

    body = api["paths"]["/api/networks/{network_id}/studies"]["post"]["requestBody"]["content"]["application/json"]
    assert "spare" in body["schema"]["discriminator"]["mapping"]
    assert {"most", "max_loss", "min_pressure"} <= api["components"]["schemas"]["SpareParameters"]["properties"].keys()
