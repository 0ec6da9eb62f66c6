import pytest

from sectora import InputError, inspect
from tests.builder import build
from tests.grids import grid, study


def issues(network, **terms):
    return {issue.code: issue.nodes for issue in inspect(network, **terms).issues}


def chattering():
    """A tank the size of a bucket, with an inlet that shuts and opens within a few centimetres."""
    builder = build().reservoir("R", 80).tank("T", diameter=0.3).chain("R", "A", "T").chain("T", "B", "C", "D")
    builder.section("CONTROLS", "LINK A-T CLOSED IF NODE T ABOVE 3.1", "LINK A-T OPEN IF NODE T BELOW 3")
    return builder.section("TIMES", "Duration 400").done()


def test_a_healthy_network_has_nothing_to_report():
    assert issues(grid(3).done()) == {}


def test_low_negative_and_unsupplied_junctions_are_named():
    builder = build().reservoir("R", 30).junction("low", 20).junction("dry", 35).chain("R", "A", "low", "dry")
    found = issues(builder.chain("X", "Y").done(), min_pressure=20)
    assert found == {"low_pressure": ["dry", "low"], "negative_pressure": ["dry"], "unsupplied": ["X", "Y"]}


def test_a_tank_that_empties_is_named():
    builder = build().reservoir("R", 30).tank("T", diameter=2).chain("R", "A", "T")
    assert issues(builder.section("TIMES", "Duration 24").done())["tank_empties"] == ["T"]


@pytest.mark.slow
def test_chatter_is_cut_short_and_a_study_says_what_to_do():
    assert set(issues(chattering())["chatters"]) == {"A", "T"}
    with pytest.raises(InputError, match=r"A-T opening and closing.*set hours to"):
        study(chattering())
