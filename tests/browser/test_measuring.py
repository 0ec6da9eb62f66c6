"""A range of counts, and districts that can be measured."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import grid

CURRENCY = "<b>€"


@pytest.fixture(scope="module")
def explored(site):
    """A finished study of 2 to 4 districts of the grid, beside a trunk main from its western reservoir."""
    network = site.api.upload(grid())
    study = site.api.start(network, districts_range=[2, 4], trunk=["West-A3"], currency=CURRENCY, effort="quick")
    site.api.result(study)
    return {"network": network, "study": study}


@pytest.fixture
def front(site, explored):
    return site.api.read(f"/studies/{explored['study']}/front")


@pytest.fixture
def suggested(site, explored, front):
    return site.api.read(f"/studies/{explored['study']}/designs/{front['suggested']}")


def test_the_front_gives_its_range_and_the_servers_suggestion(screen, explored, front, suggested):
    screen.go(**explored)
    expect(screen.study.get_by_role("heading", name=f"Design {suggested['id']}")).to_be_visible()
    reason = screen.study.get_by_text(re.compile("^Suggested")).locator("..").inner_text()
    in_no_currency = reason.replace(f"\N{NO-BREAK SPACE}{CURRENCY}", "")
    assert in_no_currency == f"Suggested: {suggested['id']}. {front['suggested_because']}"
    expect(screen.study.get_by_role("figure")).to_contain_text(
        re.compile(rf"Readable share(?=.*Districts)(?=.*Cost \({CURRENCY}\))")
    )
    screen.study.get_by_text("2\N{EN DASH}4 districts").click()
    screen.sees(front["district_range"]["reason"])
    screen.study.get_by_text("Settings", exact=True).click()
    expect(screen.study.get_by_text(front["district_range"]["reason"])).to_be_hidden()
    screen.button("Add a limit").click()
    screen.study.get_by_label("At most").fill(str(suggested["metrics"]["districts"] - 1))
    expect(screen.study).to_contain_text(f"Suggested: {suggested['id']}. Your filters hide it.")

    screen.button("New study from these settings").click()
    expect(screen.form.get_by_role("spinbutton", name="Districts", exact=True)).to_have_attribute(
        "placeholder", "A range"
    )
    screen.button("Reset").click()
    screen.form.get_by_label("Objective").select_option("cost")
    expect(screen.form.get_by_role("spinbutton", name="Districts", exact=True)).to_have_attribute(
        "placeholder", re.compile(r"\d")
    )


def test_meters_and_districts_show_how_they_are_read(screen, explored, suggested):
    screen.go(**explored, tab="meters")
    sizes = {(meter["id"], round(meter["size_mm"])) for meter in suggested["metering"]}
    assert {(name.strip(), int(size)) for name, size, *_ in screen.cells("Meters")} == sizes
    screen.rows("Meters").get_by_role("img", name="Source meter").click()
    card = screen.page.get_by_role("region", name="Reservoir East")
    card.get_by_role("combobox").select_option(label="Details")
    expect(card).to_contain_text("Meter size")
    expect(screen.legend).to_contain_text(re.compile("Source meter.*Trunk mains"))

    screen.show("Districts", "Measurement")
    for row, district in zip(screen.cells("Measurement"), suggested["by_district"], strict=True):
        _, _, pressure, _, _, *loggers = (cell.strip() for cell in row)
        expected = district["measurement"]
        assert float(pressure) == pytest.approx(expected["average_zone_pressure_m"], abs=0.051)
        assert loggers == [expected["average_pressure_logger"], expected["critical_logger"]]
    unreadable = [each for each in suggested["by_district"] if not each["measurement"]["readable"]]
    expect(screen.rows("Measurement").get_by_role("img", name="Not readable")).to_have_count(len(unreadable))
    expect(screen.legend).not_to_contain_text("logger")
    screen.rows("Measurement").first.click()
    expect(screen.legend).to_contain_text(re.compile("Average logger.*Critical logger"))


def test_a_node_of_the_trunk_is_handed_to_a_district_and_back(screen, explored):
    screen.go(**explored, tab="devices")
    screen.button("Adjust").click()
    edits = screen.page.get_by_role("region", name="Edits").get_by_role("listitem")
    targets = screen.page.get_by_role("group", name="Hand to district")
    screen.find("A3", "Junction")
    targets.get_by_role("button").first.click()
    expect(screen.rows("Devices").filter(has_text="West-A3")).to_contain_text("Meter")
    screen.find("A3", "Junction")
    screen.button("No district", targets).click()
    expect(edits).to_have_text([re.compile("Hand 1 node to district"), "Leave 1 node in no district"])
    expect(screen.rows("Devices").filter(has_text="West-A3")).to_have_count(0)
    expect(screen.page.get_by_role("status", name="Verdict")).to_contain_text("every rule holds")
