import pytest

import sectora
from sectora import Design, Network, Workbench
from tests.grids import study
from tests.safeguards.networks import QUIET_MIDNIGHT, broken, ring, two_sources

LONG_WAY_ROUND = Design(closed=["A-B"])


def snapshot():
    return ring(demand=5, pattern="day").section("PATTERNS", QUIET_MIDNIGHT).section("TIMES", "Duration 0").done()


def test_a_design_that_holds_at_midnight_fails_in_the_day():
    assert broken(snapshot(), LONG_WAY_ROUND, fire_flow=0) == {"pressure"}
    assert broken(snapshot(), LONG_WAY_ROUND, no_safeguards=True) == set()


def test_verify_keeps_the_published_rules_unless_asked():
    assert sectora.verify(snapshot(), LONG_WAY_ROUND, min_pressure=20, hours=24).valid
    assert not sectora.verify(snapshot(), LONG_WAY_ROUND, min_pressure=20, safeguards=True).valid


def test_a_study_says_that_it_assumed_a_day_and_exports_the_files_own_duration():
    network = snapshot()
    result = study(network, districts=2)
    assert result.judged_hours == 24
    assert "judged on 24 h" in result.warnings[0]
    assert Network.from_bytes(sectora.export_inp(network, result.designs[0])).duration_s == 0
    assert Workbench(network, result).timeline(result.designs[0]).frame("pressure", 0).hours == 25


@pytest.mark.parametrize(
    ("asked", "hours"),
    [
        ({}, 24),
        ({"hours": 48}, 48),
        ({"hours": 0}, 0),
        ({"no_safeguards": True}, 0),
        ({"no_safeguards": True, "hours": 9}, 0),
    ],
)
def test_health_is_judged_on_the_same_period_as_a_study(asked, hours):
    assert sectora.inspect(snapshot(), **asked).hours == hours
    assert study(snapshot(), districts=2, **asked).judged_hours == hours


def test_a_model_in_which_nothing_varies_keeps_its_one_instant():
    assert sectora.inspect(ring().done()).hours == 0


def test_a_control_that_acts_later_in_the_day_lengthens_the_period_too():
    assert sectora.inspect(ring().section("CONTROLS", "LINK A-C CLOSED AT CLOCKTIME 6 PM").done()).hours == 24


def test_a_lengthened_period_does_not_lower_the_default_minimum_pressure():
    dry_by_day = ring(demand=60, pattern="day").section("PATTERNS", QUIET_MIDNIGHT).done()
    found = sectora.inspect(dry_by_day)
    assert found.pressure.low < 5
    assert found.min_pressure_m == 20


def test_the_day_gives_way_when_nothing_holds_through_it_and_the_design_says_so():
    network = two_sources("day").section("PATTERNS", QUIET_MIDNIGHT).done()
    result = study(network, mode="isolated", size_range=(0.9, 1.1), fire_flow=0)
    assert (result.waived, result.judged_hours) == (["whole_day"], 0)
    assert "Run for a whole day, the design fails. The minimum pressure is broken" in result.designs[0].breaks
    with pytest.raises(sectora.NoValidDesignError):
        study(network, mode="isolated", size_range=(0.9, 1.1), fire_flow=0, hours=24)


def test_a_study_stored_before_the_safeguards_keeps_its_rules():
    network = snapshot()
    result = study(network, districts=2, no_safeguards=True, hours=24)
    stored = {name: value for name, value in result.parameters.items() if name != "no_safeguards"}
    bench = Workbench(network, result.model_copy(update={"parameters": stored, "judged_hours": None}))
    assert bench.timeline().frame("pressure", 0).hours == 1
    assert "fire_flow" not in {
        each.rule for each in bench.check(result.designs[0], []).design.checks if each.status != "unchecked"
    }
