"""Dead ends, and supply by turns."""

import pytest

from sectora import InputError, NoValidDesignError, PressureParameters
from sectora.study.leak_calibration import with_leakage
from tests.builder import build
from tests.pressure.networks import safe_study


def street():
    builder = build().reservoir("R", 100).junction("A", 50, 5).junction("B", 45, 5)
    return builder.pipe("R", "A", length=500, diameter=200).pipe("A", "B", length=500, diameter=150)


STUBS = {
    "bare": lambda builder: builder,
    "closed valve": lambda builder: builder.section("VALVES", "V S B 150 TCV 0").section("STATUS", "V Closed"),
    "valve to nothing": lambda builder: builder.junction("Cap", 0, 0).section("VALVES", "V S Cap 150 TCV 0"),
}


@pytest.mark.parametrize("end", STUBS)
def test_no_valve_is_bought_for_a_dead_end(end):
    network = STUBS[end](street().junction("S", 0, 0).pipe("A", "S", length=500, diameter=150)).done()
    assert "A-S" not in {valve.pipe for design in safe_study(network, max_valves=3).designs for valve in design.prvs}
    with pytest.raises(InputError, match="A-S cannot take a valve: no customer or pipe lies beyond its end, S"):
        safe_study(network, pipes=["A-S"])


def test_a_pipe_beyond_is_worth_a_valve_though_nobody_lives_there():
    builder = street().junction("S", 0, 0).junction("Far", 0, 0).pipe("A", "S").pipe("S", "Far", length=2000)
    assert "A-S" in {valve.pipe for valve in safe_study(builder.done()).designs[-1].prvs}


def by_turns(builder, *controls):
    builder.section("OPTIONS", "Demand Model PDA", "Required Pressure 15").section("TIMES", "Duration 23")
    return builder.section("CONTROLS", *controls).done()


def test_supply_by_turns_is_refused_with_its_cause_and_the_hours_that_it_names_can_be_studied():
    network = by_turns(street(), "LINK R-A CLOSED AT TIME 18")
    with pytest.raises(InputError, match=r"At 18:00 h the supply to 2 junctions .* shut off, at R-A.*hours to 17"):
        safe_study(network)
    result = safe_study(network, hours=17)
    assert result.pressure.leak_share == pytest.approx(0.2, abs=0.001) and result.designs[0].metrics.leakage_saved > 0.2


def test_a_supply_that_starts_off_is_told_so():
    network = by_turns(street(), "LINK R-A CLOSED AT TIME 0", "LINK R-A OPEN AT TIME 6")
    with pytest.raises(InputError, match=r"At 0:00 h the supply.*so that it starts with them"):
        safe_study(network)


def test_a_source_that_is_turned_off_by_its_head_pattern_is_named():
    builder = build().section("RESERVOIRS", "R 100 turns").section("PATTERNS", "turns " + "1 " * 12 + "0.1 " * 12)
    network = by_turns(builder.junction("A", 50, 5).junction("B", 45, 5).pipe("R", "A").pipe("A", "B"))
    with pytest.raises(InputError, match=r"At 12:00 h, the head of R falls too low.*hours to 11"):
        safe_study(network)


def test_a_part_that_is_supplied_by_turns_is_named():
    network = by_turns(street(), "LINK A-B CLOSED AT TIME 18")
    warnings = with_leakage(network, PressureParameters(leak_share=0.2)).warnings
    assert any("supplied by turns" in each and "at A-B" in each for each in warnings)
    with pytest.raises(NoValidDesignError, match=r"supply is off.*at A-B.*hours to 17"):
        safe_study(network, fire_flow=0)
