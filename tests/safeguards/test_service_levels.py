"""Delivered demand, pressures of chosen junctions, the honest objective, and the checklist."""

import pytest

import sectora
from sectora import Design
from sectora.study import merge
from tests.builder import build
from tests.grids import grid, study
from tests.safeguards.networks import broken, ring, two_sources

LONG_WAY_ROUND = Design(closed=["A-B"])


def pressure_driven(builder, required):
    return builder.section("OPTIONS", "Demand Model PDA", "Minimum Pressure 0", f"Required Pressure {required}").done()


@pytest.mark.parametrize("required", [45, 60])
def test_customers_of_a_pressure_driven_model_keep_their_water(required):
    network = pressure_driven(ring(demand=8), required)
    assert broken(network, LONG_WAY_ROUND, fire_flow=0) == {"delivery"}
    assert broken(network, LONG_WAY_ROUND, no_safeguards=True) == set()


def test_the_search_keeps_delivered_demand():
    builder = grid(6, demand=lambda *_: 1.5)
    network = pressure_driven(builder, sectora.inspect(builder.done()).pressure.low - 0.3)
    published = study(network, districts=4, no_safeguards=True)
    guarded = study(network, districts=4, fire_flow=0)
    assert broken(network, Design(closed=published.designs[0].closed), fire_flow=0) == {"delivery"}
    assert guarded.designs[0].closed
    assert not guarded.waived


def test_a_chosen_junction_keeps_its_own_pressure():
    network = ring(demand=5).done()
    assert broken(network, LONG_WAY_ROUND, fire_flow=0) == set()
    assert broken(network, LONG_WAY_ROUND, fire_flow=0, junction_pressures={"B": 45}) == {"junction_pressure"}


def test_the_search_keeps_a_hospitals_pressure():
    network, hospital = grid(6).done(), "J5_5"
    at = network.node_index[hospital]
    free = study(network, districts=4, no_safeguards=True)
    asked = (free.original.pressures.lowest_m[at] + free.designs[0].pressures.lowest_m[at]) / 2
    held = study(network, districts=4, no_safeguards=True, junction_pressures={hospital: asked})
    assert held.designs[0].closed
    assert min(design.pressures.lowest_m[at] for design in held.designs) >= asked - 1e-3
    assert free.designs[0].pressures.lowest_m[at] < asked


@pytest.mark.parametrize("duration", [0, 6])
def test_starving_a_tank_raises_todinis_index_and_not_the_guarded_one(duration):
    builder = build().reservoir("R", 60).tank("T", elevation=40, diameter=40).junction("A", demand=10)
    builder.pipe("R", "A", length=1000).pipe("A", "T", id="main", length=900).pipe("A", "T", id="twin", length=900)
    network = builder.section("TIMES", f"Duration {duration}").done()
    before, after = (sectora.verify(network, Design(closed=closed)).report.metrics for closed in ([], ["twin"]))
    assert after.resilience > before.resilience
    assert after.guarded_resilience_loss > before.guarded_resilience_loss == pytest.approx(before.resilience_loss)


def test_starving_a_customer_does_not_improve_the_guarded_index():
    network = pressure_driven(ring(demand=30), 50)
    before, after = (
        sectora.verify(network, design, min_pressure=0).report.metrics for design in (Design(), LONG_WAY_ROUND)
    )
    assert after.guarded_resilience_loss > before.guarded_resilience_loss


def test_the_front_is_ranked_by_the_guarded_index_unless_the_safeguards_are_off():
    network = ring().done()
    assert study(network, districts=2).objectives[-1].metric == "guarded_resilience_loss"
    assert study(network, districts=2, no_safeguards=True).objectives[-1].metric == "resilience_loss"


def test_the_checklist_gives_each_margin_and_its_place_and_what_was_not_checked():
    report = sectora.verify(ring(long_way=300).done(), LONG_WAY_ROUND, min_pressure=20, safeguards=True).report
    checks = {each.rule: each for each in report.checks}
    assert (checks["pressure"].status, checks["pressure"].nodes) == ("passed", ["B"])
    assert checks["pressure"].finding.values["margin"] == pytest.approx(report.metrics.min_pressure_m - 20)
    assert (checks["fire_flow"].status, checks["fire_flow"].nodes) == ("passed", ["B"])
    assert checks["whole_day"].status == "unchecked"
    assert "tanks" not in checks


def test_each_closed_valve_leaves_two_dead_ends():
    report = sectora.verify(ring(long_way=300).done(), Design(closed=["C-B"])).report
    assert [(end.node, end.length_m) for end in report.dead_ends] == [("C", 150 + 100), ("B", 150 + 100)]


def test_a_chain_that_kept_a_safeguard_outranks_one_that_gave_it_up():
    marked = study(two_sources().done(), mode="isolated")
    safe = study(two_sources().done(), districts=2)
    assert merge([marked, safe]).designs == safe.designs
    assert merge([safe.model_copy(update={"designs": []}), marked]).waived == ["fire_flow"]
