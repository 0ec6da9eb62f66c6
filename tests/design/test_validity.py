import pytest

from sectora import Design, InputError, verify
from tests.builder import build


def ring():
    """A is fed directly; B directly too, or the long way round through A."""
    builder = build().reservoir("R", 40).junction("A").junction("B", demand=5)
    return builder.pipe("R", "A").pipe("R", "B").pipe("A", "B", diameter=75, length=600)


def rules(verdict):
    return {fault.rule for fault in verdict.faults}


def test_a_district_keeps_its_last_feed():
    network = build().reservoir("R", head=60).chain("R", "A", "B", "C").done()
    verdict = verify(network, Design(closed={"A-B"}))
    assert verdict.cut_off == {"B", "C"}


def test_a_node_without_demand_is_cut_off_though_epanet_is_silent():
    network = ring().junction("Z", demand=0).pipe("A", "Z").done()
    assert rules(verify(network, Design(closed={"A-Z"}))) == {"supply"}


def test_the_minimum_pressure_binds_and_the_message_says_where():
    network, design = ring().done(), Design(closed={"R-B"})
    assert verify(network, design, min_pressure=20).valid
    (fault,) = verify(network, design, min_pressure=30).faults
    assert fault.elements == ("B",)
    assert "limit of 30.00 m" in fault.message


def test_a_junction_already_short_may_lose_half_a_metre_and_no_more():
    network = ring().done()
    assert verify(network, Design(closed={"A-B"}), min_pressure=45).valid
    assert rules(verify(network, Design(closed={"R-B"}), min_pressure=45)) == {"pressure"}


def test_every_hour_is_judged_and_not_only_the_peak():
    builder = (
        build().reservoir("R", 40).junction("A", demand=20, pattern="early").junction("B", demand=5, pattern="late")
    )
    builder.pipe("R", "A", diameter=300).pipe("R", "B").pipe("A", "B", diameter=75, length=600)
    network = builder.section("PATTERNS", "early 1 0.1 0.1", "late 0.1 0.1 1").section("TIMES", "Duration 2").done()
    design = Design(closed={"R-B"})
    assert verify(network, design, min_pressure=30, hours=1).valid
    assert [fault.time_s for fault in verify(network, design, min_pressure=30).faults] == [7200]


@pytest.mark.parametrize("duration", [0, 24])
def test_a_tank_may_not_be_starved(duration):
    builder = build().reservoir("R", 46).tank("T").chain("R", "A", "T").chain("T", "B")
    network = builder.section("TIMES", f"Duration {duration}").done()
    assert rules(verify(network, Design(closed={"A-T"}), min_pressure=10)) == {"tanks"}


def test_a_link_that_a_control_reopens_is_not_closed():
    network = ring().section("CONTROLS", "LINK A-B OPEN AT TIME 1").section("TIMES", "Duration 2").done()
    assert "reopens" in verify(network, Design(closed={"A-B"})).faults[0].message


def test_every_open_boundary_needs_a_meter():
    network, districts = ring().done(), {"R": 1, "A": 1, "B": 2}
    assert verify(network, Design(districts=districts, meters={"R-B"}, closed={"A-B"})).valid
    assert verify(network, Design(districts=districts, meters={"R-B"})).faults[0].elements == ("A-B",)


def test_a_district_is_one_piece():
    network = build().reservoir("R").chain("R", "A", "B").done()
    verdict = verify(network, Design(districts={"R": 1, "A": 2, "B": 1}, meters={"R-A", "A-B"}))
    assert "2 pieces" in verdict.faults[0].message


def test_an_unknown_id_is_named():
    with pytest.raises(InputError, match="no link named nowhere"):
        verify(ring().done(), Design(closed={"nowhere"}))
