from itertools import combinations, pairwise

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.optimize import linear_sum_assignment

from sectora import (
    Design,
    DistrictParameters,
    Network,
    NoValidDesignError,
    Price,
    design_districts,
    export_inp,
    find_capacity,
    inspect,
    verify,
)
from tests.builder import build
from tests.grids import grid, node, numbers, sample, study


def three_sources():
    builder = grid().reservoir("R2", 50).reservoir("R3", 50)
    return builder.pipe("R2", node(5, 5), diameter=300).pipe("R3", node(0, 5), diameter=300).done()


def test_the_front_equals_exhaustive_enumeration():
    network = grid(4, diameter=75).done()
    result = study(network, districts=3, fixed_boundaries=True, min_pressure=35, effort="standard")
    first = result.designs[0]
    boundary, least = {*first.closed, *first.meters}, {}
    for count in range(len(boundary) + 1):
        for meters in combinations(boundary, count):
            design = Design(closed=boundary - set(meters), meters=meters, districts=numbers(result, first))
            if report := verify(network, design, min_pressure=35).report:
                least[count] = min(least.get(count, 1), report.metrics.resilience_loss)
    front = {count: loss for count, loss in least.items() if all(loss < least[k] - 1e-6 for k in least if k < count)}
    assert len(front) >= 3
    assert {each.metrics.meters: each.metrics.resilience_loss for each in result.designs} == pytest.approx(front)


def test_a_seed_repeats_a_run_exactly_on_any_number_of_workers():
    network, parameters = grid(5).done(), DistrictParameters(districts=3, seed=7)
    assert design_districts(network, parameters) == design_districts(network, parameters, workers=2)


def test_moving_boundaries_beat_fixed_ones():
    network = grid(diameter=100).done()
    moving, fixed = (
        study(network, districts=4, fixed_boundaries=each, no_safeguards=True).designs for each in (False, True)
    )
    assert len({tuple(design.districts) for design in fixed}) == 1
    assert moving[0].metrics.meters <= fixed[0].metrics.meters
    assert moving[0].metrics.resilience_loss < fixed[0].metrics.resilience_loss


def test_districts_keep_sensible_sizes_and_their_numbers_along_the_front():
    designs = study(sample("town"), districts=6).designs
    assert len(designs) > 3
    for design in designs:
        assert [district.number for district in design.by_district] == [1, 2, 3, 4, 5, 6]
        assert [design.districts.count(each.number) - len(each.sources) for each in design.by_district] == [
            each.junctions for each in design.by_district
        ]
        assert all(0.4 <= 6 * district.demand_share <= 2 for district in design.by_district)
    for one, other in pairwise(designs):
        shared = np.zeros((7, 7))
        np.add.at(shared, (one.districts, other.districts), 1)
        assert shared.trace() == shared[linear_sum_assignment(shared, maximize=True)].sum()


def test_the_front_grows_while_the_study_runs():
    seen = []
    result = design_districts(grid().done(), DistrictParameters(effort="quick"), on_progress=seen.append)
    fractions, fronts = [each.fraction for each in seen], [each.result for each in seen if each.result]
    assert fractions == sorted(fractions)
    assert len(fronts[1].designs) == 1 < len(result.designs)
    assert fronts[-1].designs == result.designs


def test_the_exported_file_gives_the_figures_shown():
    network = grid().done()
    for design in study(network).designs:
        exported = Network.from_bytes(export_inp(network, design))
        assert inspect(exported).lowest_m == design.pressures.lowest_m
        assert {exported.link_ids[link] for link in np.flatnonzero(exported.starts_closed)} == set(design.closed)


@pytest.mark.parametrize("objective", ["resilience", "gini", "std", "cost"])
@pytest.mark.parametrize("fixed_boundaries", [False, True])
def test_isolated_districts_each_have_a_source_and_no_meter(objective, fixed_boundaries):
    result = study(three_sources(), mode="isolated", objective=objective, fixed_boundaries=fixed_boundaries)
    assert {design.metrics.districts for design in result.designs} == {2, 3}
    for design in result.designs:
        assert not design.meters
        assert all(district.sources for district in design.by_district)


