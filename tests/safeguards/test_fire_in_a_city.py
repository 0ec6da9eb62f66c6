"""The ways of trying fires that only a city gets, here on networks small enough to try every hydrant."""

from random import Random

import numpy as np
import pytest

from sectora import Design, verify
from sectora.design.baseline import Baseline
from sectora.design.changes import Changes
from sectora.design.rules import Criteria, fire, hydrants
from sectora.design.rules.fire import FireFlow
from sectora.districts import chain, effort
from sectora.hydraulics.engine import Engine
from tests.grids import grid, node, study


def hilly(seed):
    rng = Random(seed)
    builder = grid(9, elevation=lambda *_: rng.uniform(0, 25), demand=lambda *_: 0.2, diameter=100, head=60)
    builder.reservoir("S", 75).chain("S", "A").section("VALVES", f"V A {node(8, 8)} 150 PRV {rng.uniform(25, 35)} 0")
    return builder.done()


@pytest.mark.parametrize("seed", range(8))
def test_many_fires_at_once_never_promise_more_than_each_gives_alone(seed, monkeypatch):
    monkeypatch.setattr(hydrants, "_LINKS_A_FIRE", 40)
    monkeypatch.setattr(hydrants, "_FEWEST_TOGETHER", 2)
    network = hilly(seed)
    (fires,) = FireFlow(Baseline(network, Criteria())).fires
    with Engine(network) as engine:
        solver, places = hydrants.FireSolver(engine, fires), np.flatnonzero(fires.flow_lps)
        first = solver.least_margins_m()
        least = first.copy()
        assert solver.tighten_together(least, places, np.full(len(places), 10.0))
        alone = np.array([solver.margin_m(place) for place in places])
    assert (least[places] > first[places] + 1).any()
    assert (least[places] <= alone + 0.01).all()


@pytest.mark.parametrize("seed", range(4))
def test_relief_opens_what_the_hydrants_need_and_leaves_the_rest_closed(seed):
    network = hilly(seed)
    baseline = Baseline(network, Criteria(min_pressure=10, fire_flow=26))
    rungs = (f"{node(row, column)}-{node(row, column + 1)}" for row in range(1, 9) for column in (2, 5))
    closed = frozenset(network.link_index[name] for name in rungs)

    def closing(links):
        return Changes(np.zeros(len(network.node_ids), np.intp), links)

    with baseline.probes() as probes:
        probe = probes["fire_flow"]
        assert probe.shortfall(closing(closed), sweep=True) > 0
        opened = probe.relief(closing(closed))
        assert frozenset() < opened < closed
        assert probe.shortfall(closing(closed - opened), sweep=True) == 0


def test_a_range_closes_valves_and_keeps_fire_flow_when_fires_are_tried_last(monkeypatch):
    monkeypatch.setattr(chain, "CITY_LINKS", 0)
    result = study(hilly(0), districts_range=(3, 5), min_pressure=10)
    assert not result.waived
    assert any(design.closed for design in result.designs)


def test_the_checklist_does_not_pass_off_a_bound_as_the_least_margin(monkeypatch):
    def finding():
        report = verify(grid(6, diameter=100).done(), Design(), min_pressure=20, safeguards=True).report
        return next(check.finding for check in report.checks if check.rule == "fire_flow")

    exact = finding()
    monkeypatch.setattr(fire, "_CITY_LINKS", 0)
    bound = finding()
    assert (exact.code, bound.startswith("Every hydrant has at least")) == ("rules.fire_margin", True)
    assert 2 <= float(bound.split()[5]) < exact.values["margin"]


def test_a_larger_city_gets_fewer_trials():
    assert [effort.count_trials(links, "standard") for links in (100, 5000, 15_000, 150_000)] == [16, 16, 10, 4]
