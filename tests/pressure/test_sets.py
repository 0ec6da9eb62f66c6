import numpy as np
import pytest

from sectora import Network, PressureParameters, export_inp
from sectora.pressure import STUDY
from sectora.pressure.constraints import PrvConstraints
from sectora.pressure.direct import best_settings
from sectora.pressure.estimates import SetEstimator
from sectora.pressure.simulator import PrvSimulator
from sectora.pressure.sketch import NetworkSketch
from sectora.pressure.timetable import Timetable
from sectora.pressure.trial import ValveSite
from sectora.records import RecordFile
from tests.builder import build
from tests.pressure.networks import daily, hillside, study


def untouched(network, **asked):
    parameters = PressureParameters(no_safeguards=True, min_pressure=20, leak_share=0.2, **asked)
    baseline = STUDY.evaluator(network, parameters).baseline
    timetable = Timetable.of(baseline.run, parameters)
    with PrvSimulator(PrvConstraints(baseline), timetable) as simulator:
        return simulator.run(timetable.no_valves)


def sites_on(network, *pipes):
    links = [network.link_index[pipe] for pipe in pipes]
    return tuple(ValveSite(link, int(network.ends[link, 1]), "picked") for link in links)


def low_loop(second_feed_mm):
    builder = build().reservoir("R", 90).junction("Top", 69).pipe("R", "Top", diameter=300)
    return builder.chain("Top", "A", "B", "C", diameter=300).pipe("Top", "C", diameter=second_feed_mm).done()


@pytest.mark.parametrize("schedule", ["hourly", "fixed"])
def test_the_sketch_estimates_what_epanet_then_saves(schedule):
    network = daily(hillside()).done()
    before, sites = untouched(network, schedule=schedule), sites_on(network, "R-A", "C-D")
    estimator = SetEstimator(NetworkSketch(before, np.zeros(len(network.link_ids), bool), 6))
    estimate = estimator.settle(sites, estimator.nothing)
    with before.simulator.with_valves(sites) as simulator:
        trial = best_settings(simulator, estimator.settings_m(estimate), 10, lambda: None)
    assert estimate.saving == pytest.approx(1 - trial.score / before.score, rel=0.1)


def test_a_valve_set_to_the_head_of_its_reservoir_does_not_stay_shut():
    builder = build().reservoir("R", 70).reservoir("S", 69).junction("A", 20, 0.1).junction("B", 20, 5)
    network = daily(builder.pipe("R", "A", length=1, diameter=600).chain("A", "B", "S", length=2000)).done()
    settings = np.full((24, 1), 50.0)
    settings[0] = 0
    with untouched(network).simulator.with_valves(sites_on(network, "R-A")) as simulator:
        trial = simulator.run(settings)
    assert all(trial.hardest[hour].state.flow_lps[simulator.valves[0]] > 0 for hour in range(1, 24))


def test_a_closed_pipe_completes_a_zone():
    network = low_loop(second_feed_mm=100)
    best = study(network).designs[-1]
    assert (best.metrics.prvs, len(best.closed)) == (1, 1) and best.metrics.leakage_saved > 0.7
    assert {best.prvs[0].pipe, *best.closed} == {"Top-A", "Top-C"}
    exported = Network.from_bytes(export_inp(network, best))
    assert exported.starts_closed[exported.link_index[best.closed[0]]]
    assert not study(network, sites="picked", pipes=["Top-A", "Top-C"]).designs[-1].closed


def test_average_zone_pressure_needs_no_leaks():
    network = daily(hillside()).done()
    result = study(network, objective="zone-pressure", leak_share=None)
    by_leaks = study(network, leak_exponent=1, leak_share=0.001)
    assert result.pressure.leakage_source == "none" and result.original.metrics.leakage_m3_per_day == 0
    assert result.objectives[-1].metric == "average_zone_pressure_m"
    ours, theirs = ([design.metrics.average_zone_pressure_m for design in each.designs] for each in (result, by_leaks))
    assert len(ours) == 2 and ours == pytest.approx(theirs, abs=0.05)
    with pytest.raises(ValueError, match="published optimizers lower leakage"):
        PressureParameters(objective="zone-pressure", optimizer="swarm")


def test_average_zone_pressure_is_lowered_where_the_imported_customers_are():
    network = daily(hillside()).done()
    customers = RecordFile.of("billing", {network.node_ids[0]: 1, network.node_ids[network.counts.junctions - 1]: 99})
    result = study(network, objective="zone-pressure", leak_share=None, customers=customers, max_valves=1)
    before, after = (each.metrics.average_zone_pressure_m for each in (result.original, result.designs[-1]))
    assert result.pressure.yardstick.best_saved == pytest.approx(1 - after / before)


def test_the_yardstick_is_what_enough_valves_save():
    network = daily(hillside()).done()
    one, many = (study(network, max_valves=count).pressure.yardstick for count in (1, 6))
    assert one.saved > one.best_saved + 0.05
    assert many.best_saved <= one.saved + 0.01 and one.saved < many.best_saved + 0.05


@pytest.mark.slow
def test_modenas_best_known_valves_reach_their_figure(shared):
    network = Network.read(shared / "networks/modena-24h.inp")
    asked = {"objective": "zone-pressure", "leak_share": None, "min_pressure": 15, "max_valves": 3}
    best = study(network, sites="picked", pipes=["330", "335", "336"], **asked).designs[-1]
    assert best.metrics.average_zone_pressure_m < 1.01 * 20.94