def test_a_source_with_no_customers_is_no_district():
    network = build().reservoir("R").reservoir("R2").chain("R", "A").chain("A", "R2").done()
    with pytest.raises(NoValidDesignError, match="next to no customers"):
        study(network, mode="isolated")


def test_a_standby_pump_between_isolated_districts_gets_no_meter():
    builder = build().reservoir("R").reservoir("R2").chain("R", "A", "B", "R2").section("PUMPS", "P A B POWER 1")
    (design,) = study(builder.section("STATUS", "P Closed").done(), mode="isolated").designs
    assert (design.closed, design.meters) == (["A-B"], [])


def test_isolation_needs_as_many_sources_as_districts():
    with pytest.raises(NoValidDesignError, match="nearest that can be had is 3"):
        study(three_sources(), mode="isolated", districts=4)


def test_with_no_valid_design_the_message_names_the_rule_and_the_place():
    builder = build().reservoir("R", 50).reservoir("low", 15).chain("R", "A", "B", "C", diameter=200)
    network = builder.chain("C", "D", diameter=40).chain("D", "low", diameter=25).done()
    with pytest.raises(NoValidDesignError, match=r"minimum pressure is broken .* the worst, [A-D], has"):
        study(network, mode="isolated", size_range=(0.4, 2))


def test_pumps_control_valves_and_controlled_links_are_never_closed():
    builder = grid(5).section("VALVES", "V J1_1 J3_3 100 PRV 45 0").section("PUMPS", "P J0_4 J4_0 POWER 0.1")
    controlled = [f"{node(row, 2)}-{node(row, 3)}" for row in range(5)]
    network = builder.section("CONTROLS", *(f"LINK {link} OPEN AT TIME 0" for link in controlled)).done()
    designs = study(network, districts=6).designs
    assert any({"V", "P", *controlled} & set(design.meters) for design in designs)
    assert not any({"V", "P", *controlled} & set(design.closed) for design in designs)


@pytest.mark.parametrize("objective", ["gini", "std"])
@pytest.mark.parametrize("balance_of", ["demand", "pressure"])
def test_balance_is_found_on_demand_or_on_pressure(objective, balance_of):
    network = grid(demand=lambda row, _: 0.2 + row**2 / 6).done()
    result = study(network, districts=3, objective=objective, balance_of=balance_of)
    best = result.designs[-1]
    shares = [each.demand_share if balance_of == "demand" else each.junctions / 36 for each in best.by_district]
    assert getattr(best.metrics, objective) < 0.02
    assert shares == pytest.approx([1 / 3] * 3, abs=0.03)


def test_balance_of_demand_on_fixed_boundaries_is_refused_as_constant():
    with pytest.raises(ValidationError, match="constant"):
        DistrictParameters(objective="gini", fixed_boundaries=True)


@pytest.mark.parametrize("optimizer", ["annealing", "swarm"])
def test_cost_follows_the_users_prices(optimizer):
    def cheapest(valve, meter):
        prices = [Price(diameter_mm=150, pipe_per_m=1, valve=valve, meter=meter)]
        designs = study(grid().done(), districts=3, objective="cost", optimizer=optimizer, prices=prices).designs
        for each in designs:
            assert each.metrics.cost == valve * len(each.closed) + meter * len([*each.meters, *each.source_meters])
        return designs[-1]

    assert len(cheapest(valve=1, meter=100).meters) == 2
    assert len(cheapest(valve=100, meter=1).closed) == 0


@pytest.mark.parametrize("share", [0.8, 1.4])
def test_a_design_carries_its_share_of_capacity_and_is_reinforced_only_if_it_must(share):
    network = grid(5, diameter=75).done()
    whole = find_capacity(network, min_pressure=20).flow_lps
    for design in study(network, districts=3, objective="cost", capacity=share).designs:
        assert bool(design.resized) == (share > 1)
        exported = Network.from_bytes(export_inp(network, design))
        assert find_capacity(exported, min_pressure=20).flow_lps >= share * whole * 0.9999
