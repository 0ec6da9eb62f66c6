"""Sizes, prices, warnings, curves, bursts and the margin, against values worked by hand."""

import numpy as np
import pytest

from sectora import InputError, PressureParameters, Workbench
from sectora.design.fittings import Station, valve_size_mm
from sectora.design.flow_curve import fit_curve
from sectora.design.prv_duty import PrvDuty
from sectora.design.prv_prices import PrvCatalogue
from sectora.design.report import Result
from tests.builder import build
from tests.pressure.networks import daily, hillside, safe_study, study

CATALOGUE = PrvCatalogue()
PRICES = [{"diameter_mm": 50, "price": 1000}, {"diameter_mm": 90, "price": 1700}, {"diameter_mm": 300, "price": 9000}]


def duty(flows, inlet=60, outlet=30, spans=3600):
    flows = np.array(flows, float)
    return PrvDuty(3600 * np.arange(len(flows)), spans + 0 * flows, flows, inlet + 0 * flows, outlet + 0 * flows)


def fitted(work, size_mm):
    return Station(work, size_mm, CATALOGUE.sizes_mm).describe("P", CATALOGUE, modulated=True)


def codes(fitting):
    return [warning.code.removeprefix("fitting.") for warning in fitting.warnings]


@pytest.mark.parametrize(
    ("work", "pipe_mm", "fire_lps", "size_mm"),
    [
        (duty([10, 30]), 300, 0, 80),  # 80 mm carries 30.16 L/s at 6 m/s
        (duty([10, 31]), 300, 0, 100),
        (duty([10, 32]), 300, 16, 150),  # and 100 mm, 47.1
        (duty([10, 30], inlet=31), 300, 0, 150),  # wide open, 100 mm loses 4.46 m and 150 mm 0.88
        (duty([10, 60]), 76.2, 0, 80),
        (duty([]), 300, 16, 65),
    ],
)
def test_a_valve_is_the_smallest_that_passes_its_flows(work, pipe_mm, fire_lps, size_mm):
    assert valve_size_mm(work, CATALOGUE.sizes_mm, pipe_mm, fire_lps) == size_mm


def test_a_plain_valve_has_its_kv_and_no_warning():
    valve = fitted(duty([10, 30], inlet=30 + 4 * 10.197), 100)  # 108 m³/h at 4 bar
    assert (valve.kv, valve.velocity_m_per_s, valve.cost, valve.warnings) == (54, 3.82, 3600, [])


@pytest.mark.parametrize(("inlet", "outlet", "stages"), [(60, 20, 1), (80, 20, 2), (200, 20, 3), (12, 1, 1)])
def test_each_stage_keeps_a_ratio_of_three(inlet, outlet, stages):
    valve = fitted(duty([20], inlet, outlet), 100)
    assert (valve.stages, valve.cost, codes(valve)) == (stages, 3600 * stages, ["cavitates"] * (stages > 1))
    assert stages != 2 or "Fit 2 in series, the first set to about 40" in valve.warnings[0]


def test_a_low_flow_gets_a_bypass_that_reaches_the_main_valves_range():
    # 200 mm controls from 9.42 L/s. At 6 m/s 40 mm carries 7.5 and 50 mm 11.8, which controls from 0.59.
    assert fitted(duty([9.5, 100]), 200).bypass_mm is None
    valve = fitted(duty([9.4, 100]), 200)
    assert (valve.bypass_mm, valve.cost, codes(valve)) == (50, 8000 + 2000, ["needs_bypass"])
    assert codes(fitted(duty([0.5, 100]), 200)) == ["needs_bypass", "trickle"]


def test_a_valve_that_is_too_small_or_never_flows_says_so():
    assert codes(fitted(duty([50]), 100)) == ["too_fast"]
    wide_open = fitted(duty([30], inlet=30), 100)
    assert wide_open.kv is None and "takes 4.5" in wide_open.warnings[0]
    idle = fitted(duty([]), 100)
    assert (idle.curve, idle.pressure_ratio, codes(idle)) == (None, None, ["never_flows"])


def test_a_curve_recovers_a_quadratic_and_weighs_its_errors_by_time():
    flows = np.array([5, 10, 20, 30])
    curve = fit_curve(duty(flows, outlet=20 + 0.1 * flows + 0.01 * flows**2))
    assert (*curve.coefficients, curve.rms_error_m) == pytest.approx((20, 0.1, 0.01, 0))
    split = duty([10, 10], outlet=np.array([20, 24]), spans=np.array([3, 1]))
    curve = fit_curve(split)
    assert (*curve.coefficients, curve.most_under_m, curve.most_over_m) == pytest.approx((21, 0, 0, 3, 1))
    assert curve.rms_error_m == 1.732 and codes(fitted(split, 100)) == ["poor_curve"]


