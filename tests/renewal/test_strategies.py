"""Each strategy does what its method says."""

import math
from itertools import pairwise, product

import numpy as np
import pytest

from sectora import Design, Network, NoValidDesignError, RenewalParameters, export_inp, plan_renewal, verify
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from sectora.renewal.pipe_catalogue import SIZES_MM
from tests.builder import build
from tests.grids import grid


def plan(network, **parameters):
    return plan_renewal(network, RenewalParameters(**{"min_pressure": 20, **parameters}))


def hillside(size=3, **options):
    return grid(
        size,
        elevation=lambda row, column: 2 * row + column,
        demand=lambda row, column: 3 + (row * 5 + column * 3) % 4,
        **{"diameter": 100, **options},
    )


def chosen(result):
    return [[(pipe.pipe, pipe.to_mm) for pipe in step.pipes] for step in result.renewal.steps[1:]]


def rewritten(text, sizes):
    """The text with these pipes renewed, by plain editing."""
    rows = [line.split() for line in text.splitlines()]
    rows = [[*row[:4], str(sizes[row[0]]), "150", *row[6:]] if row and row[0] in sizes else row for row in rows]
    return Network.from_bytes("\n".join(map(" ".join, rows)).encode())


def exhaustive(text, weight, normalise, steps):
    """Torres's method as a plain loop: a new file and a new EPANET run for every pipe at every step."""
    network, sizes, picks = rewritten(text, {}), {}, []
    for _ in range(steps):
        trials = {}
        for pipe, own in zip(network.link_ids, network.diameter_mm, strict=True):
            size = next(each for each in SIZES_MM if each > sizes.get(pipe, own))
            metrics = verify(rewritten(text, {**sizes, pipe: size}), Design(), min_pressure=20).report.metrics
            trials[pipe, size] = metrics.resilience, metrics.pressure_uniformity
        figures = np.array(list(trials.values()))
        if normalise:
            figures = (figures - figures.min(axis=0)) / np.ptp(figures, axis=0)
        sums = [
            math.expm1(350 * weight) * math.exp(350 * i) + math.expm1(350 * (1 - weight)) * math.exp(350 * cu)
            for i, cu in figures
        ]
        picks.append(list(trials)[int(np.argmax(sums))])
        sizes.update(picks[-1:])
    return picks


@pytest.mark.parametrize(("weight", "normalise"), [(1, True), (0.45, True), (0.45, False)])
def test_gain_picks_the_pipes_of_a_plain_exhaustive_loop(weight, normalise):
    town = hillside()
    result = plan(town.done(), strategy="gain", steps=4, resilience_weight=weight, raw_scores=not normalise)
    assert chosen(result) == [[pick] for pick in exhaustive(town.text(), weight, normalise, 4)]


def test_gain_on_a_large_network_screens_to_the_same_pipes(monkeypatch):
    network = hillside(6, diameter=150).done()
    everything = plan(network, strategy="gain", steps=3)
    monkeypatch.setattr("sectora.renewal.gain._MAX_PIPES_TRIED", {"standard": 10})
    monkeypatch.setattr("sectora.renewal.gain._BEST_KEPT", 4)
    screened = plan(network, strategy="gain", steps=3)
    assert chosen(screened) == chosen(everything)
    assert screened.renewal.solves < everything.renewal.solves / 3
    assert "only the pipes that look best" in screened.warnings[-1]


def test_value_renews_a_run_in_series_where_one_pipe_alone_gains_nothing():
    town = build().reservoir("R").junction("A", demand=60).pipe("R", "A", length=3000, diameter=200)
    for name in "XYZ":
        town.junction(name, demand=0)
    network = town.chain("R", "X", "Y", "Z", "A", length=200, diameter=25).done()
    (step,) = chosen(plan(network, steps=1, resilience_weight=1))
    assert {pipe for pipe, _ in step} == {"R-X", "X-Y", "Y-Z", "Z-A"}
    assert min(size for _, size in step) >= 100


def test_value_spends_the_budget_in_many_steps_and_beats_gain_for_the_money():
    network = hillside(5, diameter=125).done()
    by_gain = plan(network, strategy="gain", steps=10, resilience_weight=1).renewal.steps[-1]
    result = plan(network, budget=by_gain.cost, resilience_weight=1)
    steps = result.renewal.steps
    assert 0.97 * by_gain.cost < steps[-1].cost <= by_gain.cost
    assert steps[-1].resilience > by_gain.resilience
    assert len(steps) > 8
    assert all(a.cost < b.cost and a.resilience < b.resilience for a, b in pairwise(steps))
    assert [step.design for step in steps[1:]] == [design.key for design in result.designs]


def test_a_pipe_upsized_twice_is_paid_for_once():
    network = build().reservoir("R").junction("A", demand=20).pipe("R", "A", length=500, diameter=100).done()
    steps = plan(network, strategy="gain", steps=2).renewal.steps
    assert [(pipe.from_mm, pipe.to_mm) for step in steps for pipe in step.pipes] == [(100, 150), (150, 200)]
    assert steps[-1].cost == pytest.approx(0.6306 * 500 * 200**0.8946)
    assert sum(pipe.cost for step in steps for pipe in step.pipes) == pytest.approx(steps[-1].cost)


