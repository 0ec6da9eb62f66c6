from dataclasses import replace

import pytest

from sectora import Design, InputError, verify
from sectora.decision import commissioning, fire, inlets
from tests.builder import build
from tests.decision.towns import RAILS, bench_for, ladder, model_of, second_opinion


@pytest.fixture(scope="module")
def rails():
    return bench_for(ladder().done())


@pytest.mark.parametrize("hours", [24, 0])
def test_water_age_is_epanets_before_and_after(hours, tmp_path):
    builder = ladder(hours).chain("B4", "C", "D").section("QUALITY", "R 80").section("OPTIONS", "Quality Chlorine mg/L")
    network = builder.done()
    bench, design = bench_for(network, replace(RAILS, districts={**RAILS.districts, "C": 2, "D": 2}))
    report = bench.water_age(design)
    for age, model in ((report.overall.before, model_of(network)), (report.overall.after, model_of(network, design))):
        model.options.quality.parameter, model.options.time.duration = "AGE", 168 * 3600
        model.get_node("R").initial_quality = 0
        if not hours:
            model.get_pattern("1").multipliers = [0.5]
        ages_h = second_opinion(model, tmp_path).node["quality"].drop(columns="R")[-24:].mean() / 3600
        assert (age.mean_h, age.greatest_h) == pytest.approx((ages_h.mean(), ages_h.max()), rel=0.01)
    assert (report.hours, report.settled, report.limit) == (168 if hours else None, True, None)
    assert [each.district for each in report.by_district] == [1, 2] and report.change_h[-1] is None


def test_controls_by_time_keep_the_age_run_within_the_models_period():
    bench, design = bench_for(ladder().section("CONTROLS", "LINK A1-A2 OPEN AT TIME 3").done())
    report = bench.water_age(design)
    assert (report.hours, report.limit, report.settled) == (24, "timers", False)
    assert bench.water_age(design, hours=72).hours == 72


@pytest.mark.parametrize(("units", "multiplier"), [("LPS", 1), ("GPM", 3)])
def test_a_fire_leaves_the_pressure_that_epanet_gives_and_the_available_flow_just_passes(units, multiplier, tmp_path):
    builder = ladder() if units == "LPS" else build(units).reservoir("R", 150).chain("R", "B3", "B4", diameter=3)
    network = builder.section("OPTIONS", f"Demand Multiplier {multiplier}").done()
    bench, design = bench_for(network, RAILS if units == "LPS" else Design())
    report = bench.fire_flow(design, junctions=["B4"], flow_lps=20, residual_m=15)
    (found,) = report.fires

    def residual_m(which, flow_lps):
        model = model_of(network, which)
        model.add_pattern("steady", [1])
        model.get_node("B4").add_demand(flow_lps / 1000 / multiplier, "steady")
        return second_opinion(model, tmp_path).node["pressure"].loc[report.time_s, "B4"]

    for which, draw in ((None, found.before), (design, found.after)):
        assert draw.residual_m == pytest.approx(residual_m(which, 20), abs=0.05)
        assert residual_m(which, draw.available_lps) == pytest.approx(15, abs=0.3)


def test_a_sample_of_fires_covers_each_district_and_puts_new_failures_first(rails, monkeypatch):
    bench, design = rails
    fires = bench.fire_flow(design, sample=5, flow_lps=26).fires
    assert len({each.junction for each in fires}) == 5 and {each.district for each in fires} == {1, 2}
    assert (fires[0].before.passes, fires[0].after.passes) == (True, False)
    assert fires == bench.fire_flow(design, sample=5, flow_lps=26).fires
    with pytest.raises(InputError, match="unlike R"):
        bench.fire_flow(design, junctions=["R"])
    monkeypatch.setattr(fire, "_MAX_LINK_JUNCTIONS", 1)
    assert bench.fire_flow(design).untested == 3


def test_a_sample_of_fires_keeps_to_the_hydrants_that_the_checklist_answers_for():
    network = ladder().chain("B4", "lane", diameter=80).done()
    design = replace(RAILS, districts={**RAILS.districts, "lane": 2})

    def sampled(**asked):
        bench, report = bench_for(network, design, **asked)
        return {each.junction for each in bench.fire_flow(report).fires}

    assert sampled() == set(RAILS.districts) - {"R"}
    assert sampled(hydrants=("A2", "lane")) == {"A2", "lane"}


