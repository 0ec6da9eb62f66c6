from random import Random

import numpy as np
import pytest

from sectora import Design, PressureParameters, plan_pressure, verify
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.fire_flow import Hydrants
from sectora.hydraulics.relief import ReliefTrial, find_relief_valves
from tests.grids import grid, node, study
from tests.safeguards.networks import QUIET_MIDNIGHT, broken, faults, ring

LONG_WAY_ROUND = Design(closed=["A-B"])


def with_booster(builder, suction="B", setting=66, demand=0.1):
    """A pump that lifts 20 m at most feeds a hill. The valve returns what the hill does not take."""
    builder.junction("hill", demand=demand).junction("return", demand=0).pipe("return", suction, id="back", length=5)
    builder.section("PUMPS", f"booster {suction} hill HEAD lift").section("CURVES", "lift 10 15")
    return builder.section("VALVES", f"relief hill return 50 PSV {setting} 0")


def test_a_fire_that_leaves_the_valve_open_today_must_not_shut_it():
    network = with_booster(ring(long_way=300)).done()
    (fault,) = faults(network, LONG_WAY_ROUND)
    assert (fault.rule, fault.elements) == ("relief_valves", ("relief",))
    assert fault.message.startswith("A fire at B at 0:00 h shuts relief valve relief")
    assert broken(network, LONG_WAY_ROUND, fire_flow=0) == set()
    assert broken(network, LONG_WAY_ROUND, no_safeguards=True) == set()


def test_the_valve_must_stay_open_without_a_fire_too():
    network = with_booster(ring(demand=10, long_way=300)).done()
    (fault,) = faults(network, LONG_WAY_ROUND, fire_flow=0)
    assert fault.message.startswith("Relief valve relief shuts at 0:00 h")


def test_the_setting_that_the_fault_advises_mends_it():
    (fault,) = faults(with_booster(ring(long_way=300)).done(), LONG_WAY_ROUND)
    for times, rules in ((0.9, {"relief_valves"}), (1.1, set())):
        network = with_booster(ring(long_way=300), setting=66 - times * fault.severity).done()
        assert broken(network, LONG_WAY_ROUND) == rules


def test_the_valves_own_pipe_must_stay_open():
    network = with_booster(ring()).pipe("return", "C", id="spare", status="Closed").done()
    assert "relief_valves" in broken(network, Design(closed=["back"]))


def test_a_fire_that_shuts_the_valve_today_is_not_held_against_a_design():
    network = with_booster(ring(long_way=300), setting=69.5).done()
    assert broken(network, LONG_WAY_ROUND, hydrants=("B",)) == set()


def test_a_valve_that_shuts_at_the_peak_today_is_not_protected_by_night():
    def rules(demand):
        builder = with_booster(ring(demand=demand, pattern="day")).section("PATTERNS", QUIET_MIDNIGHT)
        report = verify(builder.done(), Design(), min_pressure=20, safeguards=True).report
        return {check.rule for check in report.checks}

    assert rules(demand=1) - rules(demand=12) == {"relief_valves"}


@pytest.mark.parametrize(
    "builder",
    [
        with_booster(ring(long_way=300), demand=4),
        with_booster(ring(long_way=300)).tank("T", elevation=63).pipe("hill", "T", diameter=25),
    ],
    ids=["customers", "tank"],
)
def test_a_pump_with_another_outlet_needs_no_relief(builder):
    report = verify(builder.done(), LONG_WAY_ROUND, min_pressure=20, safeguards=True).report
    assert "relief_valves" not in {check.rule for check in report.checks}


def test_the_checklist_gives_the_margin():
    report = verify(with_booster(ring()).done(), Design(closed=["C-B"]), min_pressure=20, safeguards=True).report
    (check,) = (each for each in report.checks if each.rule == "relief_valves")
    assert (check.status, check.links) == ("passed", ["relief"])
    assert check.finding.startswith("The least margin is 3.")  # 50 m and a lift of 20 m, less the setting and a fire


@pytest.mark.parametrize("seed", range(6))
def test_one_fire_at_the_pump_tells_what_every_fire_takes_from_it(seed):
    rng = Random(seed)
    suction = node(rng.randrange(1, 5), rng.randrange(1, 5))
    network = with_booster(grid(5, demand=lambda *_: rng.uniform(0.5, 2)), suction, setting=55).done()
    fires = np.where([name.startswith("J") for name in network.node_ids], 16.0, 0)
    with Engine(network) as engine:
        (valve,) = find_relief_valves(engine, engine.solve())
        spare = ReliefTrial(engine).spare_heads_m(valve, fires, frozenset())
        hydrants, calm = Hydrants(engine), engine.solve()
        falls = [(calm.head_m - hydrants.draw(each, 16).head_m)[valve.suction] for each in np.flatnonzero(fires)]
    assert (spare[valve.inlet] - spare)[fires > 0] == pytest.approx(falls, abs=0.15 * max(falls))


def test_the_search_for_districts_keeps_the_valve_open_and_says_what_that_costs():
    network = with_booster(grid(6, demand=lambda *_: 0.3), node(5, 5), setting=67.5).done()
    guarded = study(network, districts=4)
    published = study(network, districts=4, no_safeguards=True)
    assert broken(network, Design(closed=published.designs[0].closed)) == {"relief_valves"}
    assert guarded.designs[0].closed
    assert not guarded.waived
    assert all(not broken(network, Design(closed=design.closed)) for design in guarded.designs)
    assert "relief valve" in guarded.held_back
    assert any(each.startswith("Relief valve relief must stay open") for each in guarded.warnings)


def test_reducing_valves_leave_the_pump_the_head_that_it_needs():
    network = with_booster(ring(long_way=300), setting=60).done()

    def head_left(**asked):
        parameters = PressureParameters(min_pressure=15, sites="sources", fire_flow=0, **asked)
        return plan_pressure(network, parameters).designs[-1].metrics.min_pressure_m

    assert head_left(no_safeguards=True) < 20
    assert 40 < head_left() < 41
