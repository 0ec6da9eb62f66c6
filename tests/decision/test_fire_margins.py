import pytest

from sectora import Design
from sectora.decision import fire_margins
from tests.decision.towns import bench_for, model_of, second_opinion
from tests.grids import grid
from tests.safeguards.networks import QUIET_MIDNIGHT, ring

LONG_WAY_ROUND = Design(closed=["A-B"])


def by_id(network, values):
    return dict(zip(network.node_ids, values, strict=True))


def test_every_hydrant_has_its_margin_before_and_after(tmp_path):
    network = ring(long_way=700).done()
    bench, design = bench_for(network, LONG_WAY_ROUND, fire_flow=20, fire_pressure=10)
    margins = bench.fire_margins(design)

    assert (margins.flow_lps, margins.residual_m, margins.enforced, margins.hydrants) == (20, 10, True, 3)
    assert (margins.before.passing, margins.after.passing, margins.lost) == (3, 2, ["B"])
    for side, built in ((margins.before, None), (margins.after, design)):
        model = model_of(network, built)
        model.get_node("B").add_demand(0.020, None)
        pressure = second_opinion(model, tmp_path).node["pressure"]["B"].iloc[0]
        assert by_id(network, side.margins_m)["B"] == pytest.approx(pressure - 10, abs=0.05)
        assert by_id(network, side.margins_m)["R"] is None and not any(side.at_least)


@pytest.mark.parametrize("off", [{"no_safeguards": True}, {"no_safeguards": False, "fire_flow": 0}])
def test_a_study_without_fire_flow_shows_the_default_fire(off):
    bench, design = bench_for(ring().done(), LONG_WAY_ROUND, **off)
    margins = bench.fire_margins(design)
    assert (margins.flow_lps, margins.residual_m, margins.enforced, margins.lost) == (16, 14, False, ["B"])
    alone = bench.fire_margins()
    assert (alone.before, alone.after, alone.lost) == (margins.before, None, [])


def test_a_hydrant_that_fails_only_by_night_shows_that_margin():
    builder = ring(pattern="day").section("PATTERNS", QUIET_MIDNIGHT).pipe("A", "B", id="by-day", status="Closed")
    network = builder.section("CONTROLS", "LINK by-day OPEN AT CLOCKTIME 6 AM").section("TIMES", "Duration 24").done()
    bench, design = bench_for(network, LONG_WAY_ROUND)
    margins = bench.fire_margins(design)
    assert (margins.times_s, margins.lost) == ([12 * 3600, 0], ["B"])
    assert by_id(network, margins.after.margins_m)["B"] < 0


def test_beyond_the_budget_the_widest_margins_are_marked_as_lower_bounds(monkeypatch):
    network = grid(4, diameter=150).done()
    bench, _ = bench_for(network, Design())
    exact = bench.fire_margins().before
    monkeypatch.setattr(fire_margins, "_MAX_LINK_FIRES", 5 * len(network.link_ids))
    bounded = bench.fire_margins().before

    assert sum(bounded.at_least) == 16 - 5 and bounded.passing == exact.passing
    for true, shown, is_bound in zip(exact.margins_m, bounded.margins_m, bounded.at_least, strict=True):
        assert 0 <= shown <= true if is_bound else shown == pytest.approx(true, abs=0.02)
