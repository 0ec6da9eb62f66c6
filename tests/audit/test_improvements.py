"""The designs that follow today's."""

import pytest

from sectora import InputError, Network, Workbench, export_inp
from tests.audit.towns import BOUNDARY, HALVES, audit, kinds, names, through_town, town
from tests.builder import build

SOUND = {"meters": [BOUNDARY[0], "R-J0_0"], "already_closed": BOUNDARY[1:]}
LEAKY = SOUND | {"already_closed": BOUNDARY[1:4]}


def work(design):
    return {each.kind: each for each in design.audit.work}


def test_an_open_boundary_is_closed_where_the_network_can_spare_it_and_only_new_valves_cost():
    result = audit(town().done(), HALVES, **LEAKY, fire_flow=0, valves=BOUNDARY[5:])
    today, mended = result.designs
    assert (mended.breaks, mended.audit.findings, result.suggested) == (None, [], mended.id)
    assert mended.districts == today.districts
    assert set(today.meters) <= set(mended.meters)
    assert len(work(mended)["close"].links) + len(mended.meters) - len(today.meters) == 2
    new_valves = set(work(mended)["close"].links) - {BOUNDARY[5]}
    assert mended.metrics.cost == 1155 * len(new_valves) + sum(meter.cost for meter in mended.metering)


def test_an_open_boundary_that_is_a_districts_only_feed_gets_a_meter():
    _, mended = audit(town().done(), HALVES, **SOUND | {"meters": ["R-J0_0"]}).designs
    assert [each.message for each in mended.audit.work] == [f"Fit 1 meter, on {BOUNDARY[0]}."]


def test_a_link_to_keep_open_is_metered():
    _, mended = audit(town().done(), HALVES, **LEAKY, keep_open=BOUNDARY[4:]).designs
    assert work(mended)["meter"].links == BOUNDARY[4:]


def test_nodes_that_the_records_misplace_or_leave_out_join_the_district_around_them_for_nothing():
    records = {name: district for name, district in HALVES.items() if name != "J3_0"} | {"J5_5": "West"}
    result = audit(town().done(), records, **SOUND)
    _, mended = result.designs
    assert names(result, mended) == HALVES | {"R": None}
    assert mended.metrics.cost == 0
    assert {each.message for each in mended.audit.work} == {
        "Move 1 node from no district to West: J3_0.",
        "Move 1 node from West to East: J5_5.",
    }


def test_a_piece_with_meters_of_its_own_becomes_a_district_whose_name_is_not_taken():
    network = build().reservoir("R").chain("R", "A", "B", "C", "D").done()
    result = audit(network, {"A": "X", "B": "X", "C": "X-2", "D": "X"})
    assert names(result, result.designs[1]) == {"R": None, "A": "X", "B": "X", "C": "X-2", "D": "X-3"}


def test_a_district_that_is_too_large_is_split_and_the_others_stay_as_they_are():
    records = {name: "Small" if name.endswith("5") else "Large" for name in HALVES}
    result = audit(town().done(), records, max_connections=1500)
    today, split = result.designs
    assert (kinds(today), kinds(split)) == (["too_large"], [])
    assert work(split)["split"].message == "Split district Large into Large and Large-2."
    assert {name for name, district in names(result, split).items() if district == "Small"} == {
        name for name in records if records[name] == "Small"
    }
    assert set(today.meters) <= set(split.meters)
    assert (split.metrics.sound_share, split.breaks) == (pytest.approx(1), None)
    assert audit(town().done(), records, max_connections=1500).designs[1].key == split.key


def test_a_trunk_main_is_taken_out_of_an_unreadable_district():
    result = audit(*through_town())
    _, mended = result.designs
    assert set(work(mended)["take_out"].nodes) >= {"T0", "T1", "T2", "T3", "T4"}
    assert [district.measurement.readable for district in mended.by_district] == [True]


def test_a_district_that_nothing_mends_is_left_and_named():
    network = build().reservoir("R").junction("A", demand=30).chain("R", "A").done()
    result = audit(network, {"A": "Works"})
    assert len(result.designs) == 1
    assert "audit.left_as_it_is" in [warning.code for warning in result.warnings]


SHUT_INSIDE = {
    "listed": (lambda builder: builder.pipe("J0_3", "J1_4", "V"), ["V"]),
    "in its row": (lambda builder: builder.pipe("J0_3", "J1_4", "V", status="Closed"), []),
    "by status": (
        lambda builder: builder.section("VALVES", "V J0_3 J1_4 100 TCV 7 0").section("STATUS", "V Closed"),
        [],
    ),
}


@pytest.mark.parametrize("way", SHUT_INSIDE)
def test_a_valve_shut_inside_is_reopened_in_the_export_however_it_was_shut(way):
    add, listed = SHUT_INSIDE[way]
    network = add(town()).done()
    result = audit(network, HALVES, **SOUND | {"already_closed": [*BOUNDARY[1:], *listed]})
    today, reopened = result.designs
    assert today.audit.summary.endswith("1 more valve is shut inside districts.")
    assert (reopened.opened, reopened.metrics.cost, kinds(reopened)) == (["V"], 0, [])
    assert reopened.metrics.resilience > today.metrics.resilience
    exports = [Network.from_bytes(export_inp(network, design)) for design in result.designs]
    assert [each.starts_closed[each.link_index["V"]] for each in exports] == [True, False]
    bench = Workbench(network, result)
    (step,) = (step for stage in bench.commissioning(reopened).stages for step in stage.steps)
    assert (step.work, step.link, step.proof.valid) == ("reopen", "V", True)
    assert bench.check(reopened, []).design.metrics.resilience == pytest.approx(reopened.metrics.resilience)


def test_a_faulty_today_can_be_stress_tested_and_mended_by_hand_but_not_made_worse():
    network = town().done()
    result = audit(network, HALVES, **LEAKY)
    today, bench = result.designs[0], Workbench(network, result)
    assert bench.commissioning(today).stages == []
    assert bench.fire_flow(today, sample=3) and bench.inlet_losses(today)
    half = bench.edit(today, [{"kind": "device", "link": BOUNDARY[4], "device": "meter"}])
    assert half.breaks == "1 boundary link is open and unmetered."
    assert work(half)["meter"].links == [BOUNDARY[4]]
    with pytest.raises(InputError, match="piece"):
        bench.edit(today, [{"kind": "move", "nodes": ["J5_0"], "district": 1}])


def test_a_district_is_split_into_nearly_as_many_parts_as_it_has_nodes():
    builder = build().reservoir("R")
    for arm in "ABC":
        builder.junction(f"{arm}1", demand=0.1).junction(f"{arm}2", demand=0.1)
    builder.junction("Hub", demand=1).chain("R", "Hub")
    for arm in "ABC":
        builder.chain("Hub", f"{arm}1", f"{arm}2")
    network = builder.done()
    result = audit(network, dict.fromkeys(network.node_ids[:-1], "Star"), max_connections=50)
    assert "audit.left_as_it_is" in [warning.code for warning in result.warnings]  # the hub alone is too large
