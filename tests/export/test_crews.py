"""What crews get: the schedule with its costs, the order of work, and a page for each district."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import sectora
from sectora.decision import commissioning, zero_pressure
from sectora.decision.case import DesignCase
from sectora.design.changes import Changes
from sectora.design.verification import judge
from sectora.export import district_pages
from sectora.export.colours import district_colours
from sectora.kinds import STUDIES
from tests.builder import build
from tests.export.conftest import Case
from tests.export.test_documents import Page, sheets

COLOUR_CASES = json.loads(
    (Path(__file__).parents[2] / "frontend/src/features/districts/palette.cases.json").read_text()
)
DISTRICTS = {"R": 0, "M": 0, "A1": 1, "A2": 1, "B1": 2, "B2": 2, "C1": 3, "C2": 3, "T": 3}


def valley(**terms):
    """A main feeds districts 1 and 3. District 2 hangs on 1, with a closed valve to 3, which has a tank."""
    builder = build().reservoir("R", 60).junction("M").tank("T", 55)
    for name in ("A1", "A2", "B1", "B2", "C1", "C2"):
        builder.junction(name, demand=2)
    for pair in ("R M", "M A1", "A1 A2", "A2 B1", "B1 B2", "B2 C2", "M C1", "C1 C2", "C2 T"):
        builder.pipe(*pair.split(), length=200, diameter=200)
    network = builder.section("PATTERNS", "1 1 0.4 1.3").section("TIMES", "Duration 2").done()
    parameters = sectora.DistrictParameters(districts=2, effort="quick", min_pressure=20, hours=2, **terms)
    evaluator = STUDIES["districts"].evaluator(network, parameters)
    design = sectora.Design(districts=DISTRICTS, closed=["B2-C2"], meters=["M-A1", "A2-B1", "M-C1"])
    verdict = judge(evaluator, Changes.of(network, design))[0]
    result = sectora.Result(
        kind="districts",
        parameters=parameters.model_dump(mode="json"),
        nodes=list(network.node_ids),
        objectives=STUDIES["districts"].objectives(parameters),
        judged_hours=2,
        original=evaluator.original(),
        designs=[verdict.report],
    )
    return Case(network, result), DesignCase(evaluator.baseline, Changes.of(network, design))


@pytest.fixture(scope="module")
def built():
    return valley()[0]


def pages(case, **options):
    """The words of each district's page."""
    parts = case.export("html", **options).split(b"<article")[1:]
    return [" ".join(" ".join(Page(b"<article" + part).texts).split()) for part in parts]


def test_the_schedule_adds_up_to_the_cost_of_any_study(case):
    rows = sheets(case.export("xlsx"))["Devices"]
    assert sum(row["Cost"] or 0 for row in rows) == pytest.approx(case.design.metrics.cost)


@pytest.mark.parametrize("terms", [{}, {"no_safeguards": True}, {"meters": ["M-A1"]}])
def test_a_tanks_meter_is_in_the_schedule_the_order_and_the_layers(terms):
    case = valley(currency="EUR", **terms)[0]
    cost = case.design.metrics.cost
    meter = case.design.metering[-1]
    book = sheets(case.export("xlsx"))
    (row,) = (row for row in book["Devices"] if row["Action"] == "Meter the tank")
    assert (row["From node"], row["Link"], row["Meter size (mm)"]) == ("T", "C2-T", meter.size_mm)
    assert row["Cost (EUR)"] == (None if "no_safeguards" in terms else meter.cost)
    assert sum(row["Cost (EUR)"] or 0 for row in book["Devices"]) == pytest.approx(cost)
    assert f"Total cost: {cost:,.0f}\u00a0EUR" in Page(case.export("html")).texts

    to_do = [row["No."] for row in book["Devices"] if row["Action"] != "Existing meter"]
    assert len(to_do) == 5 - len(terms.get("meters", ()))
    assert sorted(row["No."] for row in book["Commissioning order"]) == to_do
    assert [row["Result"] for row in book["Commissioning order"] if row["Link"] == "B2-C2"] == ["Passed"]

    features = [each["properties"] for each in json.loads(case.export("geojson"))["features"]]
    devices = [each for each in features if each["layer"] in ("devices", "source_meters")]
    assert [(each["id"], each["meter_mm"]) for each in devices if each["type"] == "source_meter"] == [
        ("T", meter.size_mm)
    ]
    assert sum(each["cost"] or 0 for each in devices) == pytest.approx(cost)
    assert sum(each["layer"] == "loggers" for each in features) == 6


