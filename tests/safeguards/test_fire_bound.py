"""Where the bound would say nothing, and every hydrant of a city would need a solve of its own."""

import numpy as np

from sectora.design.baseline import Baseline
from sectora.design.rules import Criteria
from sectora.design.rules.fire import FireFlow
from sectora.design.rules.hydrants import FireSolver
from sectora.hydraulics.engine import Engine
from tests.grids import grid, node


def bounds_and_margins(network, prepare=lambda _: None):
    """At the hydrants of the grid."""
    (fires,) = FireFlow(Baseline(network, Criteria())).fires
    hydrants = [rank for name, rank in network.node_index.items() if name.startswith("J")]
    with Engine(network) as engine:
        solver = FireSolver(engine, fires)
        prepare(engine)
        return solver.least_margins_m()[hydrants], np.array([solver.margin_m(each) for each in hydrants])


def test_a_shut_sustaining_valve_does_not_spoil_the_bound_above_it():
    builder = grid(4).reservoir("S", 10).junction("A").junction("B").chain("A", "B")
    builder.section("PUMPS", "LIFT S A HEAD C").section("CURVES", "C 30 30")
    bounds, margins = bounds_and_margins(builder.section("VALVES", f"V {node(3, 3)} B 100 PSV 60 0").done())
    assert (bounds > 0).all()
    assert (bounds <= margins + 0.01).all()


def test_a_fire_stands_in_for_a_calm_that_epanet_cannot_solve(monkeypatch):
    def fail_once(engine):
        monkeypatch.setattr(engine, "solve", lambda: monkeypatch.undo())

    bounds, margins = bounds_and_margins(grid(4).done(), fail_once)
    assert (bounds > 0).all()
    assert (bounds <= margins + 0.01).all()
