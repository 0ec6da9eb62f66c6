import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora import InputError, Network
from sectora.design.emitters import leaking
from sectora.design.pressure_report import Leakage
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from sectora.study.leak_calibration import LeakageParameters, with_leakage
from tests.builder import build
from tests.network.oracle import FIXTURES
from tests.pressure.networks import daily, hillside, study, with_tank


def calibrated(network, **parameters):
    calibration = with_leakage(network, LeakageParameters(**parameters))
    with Engine(calibration.network) as engine:
        return calibration, simulate(engine)


def share(run):
    return run.mean_leakage_lps.sum() / (run.mean_leakage_lps.sum() + run.mean_demand_lps.sum())


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.01, 0.4), st.floats(0.5, 2.5), st.sampled_from(["LPS", "CMH", "GPM"]))
def test_any_share_is_met_within_a_thousandth(wanted, exponent, units):
    _, run = calibrated(daily(hillside(units)).done(), leak_share=wanted, leak_exponent=exponent)
    assert share(run) == pytest.approx(wanted, rel=1e-3)


def test_a_volume_and_a_night_flow_are_met():
    network = with_tank().done()
    assert calibrated(network, leak_volume=150)[1].leakage_m3_per_day == pytest.approx(150, rel=1e-3)
    run = calibrated(network, night_flow=6)[1]
    assert min(np.add(run.total_demand_lps, run.total_leakage_lps)) == pytest.approx(6, rel=1e-3)


def test_leaks_go_by_half_the_length_of_the_pipes_and_by_the_exponent():
    _, run = calibrated(hillside().done(), leak_share=0.2, leak_exponent=1.5)
    coefficients = run.mean_leakage_lps[:5] / run.lowest_m[:5] ** 1.5
    assert coefficients / coefficients[4] == pytest.approx(np.array([800, 400, 500, 300, 150]) / 150, rel=1e-3)


def test_random_orifices_follow_the_seed_and_a_square_root():
    first, again, other = (
        calibrated(hillside().done(), leak_share=0.2, leak_model="orifice", seed=seed) for seed in (1, 1, 2)
    )
    assert first[0].network.source == again[0].network.source != other[0].network.source
    assert first[0].network.leaks.exponent == 0.5
    assert share(other[1]) == pytest.approx(0.2, rel=1e-3)


def test_no_leak_flows_backwards():
    network = hillside().junction("Top", 69.5, 0.1).pipe("B", "Top").done()
    calibration, run = calibrated(network, leak_share=0.3)
    assert run.lowest_m[network.node_index["Top"]] < 0 <= run.mean_leakage_lps.min()
    assert calibration.recipe.dry == ["Top"] and "Top" in calibration.warnings[0]


@pytest.mark.parametrize("name", ["twin_emitters", "leakage_23"])
def test_the_models_own_leaks_are_used_as_they_are_or_scaled(name):

    network = Network.read(FIXTURES / f"{name}.inp")
    result = study(network, leak_share=None, max_valves=1)
    assert (result.pressure.leakage_source, result.designs[0].leakage) == ("model", None)
    calibration, run = calibrated(network, leak_share=0.3)
    assert share(run) == pytest.approx(0.3, rel=1e-3)
    assert (calibration.network.leaks.nodes == network.leaks.nodes).all()


def test_a_share_that_nobody_gave_is_called_assumed():
    result = study(hillside().done(), leak_share=None)
    assert result.pressure.leakage_source == "assumed" and "20% of system input is assumed" in result.warnings[0]
    weak = build().reservoir("R", 80).junction("A", 0, 19).junction("Low", -900, 0).junction("B", 0, 1)
    weak = weak.pipe("R", "A", length=800, diameter=100).pipe("A", "B").pipe("A", "Low", length=5000).done()
    assert study(weak, leak_share=None, min_pressure=1).pressure.leak_share == pytest.approx(0.1, rel=1e-3)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"leak_share": 0.99}, r"0.99 cannot be reached.*nearest is a share of 0\.\d+"),
        ({"leak_volume": 1e7}, "cannot be reached"),
        ({"night_flow": 1}, "consumers alone never take less than 10 L/s"),
    ],
)
def test_leakage_out_of_reach_gets_a_plain_answer(parameters, message):
    with pytest.raises(InputError, match=message):
        calibrated(hillside().done(), **parameters)


def test_a_stored_recipe_writes_the_same_emitters_for_ever():
    recipe = Leakage(model="orifice", exponent=0.5, scale=0.01, seed=7, dry=["B"])
    text = leaking(hillside().done(), recipe).source.decode()
    assert text[text.index("[EMITTERS]") :].split()[1:9] == [
        "A",
        "0.4403166",
        "C",
        "0.49532",
        "D",
        "0.3245882",
        "E",
        "0.1570594",
    ]