def test_lowered_sources_leave_the_worst_hour_just_the_minimum_and_cut_leakage():
    town = hillside(head=70).section("PATTERNS", "1 0.5 1.2 0.8").section("TIMES", "Duration 2")
    network = town.done()
    result = plan(
        network, strategy="gain", steps=3, lower_sources=True, leak_share=0.15, water_price=2, fire_flow=0, hours=2
    )
    steps = result.renewal.steps
    assert [step.min_pressure_m for step in steps] == pytest.approx([20.003] * 4, abs=0.003)
    assert all(0 < a.source_drop_m < b.source_drop_m for a, b in pairwise(steps))
    saved = (result.original.metrics.leakage_m3_per_day - steps[-1].leakage_m3_per_day) * 365 * 2
    assert steps[-1].payback_years == pytest.approx(steps[-1].cost / saved)
    with Engine(Network.from_bytes(export_inp(network, result.designs[-1]))) as engine:
        run = simulate(engine)
    assert run.mean_head_m[-1] == pytest.approx(70 - steps[-1].source_drop_m)
    assert run.leakage_m3_per_day == pytest.approx(steps[-1].leakage_m3_per_day)


def test_each_weight_compared_is_that_weights_own_programme():
    network = hillside(4, diameter=125).done()
    weights = plan(network, strategy="gain", steps=3, compare_weights=(1, 0)).renewal.weights
    assert [each.resilience_weight for each in weights] == [0, 0.5, 1]
    alone = plan(network, strategy="gain", steps=3, resilience_weight=0).renewal.steps
    assert weights[0].steps == [step.model_copy(update={"design": None}) for step in alone]


@pytest.mark.parametrize("strategy", ["value", "gain"])
def test_a_pipe_that_would_stop_a_tank_filling_is_passed_over(strategy):
    town = build().reservoir("R", 60).tank("T", elevation=52).junction("A", demand=0).junction("B", demand=30)
    town.pipe("R", "A", length=1000, diameter=150).pipe("A", "T").pipe("A", "B", length=50, diameter=50)
    network = town.pipe("R", "B", length=3000).junction("C", demand=9).pipe("R", "C", diameter=100).done()
    asked = {"steps": 6, "resilience_weight": 1, "leave_alone": ("R-A", "R-B"), "min_pressure": 5}
    result = plan(network, strategy=strategy, no_safeguards=True, **asked)
    assert "Water no longer flows into 1 tank" in " ".join(result.warnings)
    for design in result.designs:
        with Engine(Network.from_bytes(export_inp(network, design))) as engine:
            assert simulate(engine).peak.outflow_lps[network.node_index["T"]] > 0


def test_a_fast_pipe_takes_the_mean_of_its_neighbours_rounded_up():
    town = build().reservoir("R", 90).junction("A", demand=0).junction("B", demand=0).junction("C", demand=25)
    town.junction("D", demand=14).junction("E", demand=0).junction("F", demand=15)
    town.pipe("A", "R", diameter=400).pipe("B", "A", diameter=150).pipe("B", "C", diameter=250)
    network = town.pipe("B", "D", diameter=100).pipe("A", "E", diameter=300).pipe("E", "F", diameter=100).done()
    result = plan(network, strategy="velocity")
    assert chosen(result) == [[("B-A", 250)], [("E-F", 200), ("B-D", 150)]]
    velocity = result.renewal.velocity
    assert [(row.threshold_m_per_s, row.pipes) for row in velocity.thresholds] == [(3, 0), (2.5, 0), (2, 1), (1.5, 3)]
    over = velocity.bins_m_per_s.index(1.5)
    assert (sum(velocity.before[over:]), sum(velocity.thresholds[-1].histogram[over:])) == (3, 0)
    assert velocity.thresholds[-1].pressure_change.greatest_m > 3


def test_repair_finds_the_cheapest_upsizing_and_names_what_it_cannot_lift():
    town = build().reservoir("R", 50).junction("A", demand=9).junction("B", demand=7).junction("C", 5, demand=6)
    town.junction("Top", 35, demand=0.1).pipe("R", "Top").section("PATTERNS", "1 0.6 1").section("TIMES", "Duration 1")
    lengths = {"R-A": 700, "A-B": 400, "B-C": 900}
    for pipe, length in lengths.items():
        town.pipe(*pipe.split("-"), length=length, diameter=100)
    costs = []
    for sizes in product((None, 100, 150, 200), repeat=3):
        works = {pipe: size for pipe, size in zip(lengths, sizes, strict=True) if size}
        with Engine(rewritten(town.text(), works)) as engine:
            if simulate(engine).lowest_m[:3].min() >= 20:
                costs.append(sum(0.6306 * lengths[pipe] * size**0.8946 for pipe, size in works.items()))
    result = plan(town.done(), strategy="repair")
    assert result.designs[-1].metrics.cost == pytest.approx(min(costs))
    assert (result.renewal.steps[0].junctions_under, result.renewal.steps[-1].junctions_under) == (4, 1)
    assert result.warnings[-1].endswith("even with every pipe at the largest size: Top.")


def test_repair_lifts_a_junction_that_wide_pipes_everywhere_would_drain():
    town = build().reservoir("High", 60).reservoir("Low", 20).junction("A", 25, demand=2)
    network = town.pipe("High", "A", length=900, diameter=100).pipe("A", "Low", length=600, diameter=100).done()
    assert chosen(plan(network, strategy="repair")) == [[("High-A", 150)]]


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [
        ({"strategy": "repair", "min_pressure": 1}, "nothing to repair"),
        ({"strategy": "velocity", "velocity_thresholds": (9,)}, "faster than 9 m/s"),
        ({"budget": 10}, "The budget pays for no pipe"),
        ({"strategy": "gain", "max_diameter": 80}, "No pipe can be renewed"),
    ],
)
def test_with_nothing_to_do_it_says_why(parameters, reason):
    with pytest.raises(NoValidDesignError, match=reason):
        plan(hillside().done(), **parameters)