def test_a_lost_inlet_names_the_valve_that_restores_supply(rails, monkeypatch):
    bench, design = rails
    source, meter = bench.inlet_losses(design).losses
    assert (source.link, source.before.cut_off, source.after.cut_off, source.remedy) == ("R-A1", 8, 8, None)
    assert (meter.link, meter.district, meter.before.junctions_short) == ("A1-B1", 2, 0)
    assert (meter.short, meter.after.unmet_lps) == (["B1", "B2", "B3", "B4"], pytest.approx(6))
    assert (len(meter.remedy.valves), meter.remedy.left.junctions_short) == (1, 0)
    swap = [("A1-B1", "valve"), (meter.remedy.valves[0], "meter")]
    assert bench.check(design, [{"kind": "device", "link": link, "device": kind} for link, kind in swap]).valid
    monkeypatch.setattr(inlets, "_MAX_LINKS_SOLVED", 1)
    assert bench.inlet_losses(design).untested == 1


def test_a_valve_too_small_to_help_is_passed_over_for_a_pipe_that_the_file_has_closed():
    builder = build().reservoir("R", 40).chain("R", "A1", "A2", "A3").junction("B", demand=8).pipe("A1", "B")
    builder.pipe("A2", "B", diameter=25).pipe("A3", "B", status="Closed")
    design = Design(districts={"R": 1, "A1": 1, "A2": 1, "A3": 1, "B": 2}, meters=["A1-B"], closed=["A2-B"])
    bench, report = bench_for(builder.done(), design)
    (loss,) = (each for each in bench.inlet_losses(report).losses if each.link == "A1-B")
    assert (loss.remedy.valves, loss.remedy.left.unmet_lps) == (["A3-B"], 0)


def test_growth_finds_the_junctions_that_only_the_design_leaves_short(rails, tmp_path):
    bench, design = rails
    today, later = bench.demand_growth(design, factors=[4.65, 1]).steps
    assert (today.after.min_pressure_m, today.newly_short) == (round(design.metrics.min_pressure_m, 2), [])
    model = model_of(ladder().done(), design)
    model.options.hydraulic.demand_multiplier = 4.65
    lowest = second_opinion(model, tmp_path).node["pressure"].drop(columns="R").min().sort_values()
    assert later.after.min_pressure_m == pytest.approx(lowest.iloc[0], abs=0.02)
    assert later.before.junctions_short == 0 and later.newly_short == list(lowest[lowest < 20].index) != []


def steps_of(plan):
    return [step for stage in plan.stages for step in stage.steps]


def test_commissioning_fits_each_device_once_and_proves_each_closure(rails, tmp_path):
    bench, design = rails
    plan = bench.commissioning(design)
    meter, *valves = steps_of(plan)
    assert plan.valid and plan.each_step and [stage.district for stage in plan.stages] == [1, 2]
    assert (meter.work, meter.link, sorted(step.link for step in valves)) == ("meter", "A1-B1", design.closed)
    model = model_of(ladder().done())
    for step in valves:
        model.get_link(step.link).initial_status = "Closed"
        lowest = second_opinion(model, tmp_path).node["pressure"].drop(columns="R").min(axis=None)
        assert step.proof.min_pressure_m == pytest.approx(lowest, abs=0.01)


def test_a_closure_waits_until_it_is_safe():
    """While the low reservoir draws through A, A needs its second feed."""
    builder = build().reservoir("R", 40).reservoir("S", 25).junction("A", elevation=12).junction("B").junction("C")
    builder.pipe("R", "A", diameter=60, length=300).pipe("R", "B", diameter=300).pipe("B", "A")
    builder.pipe("A", "C", diameter=200).pipe("S", "C", diameter=80, length=300)
    design = Design(districts={"R": 1, "B": 1, "A": 2, "C": 3, "S": 3}, meters=["R-A"], closed=["B-A", "A-C"])
    network = builder.done()
    bench, report = bench_for(network, design)
    assert not verify(network, Design(closed=["B-A"]), min_pressure=20).valid
    plan = bench.commissioning(report)
    assert plan.valid and [step.link for step in steps_of(plan) if step.work == "valve"] == ["A-C", "B-A"]


def test_a_plan_that_is_too_large_to_prove_says_so(rails, monkeypatch):
    bench, design = rails
    monkeypatch.setattr(commissioning, "_EACH_STEP_LINK_STEPS", 0)
    plan = bench.commissioning(design)
    assert (plan.valid, plan.each_step, [bool(step.proof) for step in steps_of(plan)]) == (True, False, [0, 0, 0, 1])
    monkeypatch.setattr(commissioning, "_MAX_LINK_STEPS", 0)
    plan = bench.commissioning(design)
    assert not plan.valid and not any(stage.proof for stage in plan.stages)
