"""A frozen instant equals the run's own step, however the links came to be set."""

from random import Random

import pytest

from sectora.design.capacity import find_capacity
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.fire_flow import Hydrants
from sectora.hydraulics.period import simulate
from sectora.network import Network
from tests.builder import build

HOURS = 8
# By kind: its section, the end of its row, and the settings that it may be given.
DEVICES = {
    "PRV": ("VALVES", "100 PRV {} 3", (0, 45, 62)),
    "PSV": ("VALVES", "100 PSV {} 3", (0, 40, 68)),
    "PBV": ("VALVES", "100 PBV {} 3", (0, 5, 12)),
    "FCV": ("VALVES", "100 FCV {} 3", (0, 4, 9)),
    "TCV": ("VALVES", "100 TCV {} 30", (0, 20, 400)),
    "PCV": ("VALVES", "100 PCV {} 3", (0, 10, 100)),
    "GPV": ("VALVES", "100 GPV LOSS 0", ()),
    "pump": ("PUMPS", "HEAD LIFT", (0, 0.7, 1.2)),
    "pump with a pattern": ("PUMPS", "HEAD LIFT PATTERN SPEED", (0, 0.7, 1.2)),
    "pump of constant power": ("PUMPS", "POWER 2", (0, 0.7, 1.2)),
    "pipe": ("PIPES", "100 100 120", ()),
}
# After a control on a junction's pressure, EPANET's own run keeps a PCV's old loss, and such a pump at no flow.
MISRUN_BY_PRESSURE_CONTROLS = "PCV", "pump of constant power"


def town():
    """Fed from R, and from the higher S through whatever joins A to B."""
    builder = build().reservoir("R", 50).reservoir("S", 70).tank("T", 46, 3, diameter=6)
    builder.junction("A", demand=0).junction("B", demand=0).junction("C", demand=12, pattern="DAY")
    builder.chain("S", "A", length=200).chain("B", "C", length=300).chain("R", "C", "T", length=600)
    builder.section("PATTERNS", "DAY 0.3 1 2 1.5 0.5 2.5", "SPEED 1 0.8 0 1.1")
    builder.section("CURVES", "LIFT 10 8", "LOSS 0 0", "LOSS 30 20")
    return builder.section("TIMES", f"Duration {HOURS}").section("OPTIONS", "Accuracy 0.00001", "Trials 200")


def controlled_at_random(kind, rng):
    section, row, settings = DEVICES[kind]
    builder = town().section(section, "X A B " + row.format(rng.choice(settings or [0])))
    values = ["OPEN", "CLOSED", *settings, *settings[:1]]
    if rng.random() < 0.4:
        builder.section("STATUS", f"X {rng.choice(values)}")
    for number, hour in enumerate(rng.sample(range(1, HOURS), 3)):
        value, other = rng.choices(values, k=2)
        action, otherwise = (
            f"LINK X {'STATUS' if isinstance(each, str) else 'SETTING'} IS {each}" for each in (value, other)
        )
        rule = [f"RULE {number}", f"IF SYSTEM TIME = {hour}", f"THEN {action}"]
        ways = [
            ("CONTROLS", f"LINK X {value} AT TIME {hour}"),
            ("CONTROLS", f"LINK X {value} AT CLOCKTIME {hour}:30 AM"),
            ("CONTROLS", f"LINK X {value} IF NODE T ABOVE {3 + hour / 4}"),
            ("RULES", *rule),
            ("RULES", rule[0], f"IF SYSTEM TIME > {hour}", rule[2], f"ELSE {otherwise}"),
        ]
        if kind not in MISRUN_BY_PRESSURE_CONTROLS:
            ways.append(("CONTROLS", f"LINK X {value} IF NODE C BELOW 47.{hour}"))
        builder.section(*rng.choice(ways))
    return builder


def assert_frozen_equals_run(network, hours=None, within_m=0.02, wanted=lambda time_s: True):
    heads = {}
    with Engine(network) as engine:
        run = simulate(engine, hours, max_steps=200, watch=lambda time_s, state: heads.update({time_s: state.head_m}))
    instants = [
        instant for instant in run.instants[: len(run.instants) - run.unbalanced_steps] if wanted(instant.time_s)
    ]
    assert instants
    with Engine(network) as engine:
        for instant in Random(0).sample(instants, len(instants)):
            engine.freeze(instant)
            assert engine.solve().head_m == pytest.approx(heads[instant.time_s], abs=within_m), instant


@pytest.mark.parametrize("kind", DEVICES)
def test_a_frozen_instant_equals_the_runs_own_step(kind):
    for seed in range(12):
        assert_frozen_equals_run(controlled_at_random(kind, Random(f"{kind} {seed}")).done())


@pytest.mark.parametrize("kind", ["PRV", "FCV", "TCV", "PCV"])
def test_a_valve_that_the_file_sets_to_zero_is_so_again_after_a_closure(kind):
    network = town().section("VALVES", "X A B " + DEVICES[kind][1].format(0)).done()
    with Engine(network) as engine:
        engine.freeze(simulate(engine, 0).instants[0])
        before = engine.solve().head_m
        engine.set_closed(frozenset([network.link_index["X"]]))
        engine.set_closed(frozenset())
        assert engine.solve().head_m == pytest.approx(before)


def test_a_valve_set_to_zero_gives_no_capacity_and_feeds_no_fire():
    def limits(setting):
        network = town().section("VALVES", "X A B 100 FCV 9").section("CONTROLS", f"LINK X {setting} AT TIME 1").done()
        with Engine(network) as engine:
            engine.freeze(simulate(engine).instant_near(2 * 3600))
            fire = Hydrants(engine).draw(network.node_index["C"], 40)
        return find_capacity(network, min_pressure=20).flow_lps, *fire.head_m

    assert limits(0) == pytest.approx(limits(0.0001), abs=0.01)


@pytest.mark.slow
def test_a_city_whose_controls_set_valves_to_zero(shared):
    network = Network.read(shared / "networks" / "bwsn2.inp")
    assert_frozen_equals_run(network, 26, within_m=0.1, wanted=lambda time_s: time_s == 26 * 3600)
