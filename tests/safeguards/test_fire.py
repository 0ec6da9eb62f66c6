from random import Random

import numpy as np
import pytest

from sectora import Design, InputError, NoValidDesignError, PressureParameters
from sectora.design.baseline import Baseline
from sectora.design.rules import Criteria
from sectora.design.rules.fire import FireFlow
from sectora.design.rules.hydrants import FireSolver
from sectora.hydraulics.engine import Engine
from sectora.study.leak_calibration import with_leakage
from tests.builder import build
from tests.grids import grid, sample, study
from tests.safeguards.networks import QUIET_MIDNIGHT, broken, faults, ring, two_sources

LONG_WAY_ROUND = Design(closed=["A-B"])


def test_a_hydrant_that_passes_today_must_still_pass():
    (fault,) = faults(ring().done(), LONG_WAY_ROUND)
    assert (fault.rule, fault.elements) == ("fire_flow", ("B",))
    assert broken(ring().done(), LONG_WAY_ROUND, no_safeguards=True) == set()


@pytest.mark.parametrize(
    ("long_way", "asked", "holds"),
    [
        (1500, {"fire_flow": 0}, True),
        (1500, {"fire_flow": 5}, True),
        (1500, {"hydrants": ("A", "C")}, True),
        (1500, {"fire_flow": 16, "no_safeguards": True}, False),
        (300, {}, True),
        (300, {"fire_pressure": 40}, False),
        (300, {"fire_flows": {"B": 40}}, False),
        (300, {"fire_flow": 0, "fire_flows": {"B": 40}}, False),
        (300, {"fire_flows": {"B": 900}}, True),  # B cannot give that today
    ],
)
def test_the_fire_is_the_users(long_way, asked, holds):
    assert (broken(ring(long_way=long_way).done(), LONG_WAY_ROUND, **asked) == set()) == holds


def test_a_fire_must_not_take_all_pressure_from_a_customer_elsewhere():
    network = ring(long_way=300).junction("hill", elevation=42, demand=0.1).pipe("B", "hill", diameter=50).done()
    assert broken(network, LONG_WAY_ROUND, min_pressure=5) == {"fire_flow"}


def test_a_hydrant_is_held_to_its_fire_by_night_too():
    """The feed that would replace A-B is shut at night."""
    builder = ring(pattern="day").section("PATTERNS", QUIET_MIDNIGHT).pipe("A", "B", id="by-day", status="Closed")
    network = builder.section("CONTROLS", "LINK by-day OPEN AT CLOCKTIME 6 AM").done()
    assert [(fault.rule, fault.time_s) for fault in faults(network, LONG_WAY_ROUND)] == [("fire_flow", 0)]


def test_a_control_that_a_fire_trips_counts():
    builder = ring().pipe("A", "B", id="standby", status="Closed")
    assert broken(builder.done(), LONG_WAY_ROUND) == {"fire_flow"}
    assert broken(builder.section("CONTROLS", "LINK standby OPEN IF NODE B BELOW 20").done(), LONG_WAY_ROUND) == set()


@pytest.mark.slow
def test_fires_are_tried_with_the_constant_power_pumps_that_run_in_a_leaking_model():
    network = with_leakage(sample("ky10"), PressureParameters(leak_share=0.2)).network
    baseline = Baseline(network, Criteria())
    pump = network.link_index["~@Pump-11"]
    with Engine(network) as engine:
        FireSolver(engine, FireFlow(baseline).fires[-1])
        calm = engine.solve()
    assert baseline.run.night.flow_lps[pump] > 10
    assert calm.flow_lps[pump] == pytest.approx(baseline.run.night.flow_lps[pump], abs=0.01)


def test_a_hydrant_must_be_a_junction_of_the_network():
    with pytest.raises(InputError, match="no junction named X"):
        study(ring().done(), hydrants=("X",))
    with pytest.raises(InputError, match="unlike R"):
        study(ring().done(), fire_flows={"R": 20})


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_never_promises_more_than_epanet_gives(seed):
    rng = Random(seed)
    formula, roughness = rng.choice([("H-W", 110), ("D-W", 0.5), ("C-M", 0.012)])
    builder = build().reservoir("R", 70).tank("T", elevation=55).section("OPTIONS", f"Headloss {formula}")
    names = [f"J{number}" for number in range(14)]
    for name in names:
        builder.junction(name, elevation=rng.uniform(0, 25), demand=rng.uniform(0, 3))
    upper, lower = names[:8], names[8:]
    pairs = [
        ("R", "J0"),
        ("T", "J7"),
        *(rng.sample(upper, 2) for _ in range(4)),
        *(rng.sample(lower, 2) for _ in range(2)),
    ]
    pairs += [(zone[at], rng.choice(zone[:at])) for zone in (upper, lower) for at in range(1, len(zone))]
    for number, (a, b) in enumerate(pairs):
        size = f"{rng.uniform(30, 400)} {rng.choice([100, 150, 200])}"
        builder.section("PIPES", f"P{number} {a} {b} {size} {roughness} {rng.choice([0, 8])}")
    network = builder.section("VALVES", "V1 J2 J8 150 PRV 30 2", f"V2 J5 J11 150 PRV {rng.uniform(15, 40)} 0").done()
    (fires,) = FireFlow(Baseline(network, Criteria())).fires

    with Engine(network) as engine:
        solver, hydrants = FireSolver(engine, fires), np.flatnonzero(fires.flow_lps)
        least = solver.least_margins_m()
        assert np.isfinite(least[hydrants]).all()
        margins = np.array([solver.margin_m(hydrant, least) for hydrant in hydrants])

    assert (least[hydrants] <= margins + 0.01).all(), "the bounds only rise, so this holds for the first ones too"


def test_the_search_keeps_fire_flow_and_says_what_that_costs():
    network = grid(6, diameter=100, demand=lambda *_: 0.3).done()

    guarded = study(network, districts=4, fire_flow=24)
    published = study(network, districts=4, no_safeguards=True)
    assert all(not broken(network, Design(closed=design.closed), fire_flow=24) for design in guarded.designs)
    assert broken(network, Design(closed=published.designs[0].closed), fire_flow=24) == {"fire_flow"}
    assert guarded.designs[0].closed
    assert guarded.held_back.startswith("A safeguard stops the search")
    assert "Fire flow is lost" in guarded.held_back
    assert published.held_back is None


def test_default_fire_flow_gives_way_to_isolated_districts_and_marks_them():
    result = study(two_sources().done(), mode="isolated")
    assert result.waived == ["fire_flow"]
    assert "gave way" in result.warnings[0]
    assert all(design.breaks.startswith("Fire flow is lost") for design in result.designs)
    assert {each.rule for each in result.designs[0].checks if each.status == "broken"} == {"fire_flow"}


def test_fire_flow_that_was_asked_for_never_gives_way():
    with pytest.raises(NoValidDesignError, match="Fire flow is lost"):
        study(two_sources().done(), mode="isolated", fire_flow=16)
