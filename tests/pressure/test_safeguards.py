"""The safeguards steer the search, and a design that fails any rule is backed off."""

from dataclasses import replace

import numpy as np
import pytest

from sectora import Network, NoValidDesignError, PressureParameters, export_inp
from sectora.design import baseline
from sectora.design.restoring import changes_of
from sectora.design.rules import RULES, Fault, Rule
from sectora.design.verification import judge
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.fire_flow import Hydrants
from sectora.hydraulics.period import simulate
from sectora.network import Prv
from sectora.pressure import STUDY
from tests.builder import build
from tests.pressure.networks import DAY, daily, hillside, safe_study, study, with_tank

AT_THE_SOURCE = {"sites": "picked", "pipes": ["R-A"]}


def long_street():
    """A fire at the far end loses some 25 m on its way, so it needs far more at the inlet than customers do."""
    builder = build().reservoir("R", 70).junction("A", 0, 2).junction("End", 0, 1)
    return builder.pipe("R", "A", diameter=250).pipe("A", "End", length=400, diameter=100)


def exported_run(network, design, hours=None):
    with Engine(Network.from_bytes(export_inp(network, design))) as engine:
        return simulate(engine, hours)


def fire_pressures_m(network, design, hydrant):
    """In each step of the export's run, while the hydrant gives 16 L/s."""
    run = exported_run(network, design)
    node = run.network.node_index[hydrant]
    with Engine(run.network) as engine:
        for instant in run.instants:
            engine.freeze(instant)
            yield Hydrants(engine).draw(node, 16).head_m[node] - run.elevation_m[node]


def test_an_hourly_timetable_keeps_the_fire_flow_in_every_hour_and_no_more():
    network = daily(long_street()).done()
    result = safe_study(network, effort="standard", **AT_THE_SOURCE)
    pressures = list(fire_pressures_m(network, result.designs[0], "End"))
    assert not result.waived and 14 <= min(pressures) <= max(pressures) < 14.2
    assert max(fire_pressures_m(network, study(network, **AT_THE_SOURCE).designs[0], "End")) < 5


@pytest.mark.parametrize("schedule", ["fixed", "day-night"])
def test_a_coarser_timetable_keeps_it_too(schedule):
    network = daily(long_street()).done()
    result = safe_study(network, schedule=schedule, **AT_THE_SOURCE)
    assert not result.waived and 14 <= min(fire_pressures_m(network, result.designs[0], "End")) < 14.2


def test_a_published_optimizer_is_held_to_the_fire_flow():
    network = long_street().done()
    result = safe_study(network, optimizer="ants", evaluations=40, **AT_THE_SOURCE)
    assert not result.waived and 14 <= min(fire_pressures_m(network, result.designs[0], "End")) < 20


def test_the_result_says_which_safeguard_holds_the_saving_back_and_by_how_much():
    network = long_street().done()
    safe, free = safe_study(network, pressure_margin=0, **AT_THE_SOURCE), study(network, **AT_THE_SOURCE)
    for result in (safe, free):
        assert f"{result.designs[0].metrics.leakage_saved:.1%}" in safe.held_back
    assert "Fire flow is lost" in safe.held_back and "End" in safe.held_back
    assert free.held_back is None and safe_study(network, fire_flow=1, **AT_THE_SOURCE).held_back is None


def back_fed():
    """Water flows from A to B all day, but a fire at A draws it back from the strong source S."""
    builder = build().reservoir("R", 62).reservoir("S", 55).junction("A", 0, 1).junction("B", 0, 8)
    builder.pipe("R", "A", length=400, diameter=75).pipe("A", "B", diameter=150)
    return builder.pipe("S", "B", length=300, diameter=100)


def test_verification_sees_that_a_valve_bars_the_way_back_to_a_fire():
    network = back_fed().done()
    evaluator = STUDY.evaluator(network, PressureParameters(min_pressure=20, leak_share=0.01))
    valve = {network.link_index["A-B"]: Prv(network.node_index["B"], (70.0,))}
    (fault,) = evaluator.baseline.verify(replace(evaluator.built, prvs=valve))
    assert (fault.rule, fault.elements) == ("fire_flow", ("A",))


