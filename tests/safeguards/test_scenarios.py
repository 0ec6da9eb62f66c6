"""Further scenarios that every design must hold in."""

import json

import pytest
from typer.testing import CliRunner

import sectora
from sectora import Design, InputError, Network, PressureParameters, RenewalParameters
from sectora.cli.app import app
from tests.builder import build
from tests.grids import grid, study
from tests.safeguards.networks import broken, faults, ring

LONG_WAY_ROUND = Design(closed=["A-B"])


def named(builder, name="2040.inp"):
    return Network.from_bytes(builder.text().encode(), name)


def test_a_design_must_hold_at_a_greater_demand():
    network = ring(demand=4).done()
    assert broken(network, LONG_WAY_ROUND, fire_flow=0, demand_scenarios=[1.2]) == set()
    (fault,) = faults(network, LONG_WAY_ROUND, fire_flow=0, demand_scenarios=[1.2, 3])
    assert (fault.rule, fault.elements) == ("scenarios", ("B",))
    assert "3 times the demand" in fault.message


def test_a_design_must_hold_with_a_source_out():
    def villages(*, east):
        builder = build().reservoir("W", 50).chain("W", "W1", "W2", "E2", "E1")
        return builder.reservoir("E", 50).pipe("E", "E1") if east else builder

    network, apart = villages(east=True).done(), Design(closed=["W2-E2"])
    assert broken(network, apart, fire_flow=0) == set()
    (fault,) = faults(network, apart, fire_flow=0, scenarios=[named(villages(east=False), "east out.inp")])[:1]
    assert set(fault.elements) == {"E1", "E2"}
    assert "east out.inp" in fault.message


def test_a_scenario_is_matched_by_ids_and_not_by_order():
    later = build().junction("new", demand=10).reservoir("R", 50).junction("C").junction("B").junction("A")
    later.pipe("B", "new").pipe("C", "B", diameter=100, length=1500).pipe("A", "C").pipe("A", "B")
    later.pipe("R", "A", diameter=300)
    assert broken(ring().done(), LONG_WAY_ROUND, fire_flow=0, scenarios=[named(later)]) == {"scenarios"}
    assert broken(ring().done(), Design(closed=["C-B"]), fire_flow=0, scenarios=[named(later)]) == set()


def test_a_scenario_that_the_original_fails_is_named_and_does_not_stop_the_study():
    result = study(ring(demand=4).done(), districts=2, fire_flow=0, demand_scenarios=[30])
    assert "rules.scenario_lacking_today" in [warning.code for warning in result.warnings]


def test_another_network_is_no_scenario():
    with pytest.raises(InputError, match=r"2040\.inp is not a scenario of this network"):
        study(ring().done(), districts=2, scenarios=[named(grid(3))])


def test_the_search_keeps_a_summers_demand():
    network = grid(6).done()
    free = study(network, districts=4, no_safeguards=True)
    held = study(network, districts=4, no_safeguards=True, demand_scenarios=[5])
    assert broken(network, Design(closed=free.designs[0].closed), no_safeguards=True, demand_scenarios=[5])
    assert held.designs[0].closed
    summer = grid(6, demand=lambda *_: 5).done()
    assert all(sectora.verify(summer, Design(closed=each.closed), min_pressure=20).valid for each in held.designs)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plan", "parameters", "more"),
    [
        (sectora.plan_pressure, PressureParameters, {"max_valves": 1}),
        (sectora.plan_renewal, RenewalParameters, {"lower_sources": True, "steps": 1}),
    ],
)
def test_pressure_is_lowered_only_as_far_as_a_scenario_allows(plan, parameters, more):
    network, summer = grid(4).done(), named(grid(4, demand=lambda *_: 5))
    usual = {"effort": "quick", "min_pressure": 20, "leak_share": 0.2, "no_safeguards": True, **more}
    free, held = (plan(network, parameters(**usual, scenarios=files)).designs[-1] for files in ([], [summer]))
    assert 0 < held.metrics.leakage_saved < free.metrics.leakage_saved
    assert held.metrics.min_pressure_m > free.metrics.min_pressure_m + 1


def test_the_command_takes_scenario_files_and_export_asks_for_them_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.inp").write_text(ring().text())
    (tmp_path / "summer.inp").write_text(ring(demand=2).text())
    run = CliRunner().invoke
    flags = ["--districts", "2", "--effort", "quick", "--demand-scenarios", "0.5,1.5", "--scenarios", "summer.inp"]
    assert run(app, ["districts", "net.inp", "--out", "out", *flags]).exit_code == 0
    stored = json.loads((tmp_path / "out/result.json").read_text())["parameters"]
    assert (stored["demand_scenarios"], set(stored["scenarios"][0])) == ([0.5, 1.5], {"name", "sha256"})
    export = ["export", "net.inp", "out", "d1", "report.html"]
    assert "summer.inp" in str(run(app, export).exception)
    assert run(app, [*export, "--scenarios", "summer.inp"]).exit_code == 0
    assert "<span>--scenarios</span> <span>summer.inp</span>" in (tmp_path / "report.html").read_text()
