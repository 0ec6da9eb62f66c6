"""What an audit says of the network as it is today."""

import pytest

from sectora import InputError, Network, export_inp
from tests.audit.towns import BOUNDARY, HALVES, audit, kinds, names, through_town, town
from tests.builder import build

SOUND = {"meters": [BOUNDARY[0], "R-J0_0"], "already_closed": BOUNDARY[1:]}


def test_sound_districts_are_one_design_under_their_own_names_that_costs_nothing():
    result = audit(town().done(), HALVES, **SOUND)
    (today,) = result.designs
    assert names(result, today) == HALVES | {"R": None}
    assert (set(today.meters), today.closed) == (set(SOUND["meters"]), BOUNDARY[1:])
    assert (today.metrics.cost, today.metrics.sound_share, today.breaks) == (0, pytest.approx(1), None)
    assert (today.audit.findings, today.audit.work, today.dead_ends) == ([], [], [])
    assert today.audit.summary == "2 districts, with 2 meters and 5 shut valves on the boundaries."
    assert today.metrics.resilience == pytest.approx(result.original.metrics.resilience)


def test_without_a_list_of_meters_open_boundaries_are_taken_as_metered_and_it_is_said():
    result = audit(town().done(), HALVES)
    assert (len(result.designs[0].meters), result.designs[0].metrics.cost) == (7, 0)
    assert "audit.taken_as_metered" in [warning.code for warning in result.warnings]


def test_today_is_shown_and_marked_though_a_boundary_is_open_and_unmetered():
    network = town().done()
    today = audit(network, HALVES, **SOUND | {"already_closed": BOUNDARY[1:4]}).designs[0]
    assert sorted(finding.links[0] for finding in today.audit.findings) == BOUNDARY[4:]
    assert kinds(today) == ["unmetered"] * 2
    assert today.breaks == "2 boundary links are open and unmetered."
    assert [check.rule for check in today.checks if check.status == "broken"] == ["boundaries"]
    assert today.metrics.sound_share == 0
    assert b"open and unmetered" in export_inp(network, today)[:200]


def test_a_district_in_pieces_is_named_with_its_stray_nodes():
    today = audit(town().done(), HALVES | {"J5_5": "West"}, **SOUND).designs[0]
    (finding,) = (each for each in today.audit.findings if each.kind == "in_pieces")
    assert finding.nodes == ["J5_5"]
    assert "District West is in 2 pieces" in today.breaks


@pytest.mark.parametrize(
    ("limit", "words"), [({"max_connections": 1400}, "1,500 connections"), ({"max_main_length": 3000}, "of main")]
)
def test_a_district_is_too_large_by_its_connections_or_by_its_main(limit, words):
    today = audit(town().done(), HALVES, **SOUND, **limit).designs[0]
    assert kinds(today) == ["too_large"] * 2
    assert words in today.audit.findings[0].message
    assert today.breaks is None


def test_a_district_that_a_trunk_main_runs_through_is_unreadable():
    (finding,) = audit(*through_town()).designs[0].audit.findings
    error = 0.01 * (304**2 + 300**2) ** 0.5 / 4
    assert (finding.kind, finding.message.values["error"]) == ("unreadable", pytest.approx(error, rel=1e-3))


def test_the_shut_bypass_of_a_reducing_valve_is_found_and_left_shut():
    builder = build().reservoir("R", 80).chain("R", "A", "B").chain("C", "D").pipe("B", "C", "bypass", status="Closed")
    network = builder.section("VALVES", "V B C 150 PRV 40 0").done()
    (today,) = audit(network, dict.fromkeys("ABCD", "Hill")).designs
    assert [finding.message.code for finding in today.audit.findings] == ["audit.shut_between_zones"]


def test_lists_that_the_model_does_not_bear_out_are_warned_of():
    network = town().section("CONTROLS", f"LINK {BOUNDARY[1]} OPEN AT TIME 0").done()
    result = audit(network, HALVES | {"R": "West"}, **SOUND | {"meters": [BOUNDARY[0], "J3_0-J3_1"]})
    said = {warning.code: warning for warning in result.warnings}
    assert BOUNDARY[1] in said["audit.opened_by_controls"]
    assert "J3_0-J3_1" in said["audit.meters_off_boundary"]
    assert "audit.sources_taken_as_metered" in said
    assert result.designs[0].audit.findings[0].links == [BOUNDARY[1]]


def test_an_export_is_audited_by_its_tags_even_with_a_list_of_meters():
    network = town().done()
    exported = Network.from_bytes(export_inp(network, audit(network, HALVES, **SOUND).designs[0]))
    today = audit(exported, None, meters=["R-J0_0"]).designs[0]
    assert (today.metrics.districts, today.closed) == (2, BOUNDARY[1:])
    assert [finding.links for finding in today.audit.findings] == [BOUNDARY[:1]]


def test_a_network_without_districts_and_a_meter_on_no_link_are_refused():
    with pytest.raises(InputError, match="tag"):
        audit(town().done(), None)
    with pytest.raises(InputError, match="nowhere"):
        audit(town().done(), HALVES, meters=["nowhere"])
