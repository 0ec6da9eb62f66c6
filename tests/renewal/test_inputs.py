"""Catalogues, prices, break rates and earlier designs."""

import json

import pytest
from typer.testing import CliRunner

from sectora import InputError, Network, RenewalParameters, export_inp, plan_renewal
from sectora.cli.app import app
from sectora.renewal.tables import read_break_rates, read_pipe_costs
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


@pytest.mark.parametrize(
    "data",
    [
        b"R-A,0.5\nA-B,2",
        b"Breaks, north zone\n\n;pipe;;break rate\n;R-A;;0,5\n;A-B;;2\n",
        b"\xef\xbb\xbfPipe ID,Break rate\r\nR-A,0.5\r\n\r\nA-B,2\r\n,\r\n",
        "sep=;\nMaterial;Tubería;Roturas por km y año\nPVC;R-A;0,5\nFe;A-B;2\n".encode("cp1252"),
        "pipe\tbreaks/100 km/yr\n R-A \t50\nA-B\t200\n".encode("utf-16"),
        b'"pipe","length_km","breaks_per_year"\n"R-A","0.5","0.25"\n"A-B","0.5","1"\n',
    ],
)
def test_break_rates_are_read_as_spreadsheets_save_them(data):
    assert read_break_rates(data, LINE) == pytest.approx({"R-A": 0.5, "A-B": 2})


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"pipe,rate\nR-A,1\nP9,1\nV,2\n", r"no pipe named P9 \(line 3\) and V \(line 4\)"),
        (b"P9,1\nR-A,1\n", r"no pipe named P9 \(line 1\)"),
        (b"pipe,rate\nR-A,often\nA-B,-1\n", "Line 2: “often” is not a number.\nLine 3: -1 is not a possible rate"),
        (b"pipe,rate\nR-A,1\nR-A,2\n", "Line 3: a second rate for R-A"),
        (b"pipe,rate\nR-A,1,5\n", "Line 2 has more cells"),
        (b"pipe\nR-A\n", "needs a column of pipes and one of rates"),
    ],
)
def test_bad_break_rates_are_named_with_their_lines(data, complaint):
    with pytest.raises(InputError, match=complaint):
        read_break_rates(data, LINE)


@pytest.mark.parametrize(
    ("data", "row"),
    [
        (b"100,39.5\n", (100, 39.5)),
        ("Precio (€/m);Diámetro\n1.039,50 €;100\n".encode(), (100, 1039.5)),
        (b"Size (in),Cost per ft\n4,$30.48\n", (101.6, 100)),
        (b"diameter_mm,pipe_per_m,valve,meter\n100,12.79,647,3116\n", (100, 12.79)),
    ],
)
def test_cost_tables_are_read_in_their_own_units(data, row):
    (found,) = read_pipe_costs(data)
    assert (found.diameter_mm, found.cost_per_m) == pytest.approx(row)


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
