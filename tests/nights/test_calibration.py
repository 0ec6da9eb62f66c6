"""Leaks that were planted unevenly are found again from the meters."""

import numpy as np
import pytest

from sectora.arrays import sums
from sectora.design.emitters import leak_weights, leaking
from sectora.design.pressure_report import Leakage
from sectora.errors import InputError
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import simulate
from sectora.network import Network, NewEmitters, Patch
from sectora.nights.flow_table import read_flow_table
from sectora.nights.losses import LossParameters, find_losses
from sectora.records import ExistingDistricts, RecordFile
from sectora.samples import load_sample, metered
from sectora.study.leak_calibration import with_leakage
from sectora.study.leak_parameters import LeakageParameters
from tests.builder import build
from tests.nights.exports import figures, read, wide

PER_KM = (0.0004, 0.006, 0.001, 0.003, 0.0008, 0.0015)
SIDES = {"A": "West", "B": "West", "C": "East", "D": "East"}


def leakage_by(districts, network):
    with Engine(network) as engine:
        return sums(districts, simulate(engine, 24).mean_leakage_lps)[1:]


def by_node(network, districts):
    return {node: metered.NAMES[at - 1] for node, at in zip(network.node_ids, districts, strict=True) if at}


def logged(town, districts, truth):
    meters = metered.boundary_meters(town, districts)
    days = np.tile(metered.metered_day(truth, meters)[1], (5, 1))
    export = metered.logger_export([town.link_ids[link] for link in meters], days)
    return export, metered.meter_table(town, districts, metered.NAMES).decode()


def calibrated(network, flows, districts=SIDES):
    given = RecordFile.of("districts.csv", districts) if districts else None
    return with_leakage(network, LeakageParameters(night_flows=flows, districts_from=given))


def street():
    return build().reservoir("R").chain("R", "A", "B", "C", "D")


def test_uneven_leaks_in_the_sample_town_are_recovered_within_five_percent():
    town = Network.from_bytes(load_sample("town"))
    districts = metered.districts_around(town, len(PER_KM))
    truth = metered.with_leaks(town, districts, PER_KM)
    flows = figures(*logged(town, districts, truth), dates="dmy", zeros="shut")
    found = calibrated(town, flows, by_node(town, districts))
    assert leakage_by(districts, found.network) == pytest.approx(leakage_by(districts, truth), rel=0.05)
    assert leaking(town, Leakage.model_validate_json(found.recipe.model_dump_json())).source == found.network.source


def test_the_rule_of_night_use_finds_the_metered_towns_leaks_within_a_tenth():
    town = metered.metered_town()
    districts = metered.districts_around(town, len(PER_KM))
    truth = metered.with_leaks(town, districts, PER_KM)
    flows = read(*logged(town, districts, truth), dates="dmy")
    losses = find_losses(town, flows, ExistingDistricts(by_node(town, districts)), None, LossParameters()).districts
    planted = dict(zip(metered.NAMES, 86.4 * leakage_by(districts, truth), strict=True))
    assert {name: each.leakage_m3_per_day for name, each in losses.items()} == pytest.approx(planted, rel=0.1)
    assert list(losses) == sorted(planted, key=planted.get, reverse=True)


def test_ili_and_value_follow_the_fields_formulas():
    network = build().reservoir("R", head=50).junction("A", demand=0.001).pipe("R", "A", length=2000).done()
    flows = read("time,West (L/s)\n" + "".join(f"2026-03-11 {hour}:00,{2.7 + hour}\n" for hour in range(24)))
    found = find_losses(network, flows, ExistingDistricts({"A": "West"}), {"A": 3600}, LossParameters())
    west = found.districts["West"]
    assert (west.night_leakage_lps, west.leakage_m3_per_day, west.value_per_year) == (1, 86.4, 15_768)
    assert west.ili == pytest.approx(86_400 / ((18 * 1 + 0.8 * 3600) * 50), abs=0.01)


def test_it_is_said_when_a_study_would_find_less_leakage_than_the_rule():
    flows = read(wide(West=5))
    found = find_losses(street().done(), flows, ExistingDistricts(SIDES), {"A": 1800}, LossParameters(night_use=1))
    assert "take 2.0 L/s at night, against a night use of 0.5 L/s" in found.warnings[-1]


def test_a_night_flow_under_the_models_demand_is_said_and_leaks_nothing():
    found = calibrated(street().done(), {"West": 1.5, "East": 3})
    assert leakage_by(np.array([1, 1, 2, 2, 0]), found.network) == pytest.approx([0, 1], abs=0.002)
    assert "West, 1.50 L/s, is under the model's own night demand of 2.00 L/s" in found.warnings[0]
    with pytest.raises(InputError, match="nothing to leak in any district"):
        calibrated(street().done(), {"West": 1.5})


def test_an_unmeasured_district_leaks_at_the_mean_rate():
    found = calibrated(street().done(), {"West": 4})
    assert leakage_by(np.array([1, 1, 2, 2, 0]), found.network) == pytest.approx([2, 1.5], abs=0.02)
    assert found.warnings[0].endswith("mean rate of the others: East.")


def test_the_models_own_leaks_are_scaled_by_district():
    network = street().section("EMITTERS", "A 0.1", "D 0.3").done()
    found = calibrated(network, {"West": 5, "East": 2.5})
    assert leakage_by(np.array([1, 1, 2, 2, 0]), found.network) == pytest.approx([3, 0.5], rel=0.002)


def test_districts_come_from_an_exports_tags_under_their_numbers():
    network = street().section("TAGS", "NODE A DMA-1", "NODE B DMA-1", "NODE C DMA-2", "NODE D DMA-2").done()
    found = calibrated(network, {"1": 2.5, "District 2": 4}, None)
    assert leakage_by(np.array([1, 1, 2, 2, 0]), found.network) == pytest.approx([0.5, 2], rel=0.002)


@pytest.mark.parametrize(
    ("flows", "districts", "said"),
    [({"North": 3}, SIDES, "no such district"), ({"West": 3}, None, "no tags"), ({"East": 900}, SIDES, "their unit")],
)
def test_night_flows_that_do_not_fit_are_refused(flows, districts, said):
    with pytest.raises(InputError, match=said):
        calibrated(street().done(), flows, districts)


def test_a_recipe_from_before_districts_writes_the_same_file():
    network = street().done()
    recipe = Leakage.model_validate({"model": "length", "exponent": 1.18, "scale": 1.7e-5, "seed": 0, "dry": []})
    emitters = NewEmitters(1.7e-5 * leak_weights(network, "length", 0), 1.18)
    assert leaking(network, recipe).source == network.patched(Patch(emitters=emitters))


@pytest.mark.parametrize(
    "table",
    [
        "district,night_flow_lps\nWest,2.500\nEast,\n",
        "Caudales\nSector;Caudal mínimo nocturno (m³/h)\nWest;9,0\n",
        "MNF (L/min)\tDMA\n150\tWest\nnull\tEast\n",
    ],
)
def test_a_table_of_night_flows_is_read_in_its_unit(table):
    assert read_flow_table(table.encode(), "t.csv", {}) == pytest.approx({"West": 2.5})


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("district,night flow\nWest,2\n", "unit of column B"),
        ("district,night_flow_lps\nWest,-2\n", "line 2"),
        ("district,night_flow_lps\nWest,2\nWest,3\n", "line 3"),
        ("West,2\n", "needs one column headed district"),
    ],
)
def test_a_faulty_table_of_night_flows_is_refused(table, said):
    with pytest.raises(InputError, match=said):
        read_flow_table(table.encode(), "t.csv", {})