def test_a_fire_flow_that_was_asked_for_and_leaves_no_design_is_named():
    network = back_fed().junction("Far", 0, 0.1).pipe("B", "Far", length=3000, diameter=90).done()
    with pytest.raises(NoValidDesignError, match=r"safeguard holds the saving at 0\.0%.*Fire flow is lost"):
        safe_study(network, fire_flow=16, sites="picked", pipes=["A-B"])


def pressure_driven(builder, required):
    return builder.section("OPTIONS", "Demand Model PDA", "Minimum Pressure 0", f"Required Pressure {required}")


def test_a_pressure_driven_model_keeps_its_required_pressure():
    network = pressure_driven(hillside(), 30).done()
    result = safe_study(network, fire_flow=0, **AT_THE_SOURCE)
    assert result.designs[0].metrics.min_pressure_m == pytest.approx(30.01, abs=0.02) and not result.waived
    assert "required" in result.held_back


def test_a_customer_who_is_short_at_the_peak_loses_nothing_in_the_other_hours():
    network = pressure_driven(daily(hillside()), 37).done()
    result = safe_study(network, fire_flow=0, **AT_THE_SOURCE)
    (design,) = result.designs
    assert result.original.metrics.min_pressure_m < 36 and not result.waived
    assert design.by_hour[2].min_pressure_m == pytest.approx(37.01, abs=0.02)


def test_a_junction_keeps_a_pressure_of_its_own():
    network = daily(hillside()).done()
    (design,) = safe_study(network, fire_flow=0, junction_pressures={"E": 45}, **AT_THE_SOURCE).designs
    assert design.pressures.lowest_m[network.node_index["E"]] == pytest.approx(45.01, abs=0.02)


def test_a_model_saved_as_one_instant_is_set_and_measured_over_a_day():
    instant, day = (daily(hillside(), hours=hours).done() for hours in (0, 24))
    short, whole = (safe_study(network, fire_flow=0, **AT_THE_SOURCE) for network in (instant, day))
    assert short.judged_hours == 24 and len(set(short.designs[0].prvs[0].settings_m)) >= len(set(DAY))
    assert short.designs[0].metrics.leakage_m3_per_day == pytest.approx(whole.designs[0].metrics.leakage_m3_per_day)
    assert Network.from_bytes(export_inp(instant, short.designs[0])).duration_s == 0


def last_levels_m(network, result):
    evaluator = STUDY.evaluator(network, PressureParameters(**result.parameters))
    runs = [judge(evaluator, changes_of(network, design))[1] for design in result.designs]
    return [run.instants[-1].tank_head_m[0] - evaluator.baseline.run.instants[-1].tank_head_m[0] for run in runs]


def test_no_saving_comes_of_leaving_a_tank_lower():
    network = with_tank().done()
    safe, free = safe_study(network, fire_flow=0, **AT_THE_SOURCE), study(network, **AT_THE_SOURCE)
    assert last_levels_m(network, free)[0] < -0.12 < -0.07 < last_levels_m(network, safe)[0]
    assert "Less water than today is left in 1 tank" in safe.held_back and not safe.designs[0].breaks


def test_where_only_starving_a_tank_saves_anything_the_designs_are_marked():
    builder = build().reservoir("R", 60).tank("T", elevation=50).junction("A", 0, 3)
    network = builder.pipe("R", "A", length=1000).pipe("A", "T", length=200).done()
    result = safe_study(network, fire_flow=0, **AT_THE_SOURCE)
    assert "T" in result.designs[0].breaks and any("draw on them" in each for each in result.warnings)


def test_a_design_that_an_unknown_rule_rejects_is_backed_off_at_the_valve_to_blame(monkeypatch):
    class Secret(Rule):
        """It gives the search no limits."""

        name = "secret"

        def claim(self):
            return "E keeps 35 m."

        def check(self, changes, run):
            if run.lowest_m[self.network.node_index["E"]] < 35:
                yield Fault(self.name, "E is too low.")

    monkeypatch.setattr(baseline, "RULES", [*RULES, Secret])
    network = hillside().done()
    result = safe_study(network, fire_flow=0, sites="picked", pipes=["R-A", "C-D"])
    lowest = np.array(result.designs[-1].pressures.lowest_m[:5])
    assert len(result.designs[-1].prvs) == 2 and 35 <= lowest[network.node_index["E"]] < 37
    assert lowest[network.node_index["B"]] == pytest.approx(20.5, abs=0.05)
    assert not any("rejected" in each for each in result.warnings)
