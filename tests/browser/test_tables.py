"""Tables in the form: the preview of an upload, and values by junction."""

import pytest
from playwright.sync_api import expect

from tests.browser.screen import grid
from tests.tables.files import workbook


@pytest.fixture
def network(site):
    return site.api.upload(grid())


def test_the_sheet_columns_and_units_of_a_workbook_are_chosen_in_its_preview(screen, site, network):
    costs = [["Tender"], ["Size", "Supply cost", "Installed cost"], [4, 9, 30.48], [6, 12, 60.96]]
    screen.go(network=network, setup="renewal")
    expect(screen.form).to_be_visible()
    for summary in screen.form.locator("summary").all():
        summary.click()
    screen.form.get_by_label("Effort").select_option("quick")
    screen.button("Edit", screen.form.get_by_role("group", name="Cost table")).click()
    preview = screen.page.get_by_role("dialog", name="costs.xlsx")
    screen.upload("Upload a table", "costs.xlsx", b"mm,cost\n100,ten\n", screen.dialog)
    expect(preview.get_by_role("alert")).to_contain_text("Line 2")
    screen.page.keyboard.press("Escape")

    screen.upload("Upload a table", "costs.xlsx", workbook(Old=costs[:3], New=costs), screen.dialog)
    preview.get_by_label("Sheet").select_option("New")
    expect(preview).to_contain_text("could each be meant")
    preview.get_by_label("Pipe, column").select_option(label="C: Installed cost")
    expect(preview).to_contain_text("the unit of column A (Size) is not clear")
    preview.get_by_label("Diameter, unit").select_option(label="Inches")
    expect(screen.button("Use", preview)).to_be_disabled()
    preview.get_by_label("Pipe, unit").select_option(label="per ft")
    expect(preview.locator("tbody td")).to_have_text(["101.6 mm", "100 per m", "152.4 mm", "200 per m"])
    screen.button("Use", preview).click()
    screen.button("Use these prices").click()

    asked = site.api.read(f"/studies/{screen.start_study()}")["parameters"]
    assert asked["pipe_costs"] == [{"diameter_mm": 101.6, "cost_per_m": 100}, {"diameter_mm": 152.4, "cost_per_m": 200}]


def test_hydrants_and_values_by_junction_are_typed_or_uploaded(screen, site, network):
    screen.go(network=network, setup="new")
    screen.ask_for_little()
    screen.form.locator("summary", has_text="Safeguards").click()
    screen.upload("Upload a hydrant list", "hydrants.csv", b"OBJECTID,Node\n1,B2\n2,E4\n")
    screen.button("Use").click()
    flows = screen.form.get_by_role("group", name="Other fire flows").locator("..")
    screen.upload("Upload a table", "flows.csv", b"junction;Flow (L/min)\nC3;1.200\n", flows)
    screen.dialog.get_by_label("Decimal mark").select_option("comma")
    screen.button("Use").click()
    expect(screen.form.get_by_label("Other fire flows, junction C3")).to_have_value("20")

    screen.button("Type or paste ids", screen.form.get_by_role("group", name="Pressures of chosen junctions")).click()
    screen.dialog.get_by_role("textbox").fill("A1 West")
    screen.button("Use").click()
    expect(screen.dialog).to_contain_text("no junction called West")
    screen.dialog.get_by_role("textbox").fill("A1 B1 C1")
    screen.button("Use").click()
    screen.form.get_by_label("Pressures of chosen junctions, junction A1").fill("25")
    screen.button("Remove junction B1").click()
    screen.button("Start study").click()
    expect(screen.form.get_by_label("Pressures of chosen junctions, junction C1")).to_be_focused()
    screen.page.get_by_role("button", name="Fill the empty ones").click()

    asked = site.api.read(f"/studies/{screen.start_study()}")["parameters"]
    assert (asked["hydrants"], asked["fire_flows"]) == (["B2", "E4"], {"C3": 20})
    assert asked["junction_pressures"] == {"A1": 25, "C1": 25}
