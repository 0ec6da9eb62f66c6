"""The linearised network agrees with EPANET on small changes."""

import numpy as np
import pytest

from sectora.hydraulics.engine import Engine
from sectora.hydraulics.linear import Linearised
from sectora.hydraulics.period import simulate
from tests.grids import grid


def solved(first=30.0, second=29.0, diameter=100.0):
    """A leaky grid that feeds a lower loop through two PRVs; a third is wide open."""
    builder = grid(4, diameter=100).chain("A", "B", "C", diameter=80).pipe("A", "C", diameter=diameter, length=900)
    builder.junction("D").section("OPTIONS", "Accuracy 1e-8").section("EMITTERS", "A 0.5", "B 0.9", "C 1", "J2_2 0.4")
    builder.section("VALVES", f"V1 J3_3 A 100 PRV {first} 0", f"V2 J0_3 C 100 PRV {second} 0", "V3 J3_0 D 100 PRV 90 0")
    network = builder.done()
    with Engine(network) as engine:
        engine.freeze(simulate(engine).instants[0])
        state = engine.solve()
        return network, state, Linearised(network, state, is_open=engine.open_links(), leakage_lps=engine.leakage_lps())


@pytest.mark.parametrize(("column", "change"), [(0, {"first": 30.01}), (1, {"second": 29.01})])
def test_heads_and_flows_answer_to_a_setting_as_in_epanet(column, change):
    network, before, linear = solved()
    after, response = solved(**change)[1], linear.to_settings()
    assert [network.link_ids[link] for link in linear.regulating] == ["V1", "V2"]
    assert response.head_m[:, column] == pytest.approx((after.head_m - before.head_m) / 0.01, rel=0.02, abs=0.003)
    assert response.flow_lps[:, column] == pytest.approx((after.flow_lps - before.flow_lps) / 0.01, rel=0.02, abs=0.003)


def test_one_adjoint_solve_tells_what_a_wider_pipe_does():
    network, before, linear = solved()
    after, pipe = solved(diameter=100.1)[1], network.link_index["A-C"]
    rng = np.random.default_rng(0)
    by_head, by_flow = rng.random(len(network.node_ids)), rng.random(len(network.link_ids))
    more = before.flow_lps[pipe] * (1.001 ** (4.871 / 1.852) - 1)
    change = by_head @ (after.head_m - before.head_m) + by_flow @ (after.flow_lps - before.flow_lps)
    assert linear.adjoint(by_head, by_flow)[1][pipe] * more == pytest.approx(change, rel=0.02)
