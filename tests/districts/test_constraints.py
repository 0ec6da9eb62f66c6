"""Each test shows that the study breaks a limit when it is not asked to keep it, and keeps it when it is."""

import pytest

from sectora import InputError, Network, NoValidDesignError, export_inp
from tests.builder import build
from tests.grids import grid, node, numbers, study

NETWORK = grid(elevation=lambda row, _: 3 * row, demand=lambda _, column: 0.2 + column**2 / 10, head=60).done()
MAIN = ["R-J0_0", *(f"{node(0, column)}-{node(0, column + 1)}" for column in range(5))]


@pytest.fixture(scope="module")
def free():
    return study(NETWORK, districts=3)


def limited(**parameters):
    return study(NETWORK, **{"districts": 3, **parameters})


def each_district(result, field):
    return [getattr(district, field) for design in result.designs for district in design.by_district]


def closed(result):
    return {link for design in result.designs for link in design.closed}


def test_size_range(free):
    def holds(result):
        return all(0.9 <= 3 * share <= 1.1 for share in each_district(result, "demand_share"))

    assert holds(limited(size_range=(0.9, 1.1)))
    assert not holds(free)


@pytest.mark.parametrize(
    ("size_by", "field", "limits", "per_unit"),
    [
        ("demand", "demand_lps", (12, 15), 1),
        ("length", "length_m", (2400, 2800), 1),
        ("connections", "demand_lps", (1200, 1500), 0.01),
    ],
)
def test_size_limits_in_each_measure(free, size_by, field, limits, per_unit):
    def holds(result):
        return all(limits[0] <= size / per_unit <= limits[1] for size in each_district(result, field))

    assert holds(limited(districts=None, size_by=size_by, size_limits=limits, demand_per_connection=0.01))
    assert not holds(free)


def test_a_target_size_sets_the_number_of_districts():
    assert {design.metrics.districts for design in limited(districts=None, size_target=8).designs} == {5}


def test_greatest_elevation_range(free):
    assert max(each_district(limited(max_elevation_range=6), "elevation_range_m")) <= 6
    assert max(each_district(free, "elevation_range_m")) > 6


def test_an_open_count_gives_way_to_the_elevation_range():
    result = limited(districts=None, max_elevation_range=4)
    assert max(each_district(result, "elevation_range_m")) <= 4
    assert result.parameters["districts"] >= 3


def test_most_inlets(free):
    assert max(each_district(limited(max_inlets=1), "inlets")) == 1
    assert max(each_district(free, "inlets")) > 1


def test_least_inlets():
    network = grid().reservoir("R2", 50).pipe("R2", node(0, 1), diameter=300).done()
    assert min(each_district(study(network, districts=3, min_inlets=2), "inlets")) >= 2
    assert min(each_district(study(network, districts=3), "inlets")) < 2


@pytest.mark.parametrize(("parameters", "links"), [({"trunk": MAIN}, MAIN), ({"trunk_diameter": 300}, MAIN[:1])])
def test_trunk_mains_stay_open_and_out_of_every_district(free, parameters, links):
    result = limited(**parameters)
    on_trunk = {end for link in links for end in link.split("-")}
    for design in result.designs:
        assert {name for name, number in numbers(result, design).items() if not number} == on_trunk
    assert closed(result).isdisjoint(links)
    assert 0 not in free.designs[0].districts


def test_pipes_that_must_stay_open(free):
    kept = free.designs[0].closed
    assert kept
    assert closed(limited(keep_open=kept)).isdisjoint(kept)


def test_closures_that_exist_are_simulated_exported_and_not_charged(free):
    result = limited(already_closed=[MAIN[1]])
    assert result.original.metrics.resilience < free.original.metrics.resilience
    for design in result.designs:
        exported = Network.from_bytes(export_inp(NETWORK, design))
        assert exported.starts_closed[exported.link_index[MAIN[1]]]
        assert MAIN[1] not in design.closed + design.meters


