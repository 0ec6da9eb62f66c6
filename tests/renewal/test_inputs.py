"""Catalogues, prices, break rates and earlier designs."""

import json

import pytest
from typer.testing import CliRunner

from sectora import InputError, Network, RenewalParameters, export_inp, plan_renewal
from sectora.cli.app import app
from tests.builder import build
from tests.grids import grid, study

TOWN = grid(4, diameter=100, demand=lambda row, column: 2).done()
LINE = build().reservoir("R").chain("R", "A", "B", length=500).section("VALVES", "V A B 100 TCV 0 0").done()


def last(network, **parameters):
    return plan_renewal(network, RenewalParameters(**{"min_pressure": 20, "steps": 4, **parameters})).designs[-1]


@pytest.mark.parametrize(
    ("units", "formula", "old", "written"),
    [("LPS", "H-W", 90, [150, 150]), ("GPM", "D-W", 1, [6, 0.0015 / 0.3048]), ("LPS", "C-M", 0.015, [150, 0.009])],
)
def test_a_new_pipe_is_written_in_the_files_units_and_formula(units, formula, old, written):
    diameter, demand = (100, 10) if units == "LPS" else (4, 150)
    town = build(units).reservoir("R", 150).junction("A", demand=demand).section("OPTIONS", f"Headloss {formula}")
    network = town.section("PIPES", f"P R A 900 {diameter} {old} 0 Open").done()
    text = export_inp(network, last(network, strategy="gain", steps=1)).decode()
    row = next(line.split() for line in text.splitlines() if line.startswith("P "))
    assert [float(word) for word in row[4:6]] == pytest.approx(written)
    assert last(network).metrics.resilience > 0.9


def test_the_catalogue_its_limit_the_cost_table_and_pipes_left_alone_hold():
    free = last(TOWN).resized[0].pipe
    costs = [{"diameter_mm": 100, "cost_per_m": 10}, {"diameter_mm": 300, "cost_per_m": 50}]
    design = last(TOWN, sizes=(5, 7, 9), size_unit="in", max_diameter=200, pipe_costs=costs, leave_alone=(free,))
    assert {each.diameter_mm for each in design.resized} <= {127, 177.8}
    assert free not in {each.pipe for each in design.resized}
    paid = [TOWN.length_m[TOWN.link_index[each.pipe]] * (each.diameter_mm / 5 - 10) for each in design.resized]
    assert design.metrics.cost == pytest.approx(sum(paid))


def test_a_pipe_whose_repairs_outweigh_its_cost_comes_first_like_for_like():
    design = last(TOWN, steps=1, break_rates={"J3_2-J3_3": 4}, repair_cost=2000)
    assert [(each.pipe, each.diameter_mm) for each in design.resized] == [("J3_2-J3_3", 100)]
    assert design.metrics.saving_per_year == pytest.approx(4 * 0.121 * 2000)
    assert design.metrics.payback_years == pytest.approx(design.metrics.cost / design.metrics.saving_per_year)


def test_renewal_of_a_districts_design_keeps_its_devices_and_pays_for_pipes_alone():
    earlier = study(TOWN, districts=2).designs[0]
    network = Network.from_bytes(export_inp(TOWN, earlier))
    design = last(network)
    assert (design.districts, design.closed, design.meters) == (earlier.districts, earlier.closed, earlier.meters)
    assert not {each.pipe for each in design.resized} & set(earlier.closed)
    paid = [0.6306 * network.length_m[network.link_index[p.pipe]] * p.diameter_mm**0.8946 for p in design.resized]
    assert design.metrics.cost == pytest.approx(sum(paid))


@pytest.mark.parametrize(
    ("parameters", "complaint"),
    [
        ({"leave_alone": ("nowhere",)}, "no link named nowhere"),
        ({"break_rates": {"V": 1}}, "not for pumps or valves such as V"),
        ({"max_diameter": 40}, "smallest size, 50 mm, is over the largest diameter"),
    ],
)
def test_inputs_that_do_not_fit_the_network_are_refused(parameters, complaint):
    with pytest.raises(InputError, match=complaint):
        last(LINE, **parameters)


def test_the_command_takes_lists_and_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.inp").write_bytes(TOWN.source)
    (tmp_path / "breaks.csv").write_text("pipe;rate\nJ3_2-J3_3;4,5\n")
    (tmp_path / "costs.csv").write_text("mm,cost\n100,10\n200,30\n")
    flags = "--steps 2 --sizes 100,200 --compare-weights 1 --break-rates breaks.csv --pipe-costs costs.csv"
    done = CliRunner().invoke(app, f"renewal town.inp --out out {flags}")
    assert done.exit_code == 0, done.output
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert [design["id"] for design in result["designs"]] == ["d1", "d2"]
    assert result["designs"][0]["districts"] == []
    assert result["renewal"]["steps"][1]["cost"] == pytest.approx(1210)
    assert len(result["renewal"]["weights"]) == 2
