from collections import Counter

import numpy as np
import pytest

from sectora import Network, verify
from sectora.design.changes import Changes, open_design
from sectora.design.reconciling import reconciled
from sectora.hydraulics.period import simulate
from tests.decision.towns import RAILS, ladder, town
from tests.grids import study


def gap(balance):
    """As a share of the water that enters."""
    entering = balance.inflow_lps + balance.supply_lps
    leaving = balance.outflow_lps + balance.consumption_lps + balance.leakage_lps + balance.storage_lps
    return abs(entering - leaving) / max(entering, -balance.storage_lps, 1e-9)


def assert_balanced(design):
    flows = Counter()
    for district in design.by_district:
        assert gap(district.balance) < 1e-5
        flows.update({each.link: each.flow_lps for each in district.connections if each.neighbour})
    assert not any(flows.values())


def test_every_balance_closes_and_neighbours_agree_on_each_meter():
    for design in town()[1].designs:
        assert_balanced(design)


@pytest.mark.parametrize(("error", "corrected"), [(0.005, 0), (0.3, 0.3)])
def test_only_an_error_that_is_epanets_rounding_is_taken_out_of_a_meter(error, corrected):
    network = ladder().done()
    changes, meter = Changes.of(network, RAILS), network.link_index["A1-B1"]
    with open_design(network, changes) as engine:
        run = simulate(engine)
    true = run.mean_flow_lps[meter]
    run.mean_flow_lps[meter] *= 1 + error
    flow, outflow = reconciled(run, changes.districts, np.array([meter]))
    assert flow[meter] == pytest.approx(true * (1 + corrected), rel=1e-5) and outflow == pytest.approx(
        run.mean_outflow_lps, rel=1e-5
    )


def test_the_balances_of_l_town_close(shared):
    for design in study(Network.read(shared / "networks" / "ltown.inp"), hours=1, districts=8).designs:
        assert_balanced(design)


@pytest.mark.parametrize(
    ("hours", "start", "lps"), [(24, "12 AM", 1.2), (24, "3 PM", 4), (3, "9 AM", None), (0, "2 AM", None)]
)
def test_the_minimum_night_flow_is_the_least_between_midnight_and_six_by_the_clock(hours, start, lps):
    network = ladder(hours).section("TIMES", f"Start ClockTime {start}").done()
    assert verify(network, RAILS).report.by_district[1].night_flow_lps == pytest.approx(lps)
