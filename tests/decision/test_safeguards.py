"""Edits, commissioning, the time slider and stress tests go by the safeguards and the period of their study."""

import pytest

from sectora import Design, DistrictParameters, InputError, Network, Workbench, export_inp, verify
from sectora.design.report import Result
from tests.builder import build
from tests.decision.towns import bench_for, ladder
from tests.safeguards.networks import QUIET_MIDNIGHT, ring

METERED = Design(districts={"R": 1, "A": 1, "C": 1, "B": 2}, meters=["A-B", "C-B"])
CLOSED = Design(districts=METERED.districts, meters=["C-B"], closed=["A-B"])
CLOSE = [{"kind": "device", "link": "A-B", "device": "valve"}]


def by_day():
    """Saved at midnight. Without A-B, B has its pressure then, and not in the afternoon."""
    return ring(demand=5, pattern="day").section("PATTERNS", QUIET_MIDNIGHT).done()


def proofs_of(plan):
    return [step.proof for stage in plan.stages for step in stage.steps if step.proof]


@pytest.mark.parametrize(
    ("network", "asked", "rule"),
    [
        (ring().done(), {}, "fire_flow"),
        (by_day(), {"fire_flow": 0}, "pressure"),
        (ring().done(), {"fire_flow": 0, "junction_pressures": {"B": 49.9}}, "junction_pressure"),
        (ring().section("OPTIONS", "Demand Model PDA", "Required Pressure 49.9").done(), {"fire_flow": 0}, "delivery"),
    ],
)
def test_an_edit_and_each_step_of_work_are_held_to_the_studys_safeguards(network, asked, rule):
    bench, design = bench_for(network, METERED, no_safeguards=False, **asked)
    assert {fault.rule for fault in bench.check(design, CLOSE).faults} == {rule}
    with pytest.raises(InputError):
        bench.edit(design, CLOSE)
    plan = bench.commissioning(verify(network, CLOSED, min_pressure=20).report)
    assert not plan.valid
    assert {fault.rule for fault in proofs_of(plan)[-1].faults} == {rule}


@pytest.mark.parametrize(
    ("network", "waived", "asked", "mark"),
    [(ring().done(), "fire_flow", {}, "Fire flow is lost"), (by_day(), "whole_day", {"fire_flow": 0}, "the worst, B,")],
)
def test_where_a_safeguard_gave_way_an_edit_and_its_steps_of_work_are_marked(network, waived, asked, mark):
    bench, design = bench_for(network, METERED, waived=[waived], no_safeguards=False, **asked)
    trial, saved = bench.check(design, CLOSE), bench.edit(design, CLOSE)
    plan = bench.commissioning(saved)
    assert trial.valid and plan.valid
    assert all(mark in each.breaks for each in (trial.design, saved, proofs_of(plan)[-1]))
    assert bench.check(design, []).design.breaks is None


def test_a_closure_waits_while_it_would_take_fire_flow():
    """While the low reservoir draws through A, a fire there needs the second feed."""
    town = build().reservoir("R", 50).reservoir("S", 10).junction("A", elevation=20)
    town.junction("B", demand=0).junction("C", demand=0).pipe("R", "A", diameter=100, length=200)
    town.pipe("R", "B", diameter=300).pipe("B", "A", diameter=100, length=600)
    town.pipe("A", "C", diameter=200).pipe("A", "C", id="twin", diameter=200)
    network = town.pipe("S", "C", diameter=100, length=800).done()
    design = Design(districts={"R": 1, "B": 1, "A": 2, "C": 3, "S": 3}, meters=["R-A"], closed=["B-A", "A-C", "twin"])

    def rank(**asked):
        bench, report = bench_for(network, design, min_pressure=10, **asked)
        plan = bench.commissioning(report)
        assert plan.valid
        return [step.link for stage in plan.stages for step in stage.steps if step.work == "valve"].index("B-A")

    assert (rank(), rank(no_safeguards=False)) == (0, 2)


def test_an_hourly_setting_is_checked_for_fire_flow():
    network = ladder().chain("Low", "End").section("VALVES", "A4-Low A4 Low 150 PRV 40").done()
    bench, design = bench_for(network, Design(), min_pressure=5, no_safeguards=False)
    edits = [{"kind": "setting", "link": "A4-Low", "settings_m": [10] * 6 + [35] * 18}]
    assert [fault.rule for fault in bench.check(design, edits).faults] == ["fire_flow"]


def test_a_study_stored_before_the_safeguards_keeps_its_rules_and_its_instant():
    network = by_day()
    stored = DistrictParameters(min_pressure=20).model_dump(exclude={"no_safeguards"})
    bench = Workbench(network, Result.model_construct(kind="districts", parameters=stored))
    saved = bench.edit(verify(network, METERED, min_pressure=20).report, CLOSE)
    assert (saved.breaks, bench.commissioning(saved).valid) == (None, True)
    assert bench.timeline(saved).frame("pressure").hours == 1


def test_the_slider_and_the_stress_tests_have_the_judged_day_and_the_export_its_own_duration():
    network = by_day()
    bench, design = bench_for(network, METERED, no_safeguards=False)
    saved = bench.edit(design, [{"kind": "diameter", "pipe": "A-B", "diameter_mm": 200}])
    assert [bench.timeline(each).frame("pressure").hours for each in (None, saved)] == [25, 25]
    assert bench.fire_flow(saved).time_s == bench.inlet_losses(saved).time_s == 12 * 3600
    (today,) = bench.demand_growth(saved, factors=[1]).steps
    assert today.after.min_pressure_m == pytest.approx(saved.metrics.min_pressure_m, abs=0.01)
    assert saved.metrics.min_pressure_m == pytest.approx(
        min(bench.timeline(saved).node("C").values["pressure_m"]), abs=0.01
    )
    assert Network.from_bytes(export_inp(network, saved)).duration_s == 0
