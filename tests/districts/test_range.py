"""Exploring a range of counts, with districts drawn to be read."""

import numpy as np
import pytest
from pydantic import ValidationError

from sectora import DistrictParameters
from sectora.study import merge
from tests.builder import build
from tests.grids import grid, numbers, study


def estates(count=6, with_tank=False):
    """A trunk main, with an estate of 24 junctions at each of its nodes, and perhaps a tank at its far end."""
    builder = build().reservoir("R", 70)
    trunk = [f"T{place}" for place in range(count)]
    for name in trunk:
        builder.junction(name, demand=0)
    builder.chain("R", *trunk, diameter=600, length=300)
    for place, name in enumerate(trunk):
        homes = [f"E{place}_{home}" for home in range(24)]
        for home in homes:
            builder.junction(home, demand=0.2)
        builder.chain(name, *homes, homes[0], diameter=200, length=40)
        if place:
            builder.pipe(f"E{place - 1}_12", homes[6], diameter=100)
    if with_tank:
        builder.tank("tank", elevation=60, diameter=60).pipe(trunk[-1], "tank", diameter=400, length=300)
    return builder.done()


@pytest.fixture(scope="module")
def beside_a_trunk():
    return study(estates(with_tank=True), districts_range=(3, 6))


def test_with_no_count_a_range_is_explored_and_explained():
    result = study(estates())
    counts = [design.metrics.districts for design in result.designs]
    assert len(set(counts)) > 1
    assert result.district_range.low <= min(counts) < max(counts) <= result.district_range.high
    assert "4,800 connections" in result.district_range.reason
    assert [each.metric for each in result.objectives][:3] == ["districts", "cost", "readable_share"]


@pytest.mark.parametrize("given", [{"districts": 3}, {"objective": "resilience"}, {"no_safeguards": True}])
def test_a_count_an_objective_or_no_safeguards_asks_for_one_count(given):
    result = study(grid(4).done(), **given)
    assert result.district_range is None
    assert result.objectives[0].metric == "meters"
    assert {design.metrics.districts for design in result.designs} == {result.parameters["districts"]}


def test_an_objective_is_sought_for_each_count_of_a_range():
    result = study(grid(5).done(), districts_range=(2, 4), objective="gini", no_safeguards=True)
    assert [each.metric for each in result.objectives] == ["districts", "meters", "gini"]
    assert {design.metrics.districts for design in result.designs} == {2, 3, 4}


def test_a_tanks_supply_is_kept_out_of_districts_so_that_they_can_be_read(beside_a_trunk):
    suggested = next(each for each in beside_a_trunk.designs if each.id == beside_a_trunk.suggested)
    plain = study(estates(with_tank=True), districts=suggested.metrics.districts).designs[0]
    assert suggested.metrics.readable_share > 0.9 > plain.metrics.readable_share
    assert numbers(beside_a_trunk, suggested)["tank"] == 0


def test_no_district_is_drawn_only_to_add_to_the_count():
    network = grid(5, demand=lambda row, column: 10 * (row == column and row % 2 == 0)).done()
    for design in study(network).designs:
        assert all(district.demand_lps > 0 for district in design.by_district)


def test_a_design_that_is_hardly_different_is_dropped(beside_a_trunk):
    design = beside_a_trunk.designs[0]

    def with_twin(readable):
        change = {"cost": design.metrics.cost * 1.01, "readable_share": design.metrics.readable_share + readable}
        twin = design.model_copy(update={"key": "twin", "metrics": design.metrics.model_copy(update=change)})
        return [each.key for each in merge([beside_a_trunk.model_copy(update={"designs": [design, twin]})]).designs]

    assert with_twin(0.001) == [design.key]
    assert set(with_twin(0.1)) == {design.key, "twin"}


@pytest.mark.parametrize("count", [{}, {"districts": 6}])
def test_no_trunk_fed_district_has_a_meter_to_another(count):
    result = study(estates(), trunk_fed=True, **count)
    assert max(design.metrics.districts for design in result.designs) >= count.get("districts", 3)
    for design in result.designs:
        assert {link.neighbour for district in design.by_district for link in district.connections} == {0}


def test_an_existing_meter_is_free_and_draws_a_boundary_to_it():
    network = build().reservoir("R").chain("R", *(f"J{place}" for place in range(20))).done()
    for asked in ({"districts": 2}, {"districts_range": (2, 2)}):
        design = study(network, meters=["J6-J7", "R-J0"], **asked).designs[0]
        assert "J6-J7" in design.meters
        assert design.metrics.cost == 0


def test_a_dry_stub_behind_a_valve_goes_with_its_neighbour():
    builder = grid(4).junction("stub", demand=0).section("VALVES", "V stub J3_3 100 PRV 5 0")
    result = study(builder.done(), districts=2, no_safeguards=True)
    districts = numbers(result, result.designs[0])
    assert districts["stub"] == districts["J3_3"] > 0
    assert result.designs[0].closed


@pytest.mark.parametrize("seed", range(4))
def test_explored_designs_keep_the_limits_that_were_given(seed):
    rng = np.random.default_rng(seed)
    network = grid(6, demand=lambda *_: round(rng.uniform(0.1, 2), 2)).done()
    frozen = ("J5_5", "J5_4", "J4_5")
    result = study(network, districts_range=(2, 4), seed=seed, frozen=[frozen], size_range=(0.5, 1.6), max_inlets=3)
    for design in result.designs:
        kept, *drawn = design.by_district
        assert {node for node, number in numbers(result, design).items() if number == kept.number} == set(frozen)
        demands = np.array([district.demand_lps for district in drawn])
        assert 2 <= len(drawn) <= 4
        assert 0.5 <= demands.min() / demands.mean() <= demands.max() / demands.mean() <= 1.6
        assert max(district.inlets for district in drawn) <= 3


@pytest.mark.parametrize(
    "clash",
    [{"districts_range": (5, 3)}, {"districts_range": (3, 5), "districts": 4}, {"trunk_fed": True, "mode": "isolated"}],
)
def test_contradictions_are_refused(clash):
    with pytest.raises(ValidationError):
        DistrictParameters(**clash)
