import re
from functools import cache
from random import Random

import pytest

import sectora
from sectora import Design, InputError, Network, Workbench, export_inp
from sectora.design.restoring import changes_of
from sectora.design.verification import judge
from sectora.pressure import PressureParameters, plan_pressure
from tests.builder import build
from tests.decision.towns import RAILS, bench_for, ladder, town
from tests.grids import grid


@pytest.fixture(scope="module")
def rails():
    return bench_for(ladder().done())


def device(link, kind):
    return {"kind": "device", "link": link, "device": kind}


def move(district, *nodes):
    return {"kind": "move", "nodes": nodes, "district": district}


def test_closing_a_districts_last_meter_says_what_broke_and_can_still_be_drawn(rails):
    bench, design = rails
    trial = bench.check(design, [device("A1-B1", "valve")])
    assert not trial.valid and (trial.faults[0].rule, trial.faults[0].nodes) == ("supply", ["B1", "B2", "B3", "B4"])
    assert (trial.design.meters, len(trial.design.closed)) == ([], 4)
    assert "null" not in trial.design.pressures.overall.model_dump_json()
    with pytest.raises(InputError, match=r"not valid\. No path to a source is left for 4 nodes"):
        bench.edit(design, [device("A1-B1", "valve")])


def test_a_saved_edit_has_the_figures_of_that_design_verified_afresh(rails):
    bench, design = rails
    edited = bench.edit(design, [device("A1-B1", "valve"), device("A2-B2", "meter")])
    swapped = Design(districts=RAILS.districts, meters=["A2-B2"], closed=["A1-B1", "A3-B3", "A4-B4"])
    assert edited == sectora.verify(ladder().done(), swapped, min_pressure=20).report
    assert edited.metrics.capacity_lps and bench.edit(design, [device("A1-B1", "meter")]) is design


def test_moved_nodes_take_the_boundary_with_them(rails):
    bench, design = rails
    trial = bench.check(design, [move(1, "B4")])
    assert (trial.valid, trial.closed, trial.meters) == (True, ["A2-B2", "A3-B3"], ["B3-B4", "A1-B1"])
    (fault,) = bench.check(design, [move(1, "B2")]).faults
    assert "District 2 is in 2 pieces" in fault.message and (fault.nodes, fault.links) == (["B1", "B3"], [])


def test_merged_districts_lose_the_devices_between_them(rails):
    bench, design = rails
    trial = bench.check(design, [{"kind": "merge", "district": 1, "into": 2}])
    assert (trial.valid, set(trial.districts), trial.closed, trial.meters) == (True, {2}, [], [])


def test_a_narrow_pipe_breaks_the_pressure_at_the_peak_and_can_be_put_back(rails):
    bench, design = rails
    narrow, back = ({"kind": "diameter", "pipe": "A1-B1", "diameter_mm": size} for size in (50, None))
    (fault,) = bench.check(design, [narrow]).faults
    assert (fault.rule, fault.nodes[0], fault.count, fault.time_s) == ("pressure", "B4", 4, 7 * 3600)
    assert bench.check(design, [narrow, back]).design.pressures == design.pressures


def test_a_models_own_valve_can_be_set_by_the_hour():
    builder = build().reservoir("R", 80).chain("R", "A").chain("B", "C").section("VALVES", "V A B 150 PRV 50")
    bench, design = bench_for(builder.section("TIMES", "Duration 23").done(), Design())
    settings = [25] * 6 + [40] * 18
    edited = bench.edit(design, [{"kind": "setting", "link": "V", "settings_m": settings}])
    assert bench.timeline(edited).node("B").values["pressure_m"] == pytest.approx(settings)
    assert not bench.check(design, [{"kind": "setting", "link": "V", "settings_m": [15]}]).valid


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (device("A1-A2", "valve"), "A1-A2 is not on a boundary"),
        (device("=1+1", "meter"), r"The network has no link named =1\+1"),
        (move(7, "A1"), "The design has no district 7"),
        ({"kind": "merge", "district": 1, "into": 1}, "A district cannot be merged with itself"),
        ({"kind": "setting", "link": "A1-A2", "settings_m": [30]}, "A1-A2 has no pressure-reducing valve"),
    ],
)
def test_an_edit_that_makes_no_sense_is_named(rails, edit, reason):
    bench, design = rails
    with pytest.raises(InputError, match=f"Edit 2: {reason}"):
        bench.check(design, [device("A2-B2", "meter"), edit])


