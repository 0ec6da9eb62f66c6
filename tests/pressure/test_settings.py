from dataclasses import replace

import numpy as np
import pytest

from sectora import InputError, NoValidDesignError, PressureParameters
from sectora.design.changes import Changes
from sectora.design.restoring import changes_of
from sectora.design.verification import judge
from sectora.network import Prv
from sectora.pressure import STUDY, optimizers
from tests.builder import build
from tests.pressure.networks import daily, hillside, study, with_tank


def judged(network, result, prvs):
    evaluator = STUDY.evaluator(network, PressureParameters(**result.parameters))
    return judge(evaluator, replace(changes_of(network, result.designs[0]), prvs=prvs))[0]


def test_on_one_source_the_setting_is_the_optimum_found_by_bisection():
    network = daily(hillside()).done()
    result = study(network, sites="sources", schedule="fixed")
    link, outlet, low, high = network.link_index["R-A"], network.node_index["A"], 0, 60
    while high - low > 0.005:
        middle = (low + high) / 2
        low, high = (low, middle) if judged(network, result, {link: Prv(outlet, (middle,))}).valid else (middle, high)
    ((valve,),) = (design.prvs for design in result.designs)
    assert (valve.pipe, valve.settings_m) == ("R-A", pytest.approx([high], abs=0.02))


def test_finer_schedules_save_more_and_hourly_holds_the_minimum_all_day():
    network = daily(hillside(), start="5 PM").done()
    fixed, two, hourly = (
        study(network, sites="sources", schedule=schedule, night_start=16, night_end=23).designs[0]
        for schedule in ("fixed", "day-night", "hourly")
    )
    assert 0 < fixed.metrics.leakage_saved < two.metrics.leakage_saved < hourly.metrics.leakage_saved
    settings = two.prvs[0].settings_m
    assert len({*settings[16:23]}) == len({*settings[23:], *settings[:16]}) == 1 and settings[16] < settings[0]
    assert [hour.min_pressure_m for hour in hourly.by_hour[1:24]] == pytest.approx([20.01] * 23, abs=0.015)


def test_a_design_reports_its_zones_and_its_money():
    result = study(daily(hillside()).done(), water_price=2, valve_price=5000)
    design, before = result.designs[-1], result.original.metrics.leakage_m3_per_day
    assert {zone.valves[0]: zone.critical_junction for zone in design.zones} == {"R-A": "B", "C-D": "D"}
    assert all(min(zone.after_m) == pytest.approx(20, abs=0.03) and min(zone.before_m) > 30 for zone in design.zones)
    assert sum(zone.leakage_before_m3_per_day for zone in design.zones) == pytest.approx(before)
    assert np.mean([hour.leakage_lps for hour in design.by_hour[:24]]) == pytest.approx(
        sum(design.leakage_lps), rel=1e-3
    )
    saving = (before - design.metrics.leakage_m3_per_day) * 365 * 2
    assert (design.metrics.saving_per_year, design.metrics.payback_years) == pytest.approx((saving, 10_000 / saving))


def test_a_tank_still_fills_and_is_not_drained_in_the_last_hours():
    network = with_tank().done()
    result = study(network, sites="picked", pipes=["R-A"])
    evaluator = STUDY.evaluator(network, PressureParameters(**result.parameters))
    before, after = evaluator.baseline.run, judge(evaluator, changes_of(network, result.designs[0]))[1]
    assert after.max_inflow.value[network.node_index["T"]] > 1
    assert after.instants[-1].tank_head_m[0] > before.instants[-1].tank_head_m[0] - 0.7
    starved = judged(network, result, {network.link_index["R-A"]: Prv(network.node_index["A"], (35.0,))})
    assert "tanks" in {fault.rule for fault in starved.faults}


def test_a_booster_keeps_the_head_that_it_needs():
    builder = build().reservoir("R", 70).junction("A", 0, 5).tank("T", elevation=80, diameter=200)
    builder.junction("Out", 0, 0).pipe("R", "A").pipe("Out", "T").section("PUMPS", "Boost A Out HEAD curve")
    network = daily(builder.section("CURVES", "curve 10 30")).done()
    result = study(network, sites="sources", schedule="fixed")
    assert result.designs[0].prvs[0].settings_m[0] > 83 - 40
    stalled = judged(network, result, {network.link_index["R-A"]: Prv(network.node_index["A"], (30.0,))})
    assert [fault.elements for fault in stalled.faults if fault.rule == "pumps"] == [("Boost",)]


@pytest.mark.slow
def test_the_direct_method_saves_as_much_as_any_published_one_in_a_tenth_of_the_runs():
    network = daily(hillside(), hours=5).done()
    result = study(network, compare=["genetic", "swarm", "ants", "ppo"], evaluations=100)
    direct, *published = result.pressure.optimizers
    assert [run.optimizer for run in published] == ["genetic", "swarm", "ants", "ppo"]
    assert direct.leakage_saved == pytest.approx(result.designs[-1].metrics.leakage_saved, abs=1e-3)
    for run in published:
        assert 0.1 < run.leakage_saved <= direct.leakage_saved and 10 * direct.evaluations <= run.evaluations
        evaluations, leakages = np.transpose(run.curve)
        assert (np.diff(evaluations) > 0).all() and (np.diff(leakages) < 0).all()
        assert leakages[-1] == pytest.approx(run.leakage_m3_per_day, rel=1e-4)


@pytest.mark.parametrize("optimizer", ["genetic", "swarm", "ants", "ppo"])
@pytest.mark.slow
def test_a_published_optimizer_sets_the_front_and_its_seed_repeats(optimizer):
    network = hillside().done()
    first, again = (study(network, optimizer=optimizer, evaluations=60, max_valves=1, seed=3) for _ in range(2))
    assert first == again
    (row,) = (run for run in first.pressure.optimizers if run.optimizer == optimizer)
    assert first.designs[0].metrics.leakage_saved == row.leakage_saved > 0.3


def test_without_the_extra_ppo_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(optimizers, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "\.\[rl\]"'):
        study(hillside().done(), optimizer="ppo")


def test_no_pressure_to_spare_gets_a_plain_answer():
    network = hillside().done()
    with pytest.raises(NoValidDesignError, match=r"no pressure to spare.*junction B has"):
        study(network, min_pressure=90)
    lowest = study(network).original.metrics.min_pressure_m
    with pytest.raises(NoValidDesignError, match=r"no pressure to spare.*junction B has"):
        study(network, min_pressure=lowest - 0.005, sites="sources")
    assert "next to no pressure to spare" in study(network, min_pressure=lowest + 1, sites="sources").warnings[-1]


def test_a_design_with_a_valve_keeps_the_key_under_which_it_was_stored():
    assert Changes(np.zeros(3, np.intp), prvs={1: Prv(2, (20.5,))}).key == "ba489011b911"