def flat_street():
    """So wide that it loses no head: 80 m today, in 500 m of main before the valve and 2 km after it."""
    builder = build().reservoir("R", 80).junction("In", 0, 0).junction("A", 0, 10).junction("B", 0, 10)
    builder.pipe("R", "In", length=1, diameter=900).pipe("In", "A", length=500, diameter=900)
    return builder.pipe("A", "B", length=2000, diameter=900).done()


def street_study(**parameters):
    return study(flat_street(), sites="picked", pipes=["In-A"], **parameters)


def test_a_design_is_priced_by_its_table_and_pays_back_by_its_bursts():
    result = street_study(min_pressure=40, valve_prices=PRICES, burst_rate=0.5, repair_cost=2000, water_price=1)
    (design,) = result.designs
    (valve,) = design.fittings
    assert (valve.size_mm, valve.pressure_ratio, design.metrics.cost) == (90, 2, 1700)
    assert design.metrics.bursts_avoided_per_year == pytest.approx(0.5 * 2 * 1.4 * 0.5, abs=1e-3)
    water = 365 * (result.original.metrics.leakage_m3_per_day - design.metrics.leakage_m3_per_day)
    assert design.metrics.saving_per_year == pytest.approx(water + 1400, abs=2)
    assert design.metrics.payback_years == pytest.approx(1700 / (water + 1400), rel=1e-3)


def test_an_edit_is_fitted_anew_and_a_study_of_the_first_release_keeps_its_one_price():
    result = street_study(min_pressure=20, valve_prices=PRICES)
    assert (result.designs[0].fittings[0].stages, result.designs[0].metrics.cost) == (2, 3400)
    edits = [{"kind": "setting", "link": "In-A", "settings_m": [40]}]
    bench = Workbench(flat_street(), result)
    edited = bench.edit(result.designs[0], edits)
    assert (edited.fittings[0].stages, edited.metrics.cost) == (1, 1700)
    assert bench.check(result.designs[0], edits).design.fittings[0].pressure_ratio == 2
    stored = result.model_dump(mode="json", exclude={"designs": {0: {"fittings"}}})
    for name in ("no_safeguards", "pressure_margin", "valve_prices", "burst_rate", "repair_cost"):
        del stored["parameters"][name]
    stored["parameters"]["valve_price"] = 3600
    old = Result.model_validate(stored)
    edits[0]["settings_m"] = [20.1]
    assert Workbench(flat_street(), old).edit(old.designs[0], edits).metrics.cost == 3600


@pytest.mark.parametrize(
    ("parameters", "least_m"), [({}, 20.5), ({"no_safeguards": True}, 20), ({"pressure_margin": 3}, 23)]
)
def test_the_search_leaves_the_margin_and_a_lone_feed_follows_its_curve(parameters, least_m):
    (design,) = safe_study(daily(hillside()).done(), sites="sources", fire_flow=0, **parameters).designs
    assert design.metrics.min_pressure_m == pytest.approx(least_m, abs=0.03)
    assert design.zones[0].floor_m == least_m and design.fittings[0].curve.rms_error_m < 0.05


def test_the_hours_in_which_a_valve_is_shut_are_no_part_of_its_duty():
    builder = build().reservoir("R", 80).reservoir("Low", 40).junction("In", 0, 0).junction("A", 0, 10)
    network = daily(builder.chain("R", "In", "A").pipe("Low", "A", status="CV")).done()
    result = study(network, sites="picked", pipes=["In-A"])
    by_day = {"kind": "setting", "link": "In-A", "settings_m": [25] * 6 + [45] * 18}
    (valve,) = Workbench(network, result).edit(result.designs[0], [by_day]).fittings
    assert valve.least_flow_lps > 5 and not valve.warnings
    assert [outlet for _, outlet in valve.curve.points] == [45] * 18


def test_an_edit_must_keep_the_margin():
    result = street_study(pressure_margin=2)
    bench, (design,) = Workbench(flat_street(), result), result.designs
    with pytest.raises(InputError, match="margin over the minimum pressure is lost at 2 junctions"):
        bench.edit(design, [{"kind": "setting", "link": "In-A", "settings_m": [21]}])


def test_a_junction_that_lacks_the_margin_today_may_lose_half_a_metre():
    (design,) = street_study(min_pressure=75, pressure_margin=10).designs
    assert design.metrics.min_pressure_m == pytest.approx(79.5, abs=0.03)


def test_a_size_has_one_price():
    with pytest.raises(ValueError, match="two rows for one diameter"):
        PressureParameters(valve_prices=PRICES + PRICES[:1])


def test_the_fire_test_defaults_to_the_studys_own_fire():
    network = hillside().done()
    result = study(network, sites="sources", fire_flow=5, fire_pressure=22, fire_flows={"E": 7})
    bench, design = Workbench(network, result), result.designs[0]
    for junction, flow_lps in (("B", 5), ("E", 7)):
        own = bench.fire_flow(design, junctions=[junction])
        assert own == bench.fire_flow(design, junctions=[junction], flow_lps=flow_lps, residual_m=22)
        assert own != bench.fire_flow(design, junctions=[junction], flow_lps=flow_lps, residual_m=14)
