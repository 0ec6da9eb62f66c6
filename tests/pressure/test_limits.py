"""Every rule's limits steer the search, and a rule that gives none is still heard of."""

import numpy as np
import pytest

from sectora import NoValidDesignError
from sectora.design import baseline
from sectora.design.rules import RULES, Fault, Rule
from tests.builder import build
from tests.pressure.networks import daily, hillside, study

SCHEDULES = pytest.mark.parametrize("schedule", ["fixed", "hourly"])


def two_sources():
    """Throttling either source draws more through the other's main. That of S is narrow."""
    builder = build().reservoir("R", 80).reservoir("S", 78).junction("A", 0, 15).junction("B", 0, 15)
    builder.pipe("R", "A", length=1500, diameter=200).pipe("S", "B", length=500, diameter=125)
    return daily(builder.pipe("A", "B", length=500, diameter=200))


@SCHEDULES
def test_a_valve_raises_the_pressure_upstream_no_further_than_the_maximum(schedule):
    builder = build().reservoir("R", 80).junction("Up", 0, 1).junction("A", 5, 5).junction("B", 5, 5)
    network = daily(builder.pipe("R", "Up", length=2500, diameter=125).chain("Up", "A", "B", length=900)).done()
    asked = {"sites": "picked", "pipes": ["Up-A"], "schedule": schedule, "leak_share": 0.25}
    result = study(network, **asked)
    free = result.designs[0].metrics
    maximum = (result.original.metrics.max_pressure_m + free.max_pressure_m) / 2
    limited = study(network, max_pressure=maximum, **asked).designs[0].metrics
    assert maximum - 0.1 < limited.max_pressure_m <= maximum < free.max_pressure_m - 1
    assert 0.05 < limited.leakage_saved < free.leakage_saved


@SCHEDULES
def test_a_valve_draws_no_more_through_another_main_than_the_maximum_velocity_allows(schedule):
    asked = {"sites": "picked", "pipes": ["R-A"], "schedule": schedule}
    free = study(two_sources().done(), **asked).designs[0].metrics
    limited = study(two_sources().done(), max_velocity=2.5, **asked).designs[0].metrics
    assert 2.45 < limited.max_velocity_m_per_s <= 2.5 < free.max_velocity_m_per_s - 0.5
    assert 0.05 < limited.leakage_saved < free.leakage_saved


def test_the_planner_chooses_another_site_where_a_limit_spoils_the_best():
    network = two_sources().junction("Low", -20, 1).pipe("A", "Low", length=1200).done()
    free, limited = (study(network, max_valves=1, max_velocity=limit, hours=8).designs[0] for limit in (None, 1.5))
    assert (free.prvs[0].pipe, limited.prvs[0].pipe) == ("R-A", "A-Low")


def test_a_valve_that_starts_shut_is_opened_to_keep_the_maximum_velocity():
    """It inherits its settings from the pair of valves, and alone it is then shut at night."""
    (design,) = study(two_sources().done(), max_valves=1, max_velocity=2.2).designs
    assert design.prvs[0].pipe == "R-A" and 2.15 < design.metrics.max_velocity_m_per_s <= 2.2


def test_the_limits_of_a_new_rule_steer_the_settings(monkeypatch):
    class Hospital(Rule):
        name = "hospital"

        def claim(self):
            return "The hospital keeps 55 m."

        def check(self, changes, run):
            return ()

        def tighten(self, limits):
            limits.raise_floor(np.where(np.array(self.network.node_ids) == "E", 55, -np.inf))

    monkeypatch.setattr(baseline, "RULES", [*RULES, Hospital])
    network = hillside().done()
    for design in study(network).designs:
        assert design.pressures.lowest_m[network.node_index["E"]] == pytest.approx(55.02, abs=0.02)


def test_designs_that_a_rule_without_limits_rejects_are_reported(monkeypatch):
    class FewValves(Rule):
        name = "few_valves"
        allowed = 1

        def claim(self):
            return "There are few valves."

        def check(self, changes, run):
            if len(changes.prvs) > self.allowed:
                yield Fault("few_valves", "There are too many valves.")

    monkeypatch.setattr(baseline, "RULES", [*RULES, FewValves])
    result = study(hillside().done())
    assert [design.metrics.prvs for design in result.designs] == [1]
    assert "rejected 1 design" in result.warnings[-1] and "too many valves" in result.warnings[-1]
    FewValves.allowed = 0
    with pytest.raises(NoValidDesignError, match="too many valves"):
        study(hillside().done())
