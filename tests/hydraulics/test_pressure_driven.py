"""A pressure-driven model is measured by its own required pressure."""

import pytest

from sectora import PressureParameters, plan_pressure
from tests.builder import build


def plan(**parameters):
    builder = build().reservoir("R", 90).junction("A", 50, 5).junction("B", 45, 5)
    builder.chain("R", "A", "B", length=500).section("OPTIONS", "Demand Model PDA", "Required Pressure 30")
    return plan_pressure(builder.done(), PressureParameters(effort="quick", leak_share=0.2, max_valves=1, **parameters))


def test_by_default_every_customer_keeps_the_required_pressure():
    result = plan()
    assert result.designs[0].metrics.min_pressure_m == pytest.approx(30, abs=0.05)
    assert result.designs[0].metrics.demand_satisfied == pytest.approx(1, abs=0.001)
    assert not any("delivers least" in warning for warning in result.warnings)


def test_without_safeguards_the_share_that_is_delivered_is_reported_and_warned_of():
    result = plan(no_safeguards=True)
    design = result.designs[0]
    expected = sum((pressure / 30) ** 0.5 for pressure in design.pressures.lowest_m[:2]) / 2
    assert design.metrics.demand_satisfied == pytest.approx(expected, abs=0.002) == pytest.approx(0.86, abs=0.01)
    assert any("delivers least meets 8" in warning for warning in result.warnings)
