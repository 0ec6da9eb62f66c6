"""Water that emitters draw in at negative pressure is no saving, and props up no network under stress."""

import pytest

from sectora import (
    PressureParameters,
    RenewalParameters,
    Workbench,
    export_inp,
    find_capacity,
    inspect,
    plan_pressure,
    plan_renewal,
)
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


def test_a_pressure_study_saves_no_water_by_drawing_it_in():
    network = hilltop(103, "H 1").done()
    result = plan_pressure(network, PressureParameters(effort="quick", max_valves=1))
    design = result.designs[0]
    before, after = (each.pressures.lowest_m[1] for each in (result.original, design))
    assert design.metrics.leakage_saved == pytest.approx(1 - (after / before) ** 0.5, abs=0.002)
    assert b"H 0\n" in export_inp(network, design)
    assert any("emitters draw in 2.2 L/s" in warning for warning in result.warnings)


def test_a_model_that_is_taken_as_it_is_gets_a_warning():
    network = hilltop(103, "H 1").done()
    result = plan_pressure(network, PressureParameters(effort="quick", max_valves=1, no_safeguards=True))
    assert result.designs[0].metrics.leakage_saved < 0.45
    for texts in (result.warnings, map(str, inspect(network).issues)):
        assert any("draw in 2.2 L/s that does not exist: H." in text for text in texts)


def test_no_emitter_helps_as_demand_grows():
    def least_m(builder):
        network = builder.done()
        result = plan_renewal(network, RenewalParameters(min_pressure=20, steps=1, no_safeguards=True))
        return Workbench(network, result).demand_growth(result.designs[0], factors=[6]).steps[0].before.min_pressure_m

    assert least_m(hilltop(95, "H 3")) == pytest.approx(least_m(hilltop(95)), abs=0.02)