def test_existing_valves_are_free_to_close():
    with_valves, without = (limited(objective="cost", valves=each).designs[0] for each in (NETWORK.link_ids, ()))
    assert with_valves.closed
    assert len(with_valves.meters) == 2
    assert with_valves.metrics.cost == sum(meter.cost for meter in with_valves.metering) < without.metrics.cost


def test_cutting_only_at_listed_valves(free):
    valves = {f"{node(row, column)}-{node(row + 1, column)}" for row in (1, 3) for column in range(6)}
    for design in limited(valves=sorted(valves), only_at_valves=True).designs:
        assert {*design.closed, *design.meters} == valves
    assert not closed(free) <= valves


def test_the_models_own_valves_close_only_when_they_count_as_isolation_valves():
    builder = build().reservoir("R").chain("R", "A", "B", "C").chain("X", "Y", "Z")
    network = builder.section("VALVES", "V1 A X 150 TCV 0 0", "V2 C Z 150 TCV 0 0").done()
    assert closed(study(network, districts=2, model_valves=True, only_at_valves=True)) in ({"V1"}, {"V2"})
    assert closed(study(network, districts=2)).isdisjoint({"V1", "V2"})


def test_greatest_velocity():
    network = grid().reservoir("R2", 50).pipe("R2", node(5, 5), diameter=300).done()

    def fastest(**limit):
        designs = study(network, districts=8, objective="cost", **limit).designs
        return max(each.metrics.max_velocity_m_per_s for each in designs)

    assert fastest(max_velocity=0.55) <= 0.55 < fastest()


def test_greatest_pressure():
    network = grid(diameter=100, head=70).reservoir("R2", 50).pipe("R2", node(5, 5), diameter=300).done()
    unlimited = study(network, districts=3)
    limit = unlimited.original.metrics.max_pressure_m + 0.005
    assert max(each.metrics.max_pressure_m for each in study(network, districts=3, max_pressure=limit).designs) <= limit
    assert max(each.metrics.max_pressure_m for each in unlimited.designs) > limit


def test_an_area_is_divided_and_the_rest_left_alone(free):
    area = {node(row, column) for row in range(3, 6) for column in range(6)}
    result = limited(area=sorted(area))
    for design in result.designs:
        assert {name for name, number in numbers(result, design).items() if number} == area
        assert all(area & set(link.split("-")) for link in design.closed)
    assert all(free.designs[0].districts)


def test_a_frozen_district_stays_as_it_is(free):
    corner = {node(row, column) for row in (4, 5) for column in (0, 1)}

    def kept(result):
        return all({name for name, at in numbers(result, each).items() if at == 1} == corner for each in result.designs)

    result = limited(frozen=[sorted(corner)])
    assert kept(result)
    assert result.designs[0].metrics.districts == 4
    assert not kept(free)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"max_elevation_range": 2}, r"3 districts to keep the elevation range of 2 m.*nearest.*With \d+ districts"),
        ({"size_limits": (4, 9)}, r"size limits of 4 to 9 L/s.*nearest found has sizes.*With \d districts"),
        (
            {"districts": 4, "max_elevation_range": 4, "size_range": (0.97, 1.03)},
            "size range.*elevation range.*together",
        ),
        ({"max_inlets": 1, "keep_open": NETWORK.link_ids, "size_range": (0.9, 1.1)}, r"at most 1.*may not be closed"),
        ({"valves": ["J0_0-J0_1", "J0_0-J1_0"], "only_at_valves": True}, "nearest that can be had is 2 districts"),
    ],
)
def test_constraints_that_cannot_all_hold_are_named_with_the_nearest(parameters, message):
    with pytest.raises(NoValidDesignError, match=message):
        limited(**parameters)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"keep_open": ["nowhere"]}, "no link named nowhere"), ({"frozen": [["J0_0", "J5_5"]]}, "in 2 pieces")],
)
def test_a_constraint_that_makes_no_sense_is_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        limited(**parameters)
