"""Wherever the reduced model answers, it answers as EPANET does."""

from random import Random

import numpy as np
import pytest

from sectora.graph import components
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from sectora.hydraulics.reduced import ReducedModel, Skeleton
from sectora.network import LinkKind, NodeKind
from tests.builder import build
from tests.grids import grid, node, sample

# A second supply, from S at this head, through this row.
SUPPLIES = {
    "pipe": (51, "PIPES", "100 100 120"),
    "pipe with a minor loss": (51, "PIPES", "100 100 120 40"),
    "check valve": (49.5, "PIPES", "100 100 120 0 CV"),
    "reducing valve": (70, "VALVES", "100 PRV 48.5 3"),
    "sustaining valve": (70, "VALVES", "100 PSV 69.9 3"),
    "flow valve": (70, "VALVES", "100 FCV 6 3"),
    "throttle valve": (55, "VALVES", "100 TCV 200 0"),
    "pump of one point": (30, "PUMPS", "HEAD ONE"),
    "pump of three points": (30, "PUMPS", "HEAD THREE SPEED 0.9"),
    "pump of four points": (30, "PUMPS", "HEAD FOUR"),
    "pump of constant power": (30, "PUMPS", "POWER 2"),
}


def streets(supply="pipe"):
    """A grid with a tank, a branching dead end, and a loop of pipes in series."""
    head, section, row = SUPPLIES[supply]
    builder = grid(5).reservoir("S", head).tank("T", 45, 4).junction("A", demand=0).junction("B", demand=0)
    builder.chain("S", "A").section(section, f"X A B {row}").chain("B", node(4, 4)).chain(node(0, 4), "T", diameter=80)
    builder.chain(node(2, 0), "stem", "twig").chain("stem", "leaf").chain(node(4, 0), "c1", "c2", "c3", node(4, 2))
    builder.section("CURVES", "ONE 10 20", "THREE 0 35", "THREE 10 26", "THREE 20 5")
    builder.section("CURVES", "FOUR 0 30", "FOUR 6 26", "FOUR 14 15", "FOUR 20 2")
    return builder.section("OPTIONS", "Accuracy 0.00001", "Trials 200")


def reduced(engine):
    engine.freeze(simulate(engine, 0).instants[0])
    return ReducedModel.of(Skeleton(engine.network), engine, engine.solve())


def closures(network, rng, count):
    """Sets of up to six pipes, which cut nothing off from the first reservoir."""
    pipes = np.flatnonzero((network.link_kind == LinkKind.PIPE) & ~network.controlled).tolist()
    whole = components(len(network.node_ids), network.ends[~network.starts_closed]).max()
    while count:
        closed = rng.sample(pipes, rng.randint(1, 6))
        is_open = ~network.starts_closed
        is_open[closed] = False
        if components(len(network.node_ids), network.ends[is_open]).max() == whole:
            count -= 1
            yield frozenset(closed)


def share_answered(network, count=30, within_m=0.02):
    answered = 0
    with Engine(network) as engine:
        model = reduced(engine)
        for closed in closures(network, Random(1), count):
            engine.set_closed(closed)
            if ours := model.solve(closed):
                theirs = engine.solve()
                assert ours.head_m == pytest.approx(theirs.head_m, abs=within_m), closed
                assert ours.outflow_lps == pytest.approx(theirs.outflow_lps, rel=0.01, abs=0.1), closed
                answered += 1
    return answered / count


@pytest.mark.parametrize("supply", SUPPLIES)
def test_heads_and_supplies_are_epanets_with_any_pipes_closed(supply):
    assert share_answered(streets(supply).done()) > 0.5


def test_a_real_network_in_other_units():
    assert share_answered(sample("ky4"), 10) > 0.5


def test_only_the_places_where_loops_branch_are_left():
    builder = (
        build().reservoir("R").chain("R", "a", "b", "c", "d", "a").chain("b", "stem", "twig").chain("stem", "leaf")
    )
    network = builder.done()
    skeleton = Skeleton(network)
    assert {network.node_ids[hub] for hub in skeleton.hubs} == {"R", "a"}
    assert {network.link_ids[link] for link in skeleton.twigs} == {"b-stem", "stem-twig", "stem-leaf"}


def test_it_declines_when_a_valve_would_open_and_learns_the_new_state_from_epanet():
    builder = build().reservoir("R", 50).reservoir("S", 45).chain("R", "a", "b").chain("a", "c", "b")
    network = builder.pipe("S", "b", status="CV").done()
    closed = frozenset([network.link_index["R-a"]])
    with Engine(network) as engine:
        model = reduced(engine)
        assert model.solve(closed) is None
        engine.set_closed(closed)
        theirs = engine.solve()
        switched = model.switched(engine, theirs, closed)
    is_junction = network.node_kind == NodeKind.JUNCTION
    assert (switched.solve(closed).head_m[is_junction] < 45).all()
    assert switched.solve(frozenset()) is None


def test_it_declines_to_cut_off_a_dead_end():
    network = streets().done()
    with Engine(network) as engine:
        assert reduced(engine).solve(frozenset([network.link_index["stem-leaf"]])) is None


@pytest.mark.parametrize("section", [("EMITTERS", "leaf 0.1"), ("OPTIONS", "Demand Model PDA")])
def test_there_is_none_where_demand_follows_pressure(section):
    with Engine(streets().section(*section).done()) as engine:
        assert reduced(engine) is None
