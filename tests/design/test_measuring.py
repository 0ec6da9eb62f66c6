"""Meters' sizes, readable night flows, and each district's figures, against values worked out by hand."""

import math

import numpy as np
import pytest

import sectora
from sectora import Design
from sectora.design.meters import meter_sizes_mm
from tests.builder import build

DAY = "day " + " ".join(["1"] * 3 + ["0.5"] + ["1"] * 20)
HALVES = Design(meters=["A-B"], districts={"R": 1, "A": 1, "B": 2, "C": 2})


def line(first_lps=2, second_lps=40):
    builder = build().reservoir("R", 60).junction("A", 10, first_lps, "day").junction("B", 20, second_lps / 2, "day")
    builder.junction("C", 30, second_lps / 2, "day").chain("R", "A", "B", "C", diameter=500, length=1000)
    return builder.section("PATTERNS", DAY).section("TIMES", "Duration 24")


def report(builder, design=HALVES, **rules):
    return sectora.verify(builder.done(), design, min_pressure=10, **rules).report


def test_a_district_that_much_water_passes_through_cannot_be_read():
    design = report(line())
    first, second = (district.measurement for district in design.by_district)
    assert first.error == pytest.approx(0.01 * math.hypot(21, 20) / 1, rel=1e-3)
    assert second.error == pytest.approx(0.01, rel=1e-3)
    assert (first.readable, second.readable) == (False, True)
    assert design.metrics.readable_share == pytest.approx(40 / 42)


def test_demand_outside_all_districts_is_shown_and_is_not_readable():
    metrics = report(line(), Design(meters=["A-B"], districts={"B": 1, "C": 1})).metrics
    assert (metrics.undivided_share, metrics.readable_share) == pytest.approx((2 / 42, 40 / 42))
    assert metrics.source_meters == 0


def test_meters_are_sized_for_their_flows_and_priced_at_that_size():
    design = report(line(2, 8), safeguards=True)
    boundary, source = design.metering
    # 4 L/s at night runs at 0.127 m/s in 200 mm, and at 0.081 m/s in 250 mm.
    assert (boundary.id, boundary.pipe_mm, boundary.size_mm, boundary.cost) == ("A-B", 500, 200, 7908)
    assert (source.id, source.at_source, design.source_meters) == ("R", True, ["R"])
    assert design.metrics.cost == boundary.cost + source.cost


def test_the_published_cost_has_meters_of_the_pipes_size_and_none_at_sources():
    assert report(line(2, 8)).metrics.cost == 78_402


def test_a_meter_that_must_pass_a_fire_may_run_too_slowly():
    boundary = report(line(2, 0.2)).metering[0]
    assert (boundary.size_mm, boundary.too_slow, boundary.reverses) == (100, True, False)


def test_a_meter_whose_flow_turns_round_must_read_both_ways():
    builder = build().reservoir("R", 60).junction("A").junction("B", demand=30, pattern="swing")
    builder.tank("T", elevation=55, diameter=30).chain("R", "A", "B", "T", length=1000)
    builder.section("PATTERNS", "swing 0 1").section("TIMES", "Duration 2")
    design = report(builder, Design(meters=["A-B"], districts={"R": 1, "A": 1, "B": 2, "T": 2}))
    assert {meter.id: meter.reverses for meter in design.metering} == {"A-B": False, "R": False, "T": True}


@pytest.mark.parametrize("seed", range(5))
def test_a_meter_is_the_largest_that_is_fast_enough_and_never_too_fast(seed):
    rng, sizes = np.random.default_rng(seed), np.array([50.0, 80, 100, 150, 200, 300, 500])
    night = rng.lognormal(1, 1.5, 200).clip(max=100)
    peak = 3 * night + 16
    chosen = meter_sizes_mm(sizes, np.full(200, 500.0), night, peak)

    def speed(flow, size):
        return flow / (np.pi / 4000 * size**2)

    rank = np.searchsorted(sizes, chosen)
    assert (speed(peak, chosen) < 3).all()
    assert ((speed(night, chosen) >= 0.1) | (speed(peak, sizes[rank - 1]) >= 3)).all()
    assert (speed(night, sizes[(rank + 1).clip(max=6)]) < 0.1)[rank < 6].all()


def test_a_districts_pressures_loggers_and_unavoidable_losses():
    figures = report(line(0.1, 6)).by_district[1].measurement
    # B stands for 1,000 m of main at 40 m, and C for 500 m at 30 m.
    assert figures.average_zone_pressure_m == pytest.approx(36.66, abs=0.02)
    assert (figures.average_pressure_logger, figures.critical_logger) == ("B", "C")
    assert figures.estimated_connections == round(6 * 23.5 / 24 / 0.006)
    assert figures.unavoidable_losses_m3_per_day == pytest.approx((18 * 1.5 + 0.8 * 979) * 36.66 / 1000, rel=1e-3)
    assert figures.night_day_factor == pytest.approx(24, abs=0.02)


def test_the_night_day_factor_falls_when_pressure_does_by_day():
    assert 20 < report(line(2, 200)).by_district[1].measurement.night_day_factor < 23
