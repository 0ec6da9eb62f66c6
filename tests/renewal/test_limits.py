"""The rules steer a programme, though no strategy knows them."""

import numpy as np
import pytest

from sectora import Network, RenewalParameters, Workbench, export_inp, plan_renewal
from sectora.design import rules
from sectora.design.indicators import velocity_m_per_s
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from tests.builder import build


def plan(network, **parameters):
    return plan_renewal(network, RenewalParameters(min_pressure=20, resilience_weight=1, steps=3, **parameters))


def runs_of(network, result):
    for design in result.designs:
        with Engine(Network.from_bytes(export_inp(network, design))) as engine:
            yield simulate(engine)


def highest_pressure(network, result):
    return max(run.highest_m[run.customers].max() for run in runs_of(network, result))


def highest_velocity(network, result):
    return max(velocity_m_per_s(run.max_flow.value, run.network.diameter_mm).max() for run in runs_of(network, result))


def valley():
    """Widening R-Low gains most, and raises Low's pressure at night from 48 m to over 55 m."""
    town = build().reservoir("R", 60).junction("Low", 0, demand=10).junction("High", 15, demand=6)
    town.pipe("R", "Low", length=1000, diameter=100).pipe("R", "High", length=1000, diameter=100)
    return town.section("PATTERNS", "1 0.75 1").section("TIMES", "Duration 1").done()


def two_feeds():
    """Widening R-A draws all the water through the short, narrow A-B, which must stay as it is."""
    town = build().reservoir("R", 60).junction("A", demand=0).junction("B", 30, demand=24)
    town.pipe("R", "A", length=500, diameter=100).pipe("A", "B", length=10, diameter=100)
    return town.pipe("R", "B", length=1200, diameter=125).done()


@pytest.mark.parametrize("strategy", ["value", "gain"])
def test_every_step_keeps_a_maximum_pressure_that_the_free_programme_breaks(strategy):
    network = valley()
    assert highest_pressure(network, plan(network, strategy=strategy)) > 52
    assert highest_pressure(network, plan(network, max_pressure=52, strategy=strategy)) <= 52


@pytest.mark.parametrize("strategy", ["value", "gain", "repair"])
def test_every_step_keeps_a_maximum_velocity_that_the_free_programme_breaks(strategy):
    network, asked = two_feeds(), {"strategy": strategy, "leave_alone": ("A-B",)}
    assert highest_velocity(network, plan(network, **asked)) > 1.6
    kept = plan(network, max_velocity=1.6, **asked)
    assert highest_velocity(network, kept) <= 1.6
    assert kept.renewal.steps[-1].junctions_under == 0


def test_lowered_sources_keep_a_maximum_velocity_at_the_new_diameters():
    network = build().reservoir("R", 60).junction("A", demand=12).pipe("R", "A", length=500, diameter=100).done()
    free, kept = (plan(network, strategy="gain", lower_sources=True, max_velocity=limit) for limit in (None, 1))
    assert [step.source_drop_m for step in kept.renewal.steps] == [step.source_drop_m for step in free.renewal.steps]


def test_a_rule_that_only_gives_limits_steers_the_search(monkeypatch):
    class SpareTheValley(rules.Rule):
        name = "valley"

        def claim(self):
            return "The valley is spared."

        def check(self, changes, run):
            return iter(())

        def tighten(self, limits):
            limits.lower_ceiling(np.where(np.array(self.network.node_ids) == "Low", 52, np.inf))

    monkeypatch.setattr("sectora.design.baseline.RULES", [*rules.RULES, SpareTheValley])
    assert highest_pressure(valley(), plan(valley())) <= 52


@pytest.mark.parametrize(
    ("network", "rule", "limit", "pipe"),
    [(valley(), "max_pressure", 52, "R-Low"), (two_feeds(), "max_velocity", 1.6, "R-A")],
)
def test_an_edit_is_held_to_its_studys_limits(network, rule, limit, pipe):
    edit = {"kind": "diameter", "pipe": pipe, "diameter_mm": 400}
    for asked, broken in (({}, []), ({rule: limit}, [rule])):
        result = plan(network, strategy="gain", leave_alone=(pipe,), sizes=(100, 125, 150), **asked)
        trial = Workbench(network, result).check(result.designs[0], [edit])
        assert [fault.rule for fault in trial.faults] == broken