def test_a_zero_pressure_test_drains_its_district_and_those_that_it_feeds():
    case = valley()[1]
    tests = zero_pressure.zero_pressure_tests(case)
    assert tests.time_s == 3600
    assert {number: test.outcome.dry for number, test in tests.by_district.items()} == {1: {2: 2}, 2: {}, 3: {}}
    for number, test in tests.by_district.items():
        assert case.changes.districts[test.outcome.inside.node] == number
        assert test.outcome.inside.before_m > 50
        assert test.outcome.drains
    assert [case.network.node_ids[node] for node in tests.by_district[3].sources] == ["T"]


def test_a_boundary_that_is_not_tight_fails_the_zero_pressure_test():
    case = valley()[1]
    left_open = DesignCase(case.baseline, Changes(case.changes.districts, meters=case.changes.meters))
    outcome = zero_pressure.zero_pressure_tests(left_open).by_district[2].outcome
    assert not outcome.drains
    assert outcome.inside.during_m > 50


def test_each_district_has_a_page_with_its_own_work(built):
    first, second, third = pages(built)
    assert "Junctions affected: district 2 (2)." in first
    assert "B2-C2" in second.partition("Valves to close")[2].partition("Pressure loggers")[0]
    assert re.search(r"\(A2-B1\) 2 5 \(B2-C2\) 0 ", second), "the valve restores both junctions"
    assert "Supply is lost" not in second + third
    assert "Shut off these sources and tanks: T." in third
    assert "M-C1" not in first + second
    for page, district in zip((first, second, third), built.design.by_district, strict=True):
        assert f"Logger of lowest pressure {district.measurement.critical_logger} " in page
    assert "Nudos afectados: sector 2 (2)." in pages(built, language="es")[0]


def test_a_simulation_that_is_left_out_is_said_to_be(built, monkeypatch):
    monkeypatch.setattr(zero_pressure, "_MAX_LINKS_SOLVED", len(built.network.link_ids))
    monkeypatch.setattr(district_pages, "_MAX_LINKS_SOLVED", 1)
    monkeypatch.setattr(commissioning, "_MAX_LINK_STEPS", 1)
    first, second, _ = pages(built)
    assert "Open a hydrant" in first
    assert "This test was not simulated" in second
    assert re.search(r"Not simulated, to bound the time: \d \(A2-B1\)", second)
    assert b"Some stages were not simulated" in built.export("html")


def test_a_design_without_sizes_or_measurements_still_has_its_pages(built):
    """As release 0.1 stored it."""
    districts = [each.model_copy(update={"measurement": None}) for each in built.design.by_district]
    bare = {"metering": [], "source_meters": [], "checks": [], "dead_ends": [], "by_district": districts}
    old = Case(built.network, built.result.model_copy(update={"designs": [built.design.model_copy(update=bare)]}))
    assert ["Zero-pressure test" in page and "Logger" not in page for page in pages(old)] == [True] * 3
    assert not {"Cost", "Meter size (mm)"} & sheets(old.export("xlsx"))["Devices"][0].keys()
    assert json.loads(old.export("geojson"))["features"]


@pytest.mark.slow
def test_a_studys_other_scenarios_are_checked_on_the_way_or_said_not_to_be(built):
    other = sectora.Network.from_bytes(built.network.source + b"\n", "summer.inp")
    case = valley(scenarios=[other])[0]
    assert b"scenarios were not given" in case.export("html")
    assert b"scenarios were not given" not in case.export("html", scenarios=[other])


@pytest.mark.parametrize("given", COLOUR_CASES, ids=lambda given: given["name"])
def test_districts_have_the_colours_of_the_web_app(given):
    """Its palette.test.ts is held to the same cases."""
    wanted = given["colours"].split()
    touching = [map(int, pair.split("-")) for pair in given["touching"].split()]
    assert district_colours(range(len(wanted)), touching) == dict(enumerate(wanted))


def test_each_page_has_its_districts_colour(built):
    districts = np.array(built.design.districts)
    colours = district_colours(range(4), districts[built.network.ends].tolist())
    assert re.findall(r"border-color: (#\w+)\"", built.export("html").decode()) == [colours[n] for n in (1, 2, 3)]
