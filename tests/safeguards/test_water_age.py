"""The limit on the rise of water age."""

import pytest

import sectora
from sectora import Design
from tests.grids import grid, study
from tests.safeguards.networks import broken, faults, ring

LONG_WAY_ROUND = Design(closed=["A-B"])


@pytest.mark.parametrize("duration", [0, 24])
def test_the_rise_is_the_time_that_the_longer_way_takes(duration):
    network = ring().section("TIMES", f"Duration {duration}").done()
    assert broken(network, LONG_WAY_ROUND, fire_flow=0, max_age_rise=4) == set()
    (fault,) = faults(network, LONG_WAY_ROUND, fire_flow=0, max_age_rise=1)
    # 11,781 L of the long pipe at 1 L/s, and 1,767 L of A-C at 2 L/s; before, about half an hour.
    assert (fault.rule, fault.elements) == ("water_age", ("B",))
    assert fault.message.values["rise"] == pytest.approx(3.52 - 0.55, abs=0.25)


@pytest.mark.parametrize("duration", [0, pytest.param(24, marks=pytest.mark.slow)])
def test_the_search_keeps_water_fresh(duration):
    network = grid(6, demand=lambda *_: 0.2).section("TIMES", f"Duration {duration}").done()

    def greatest_rise(result, design):
        return max(filter(None, sectora.Workbench(network, result).water_age(design).change_h), default=0)

    free = study(network, districts=4, no_safeguards=True)
    allowed = greatest_rise(free, free.designs[0]) / 2
    held = study(network, districts=4, no_safeguards=True, max_age_rise=allowed)
    assert held.designs[0].closed
    assert max(greatest_rise(held, design) for design in held.designs) <= allowed + 0.01