def test_a_valve_that_came_closed_with_the_network_stays_closed(rails):
    network = Network.from_bytes(export_inp(ladder().done(), rails[1]))
    bench, design = bench_for(network)
    with pytest.raises(InputError, match="closed in the network itself"):
        bench.check(design, [device("A2-B2", "meter")])


@cache
def studied(kind):
    network, districts = town()
    if kind == "districts":
        return network, districts
    network = Network.from_bytes(export_inp(network, districts.designs[-1]))
    shared = {"effort": "quick", "min_pressure": 20, "leak_share": 0.2}
    if kind == "pressure":
        return network, plan_pressure(network, PressureParameters(max_valves=3, sites="sources", **shared))
    return network, sectora.plan_renewal(network, sectora.RenewalParameters(steps=2, lower_sources=True, **shared))


def any_edit(rng, network, design):
    link, node = rng.choice(network.link_ids), rng.choice(network.node_ids)
    edits = [
        device(rng.choice(design.meters), "valve"),
        move(rng.randint(1, 3), node),
        {"kind": "diameter", "pipe": link, "diameter_mm": rng.choice([100, 250, None])},
    ]
    for valve in design.prvs[:1]:
        edits.append({"kind": "setting", "link": valve.pipe, "settings_m": [rng.randint(35, 55) for _ in range(24)]})
    return rng.choice(edits)


def assert_alike(draft, proven):
    drafted = draft.metrics.model_dump(exclude_none=True)
    assert drafted == pytest.approx({name: getattr(proven.metrics, name) for name in drafted}, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("kind", ["districts", "pressure", "renewal"])
def test_an_edit_of_any_study_is_judged_as_its_exported_file_would_be(kind):
    network, result = studied(kind)
    bench, rng = Workbench(network, result), Random(1)
    for design in (result.designs[-1], result.designs[0]):
        assert_alike(bench.check(design, []).design, design)
        for edit in (any_edit(rng, network, design) for _ in range(6)):
            trial = bench.check(design, [edit])
            proven = judge(bench._evaluator, changes_of(network, trial.design), draft=True)[0]
            assert [fault.rule for fault in trial.faults] == [fault.rule for fault in proven.faults]
            if trial.valid:
                assert_alike(trial.design, proven.report)


@pytest.mark.parametrize("kind", ["pressure", "renewal"])
def test_a_design_on_top_of_districts_is_stressed_and_built_without_their_devices(kind):
    network, result = studied(kind)
    bench, design = Workbench(network, result), result.designs[-1]
    plan = bench.commissioning(design)
    steps = [step for stage in plan.stages for step in stage.steps]
    assert {step.link for step in steps} - {None} == {each.pipe for each in (*design.prvs, *design.resized)}
    assert plan.valid and steps[-1].proof.min_pressure_m == pytest.approx(design.metrics.min_pressure_m, abs=0.01)
    (today,) = bench.demand_growth(design, factors=[1]).steps
    assert (today.before.min_pressure_m, today.after.min_pressure_m) == pytest.approx(
        (result.original.metrics.min_pressure_m, design.metrics.min_pressure_m), abs=0.01
    )
    leaks = [sum(filter(None, bench.timeline(each).frame("leakage").values)) * 86.4 for each in (None, design)]
    assert leaks == pytest.approx([each.metrics.leakage_m3_per_day for each in (result.original, design)], rel=1e-3)
    for fire in bench.fire_flow(design, sample=3).fires:
        assert fire.after.available_lps > 0
        assert fire.after.residual_m != fire.before.residual_m
    assert {loss.link for loss in bench.inlet_losses(design).losses} >= set(design.meters)


def test_the_manuals_example_runs(pytestconfig, tmp_path, monkeypatch, capsys):
    (example,) = re.findall(
        r"```python\n(.*?)```", (pytestconfig.rootpath / "docs" / "decision.md").read_text(), re.DOTALL
    )
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.inp").write_text(grid(4).text())
    exec(example, {})
    assert capsys.readouterr().out.startswith("True []")
