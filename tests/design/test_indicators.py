import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora import Design, Network, find_capacity, verify
from sectora.design import indicators
from tests.builder import build
from tests.grids import grid, sample, study


def metrics(network, **terms):
    return verify(network, Design(), **terms).report.metrics


def test_gini_and_deviation_give_the_published_check_values():
    shares = np.array([20.6, 44.8, 13.4, 21.2])
    assert indicators.gini(shares) == pytest.approx(0.237, abs=5e-4)
    assert indicators.share_deviation(shares) == pytest.approx(0.137, abs=5e-4)


@settings(derandomize=True)
@given(st.lists(st.floats(0.01, 1e4), min_size=2, max_size=12))
def test_gini_is_the_mean_difference_over_twice_the_mean(values):
    values = np.array(values)
    expected = np.abs(values[:, None] - values).sum() / (2 * len(values) ** 2 * values.mean())
    assert indicators.gini(values) == pytest.approx(expected, abs=1e-9)


def test_the_indicators_of_one_pipe_match_a_calculation_by_hand():
    network = build().reservoir("R", 60).junction("A", 10, 20).pipe("R", "A", length=1000).done()
    found = metrics(network, min_pressure=20)
    surplus = found.min_pressure_m - 20
    assert found.resilience == found.network_resilience == pytest.approx(surplus / 30)
    assert found.modified_resilience == pytest.approx(surplus / 30)
    assert found.least_surplus_m == found.total_surplus_m == pytest.approx(found.mean_excess_m) == surplus
    assert found.max_unit_power_kw == pytest.approx(9.81 * 0.02 * (30 - surplus))
    assert found.max_velocity_m_per_s == pytest.approx(0.02 / (math.pi * 0.075**2))
    assert (found.bridges, found.articulation_points, found.loops, found.mean_deficit_m) == (1, 0, 0, 0)


def test_two_equal_branches_have_the_entropy_of_a_coin():
    found = metrics(build().reservoir("R").junction("A", demand=0).chain("R", "A", "B").chain("A", "C").done())
    assert found.flow_entropy == pytest.approx(math.log(2))
    assert found.articulation_points == 1


def test_unequal_pipes_lower_network_resilience():
    builder = build().reservoir("R").junction("A").pipe("R", "A", diameter=200).pipe("R", "A", id="2", diameter=100)
    found = metrics(builder.done())
    assert found.network_resilience == pytest.approx(0.75 * found.resilience)


def test_demand_satisfied_falls_by_the_square_root_of_pressure():
    builder = build().reservoir("R", 40).junction("A").junction("B", elevation=35)
    found = metrics(builder.chain("R", "A", "B", diameter=500).done(), min_pressure=20)
    assert found.demand_satisfied == pytest.approx(0.75, abs=0.005)
    assert found.junctions_short == 0.5
    assert found.mean_deficit_m == pytest.approx(7.5, abs=0.01)
    assert found.pressure_uniformity == pytest.approx(22.5 / 40, abs=0.001)


def test_resilience_agrees_with_wntr(tmp_path):
    import wntr

    network = grid(4).done()
    model = network.to_wntr()
    found = wntr.sim.EpanetSimulator(model).run_sim(file_prefix=str(tmp_path / "run"))
    series = [found.node[name] for name in ("head", "pressure", "demand")]
    expected = wntr.metrics.todini_index(*series, found.link["flowrate"], model, 20).iloc[0]
    assert metrics(network, min_pressure=20).resilience == pytest.approx(expected, abs=1e-4)


def test_each_districts_water_balances():
    for design in study(sample("Net3"), hours=24).designs:
        for district in design.by_district:
            water = district.balance
            assert water.inflow_lps + water.supply_lps - water.outflow_lps == pytest.approx(
                water.consumption_lps + water.leakage_lps + water.storage_lps, abs=0.05
            )


def test_at_its_capacity_the_worst_junction_has_just_the_minimum():
    found = find_capacity(grid(4).done(), min_pressure=25)
    loaded = grid(4).section("OPTIONS", f"Demand Multiplier {found.factor}").done()
    assert metrics(loaded).min_pressure_m == pytest.approx(25, abs=0.01)
    assert found.flow_lps == pytest.approx(16 * found.factor)


def test_each_point_of_the_setpoint_curve_gives_just_the_minimum():
    for point in find_capacity(grid(4).done(), min_pressure=25).setpoint.curve[::4]:
        network = grid(4, head=point.head_m).section("OPTIONS", f"Demand Multiplier {point.demand_lps / 16}").done()
        assert metrics(network).min_pressure_m == pytest.approx(25, abs=0.02)


@pytest.mark.parametrize(("name", "low", "high", "loss"), [("trn", 15.1, 29.7, 0.471), ("mln", 10.9, 26.3, 0.554)])
def test_the_untouched_public_networks_give_their_known_figures(shared, name, low, high, loss):
    found = metrics(Network.read(shared / f"networks/{name}.inp"), min_pressure=7, resilience_pressure=0)
    assert (found.min_pressure_m, found.max_pressure_m) == pytest.approx((low, high), abs=0.05)
    assert found.resilience_loss == pytest.approx(loss, abs=5e-4)


@pytest.mark.parametrize(("name", "pressure", "factor"), [("fossolo", 40, 1.1038), ("balerma", 20, 1.0)])
def test_the_public_networks_have_their_known_capacity(shared, name, pressure, factor):
    found = find_capacity(Network.read(shared / f"networks/{name}.inp"), min_pressure=pressure)
    assert found.factor == pytest.approx(factor, abs=1e-4)
