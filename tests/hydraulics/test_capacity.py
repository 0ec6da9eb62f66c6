"""The secant steps find the demand that bisection finds."""

from random import Random

import pytest

from sectora.hydraulics.capacity import Capacity
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from tests.grids import grid, node


def by_bisection(engine, customers, floor_m):
    low, high = 0.01, 100.0
    while high - low > 1e-5 * low:
        middle = (low + high) / 2
        engine.set_demand_factor(middle)
        low, high = (middle, high) if (engine.solve().head_m > floor_m)[customers].all() else (low, middle)
    return low


@pytest.mark.parametrize("seed", range(10))
def test_capacity_is_the_demand_at_which_the_worst_customer_has_just_the_minimum(seed):
    rng = Random(seed)
    builder = grid(5, elevation=lambda *_: rng.uniform(0, 20), diameter=rng.choice((50, 80, 150)))
    builder.reservoir("S", 70).chain("S", "A").section("VALVES", f"V A {node(4, 4)} 100 PRV {rng.uniform(10, 30)}")
    with Engine(builder.section("OPTIONS", "Accuracy 0.00001").done()) as engine:
        run = simulate(engine, 0)
        engine.freeze(run.instants[0])
        found = Capacity(engine, run.customers, 15).max_demand_factor()
        assert found == pytest.approx(by_bisection(engine, run.customers, run.elevation_m + 15), rel=1e-3)
