import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from tests.builder import build
from tests.grids import grid, sample


def frozen(network):
    engine = Engine(network)
    engine.freeze(simulate(engine, 0).instants[0])
    return engine


def run(network, hours=None):
    with Engine(network) as engine:
        return simulate(engine, hours)


def loop(**pipe_options):
    return build().reservoir("R").chain("R", "A", "B", "C").pipe("A", "C", **pipe_options)


def test_head_loss_follows_hazen_williams():
    network = build().reservoir("R", 60).junction("A", demand=20).pipe("R", "A", length=1000).done()
    loss = 10.667 * 1000 * 0.02**1.852 / (120**1.852 * 0.15**4.871)
    assert run(network).lowest_m[0] == pytest.approx(60 - loss, abs=0.02)


@pytest.mark.parametrize(("units", "per_lps"), [("GPM", 15.85032), ("CFS", 0.03531467), ("CMH", 3.6), ("MLD", 0.0864)])
def test_results_are_si_in_any_units(units, per_lps):
    metre, millimetre = (1 / 0.3048, 1 / 25.4) if units in ("GPM", "CFS") else (1, 1)
    other = build(units).reservoir("R", 60 * metre).junction("A", 5 * metre, 20 * per_lps)
    other.pipe("R", "A", length=1000 * metre, diameter=150 * millimetre)
    metric = build().reservoir("R", 60).junction("A", 5, 20).pipe("R", "A", length=1000)
    found, expected = run(other.done()), run(metric.done())
    assert found.lowest_m[0] == pytest.approx(expected.lowest_m[0], abs=0.01)
    assert found.peak.flow_lps == pytest.approx([20], abs=1e-3)


def test_a_check_valve_pipe_closes_and_is_a_check_valve_again():
    network = build().reservoir("R").chain("R", "A", "B", "C").pipe("A", "C", status="CV").done()
    backwards = build().reservoir("R").chain("R", "A", "B", "C").pipe("C", "A", id="A-C", status="CV").done()
    for each, flows in ((network, True), (backwards, False)):
        link = each.link_index["A-C"]
        with frozen(each) as engine:
            before = engine.solve().flow_lps[link]
            engine.set_closed(frozenset([link]))
            assert engine.solve().flow_lps[link] == 0
            engine.set_closed(frozenset())
            assert engine.solve().flow_lps[link] == before
            assert (before > 0.1) == flows


def test_a_throttle_valve_reopens_at_its_own_setting():
    network = loop().junction("D").pipe("B", "D").section("VALVES", "V A D 50 TCV 40 0").done()
    link = network.link_index["V"]
    with frozen(network) as engine:
        before = engine.solve().flow_lps[link]
        engine.set_closed(frozenset([link]))
        engine.solve()
        engine.set_closed(frozenset())
        assert engine.solve().flow_lps[link] == before


def test_a_constant_power_pump_delivers_its_own_kilowatts():
    builder = build().reservoir("R", 0).junction("A", demand=0).junction("B", demand=30).pipe("A", "B")
    network = builder.section("PUMPS", "P R A POWER 12").done()
    lift = run(network).peak.head_m[network.node_index["A"]]
    assert 9.81 * 0.03 * lift == pytest.approx(12, rel=0.01)


def test_an_island_spoils_nothing_and_counts_as_unsupplied():
    found = run(loop().chain("X", "Y").done())
    assert [found.network.node_ids[node] for node in np.flatnonzero(~found.supplied)] == ["X", "Y"]
    assert found.lowest_m[:3] == pytest.approx(run(loop().done()).lowest_m[:3])


def test_pressure_driven_delivery_follows_the_square_root():
    network = build().reservoir("R", 10).junction("A", demand=1).pipe("R", "A", diameter=500).done()
    with frozen(network) as engine:
        engine.drive_by_pressure(0, 40)
        engine.solve()
        assert engine.delivered_lps()[0] == pytest.approx(0.5, abs=0.01)


def test_an_early_halt_is_noticed():
    network = grid(4).section("OPTIONS", "Trials 1", "Unbalanced Stop").section("TIMES", "Duration 6").done()
    assert run(network).ending == "halted"


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(st.frozensets(st.integers(1, 24), max_size=4), min_size=2, max_size=4))
def test_a_solve_does_not_depend_on_those_before_it(closures):
    network = grid(4).done()
    with frozen(network) as used, frozen(network) as fresh:
        for closed in closures:
            used.set_closed(closed)
            used.set_diameters(dict.fromkeys(closed | {0}, 200.0))
            used.solve()
        used.set_diameters({})
        fresh.set_closed(closures[-1])
        assert used.solve().head_m == pytest.approx(fresh.solve().head_m, rel=1e-9)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(st.frozensets(st.integers(1, 25), max_size=2), min_size=2, max_size=6))
def test_solving_from_the_last_solution_gives_the_same_heads(closures):
    network = grid(4).pipe("J0_0", "J3_3", status="CV").done()
    with frozen(network) as warm, frozen(network) as fresh:
        for closed in closures:
            warm.set_closed(closed)
            fresh.set_closed(closed)
            assert warm.solve_from_last().head_m == pytest.approx(fresh.solve().head_m, abs=0.01, rel=1e-4)


def test_a_frozen_instant_repeats_its_step_of_the_run():
    with Engine(sample("Net3")) as engine:
        found = simulate(engine, 24)
        engine.freeze(found.instants[found.lowest_step])
        engine.freeze(found.instants[found.peak_step])
        assert engine.solve().head_m == pytest.approx(found.peak.head_m, abs=0.02)


def test_a_full_tank_takes_no_water_at_a_frozen_instant():
    network = build().reservoir("R", 60).tank("T", 40.1, 6.3, max_level=6.3).chain("R", "A", "T").done()
    with frozen(network) as engine:
        assert engine.solve().flow_lps[network.link_index["A-T"]] == 0


def test_a_run_agrees_with_wntr(tmp_path):
    import wntr

    network = sample("Net3")
    model = network.to_wntr()
    model.options.time.duration = 24 * 3600
    heads = wntr.sim.EpanetSimulator(model).run_sim(file_prefix=str(tmp_path / "run")).node["head"]
    found = run(network, 24)
    assert found.peak.head_m == pytest.approx(heads.loc[found.peak_time_s, list(network.node_ids)].values, abs=0.02)


def test_a_run_leaves_no_file_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(loop().section("OPTIONS", "Hydraulics Save out.hyd").section("REPORT", "File out.rpt").done())
    assert list(tmp_path.iterdir()) == []
