"""Water that emitters draw in at negative pressure is no saving, and props up no network under stress."""

import pytest

from sectora import find_capacity
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.fire_flow import Hydrants
from sectora.hydraulics.period import simulate
from tests.builder import build


def hilltop(top_m, *emitters):
    builder = build().reservoir("R", 100).junction("A", 50, 5).junction("B", 45, 5).junction("H", top_m, 0)
    builder.chain("R", "A", "B", length=500).pipe("A", "H")
    return builder.section("EMITTERS", "B 0.5", *emitters)


def test_leakage_is_what_flows_out():
    with Engine(hilltop(103, "H 1").done()) as engine:
        run = simulate(engine)
    assert run.mean_leakage_lps[:3] == pytest.approx([0, 0.5 * run.lowest_m[1] ** 0.5, 0], abs=1e-3)
    assert run.mean_backflow_lps[2] == pytest.approx((-run.lowest_m[2]) ** 0.5, abs=1e-3)
    assert run.mean_delivered_lps.sum() == pytest.approx(10)


def test_no_emitter_helps_with_a_fire_or_adds_capacity():
    def limits(builder):
        network = builder.done()
        with Engine(network) as engine:
            engine.freeze(simulate(engine).instants[0])
            fire = Hydrants(engine).draw(network.node_index["B"], 30)
        return find_capacity(network, min_pressure=20).flow_lps, *fire.head_m

    assert limits(hilltop(95, "H 3")) == pytest.approx(limits(hilltop(95)), abs=0.02)
