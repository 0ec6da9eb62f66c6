"""Setting up a study: the form, picking on the map, and the tools under it."""

import pytest
from playwright.sync_api import expect

from sectora.districts import DistrictParameters
from sectora.records.parameters import record_fields
from tests.browser.screen import ROWS, grid


@pytest.fixture
def network(site):
    return site.api.upload(grid())


def nodes_of(columns):
    return {column + row for column in columns for row in ROWS}


def test_what_is_picked_typed_and_uploaded_reaches_the_study(drawn, site, network):
    drawn.go(network=network, setup="new")
    drawn.ask_for_little()
    for group in ("Method", "Size", "Inlets", "Pipes and areas", "Hydraulic limits", "Safeguards", "Prices"):
        drawn.form.locator("summary", has_text=group).click()
    imported = record_fields(DistrictParameters)  # these come with the network, and have no field
    for name, field in DistrictParameters.model_fields.items():
        if name not in imported:
            expect(drawn.form).to_contain_text(field.description)

    def place(title):
        return drawn.form.get_by_role("group", name=title, exact=True)

    drawn.button("Pick", place("Keep open")).click()
    drawn.hover(0.5, 0.5, "Pipe C3-D3")
    drawn.page.mouse.click(*drawn.on_map(0.5, 0.5))
    drawn.sees("Keep open: 1 link")
    drawn.button("Pick", place("Area")).click()
    drawn.drag((0.01, 0.12), (0.99, 0.12), (0.99, 0.93), (0.01, 0.93))
    drawn.sees("Area: 32 nodes")
    drawn.page.get_by_role("radio", name="Box").check()
    drawn.page.keyboard.down("Shift")
    drawn.drag((0.62, 0.12), (0.99, 0.93))
    drawn.page.keyboard.up("Shift")
    drawn.button("Done").click()

    drawn.button("Type or paste ids", place("Already closed")).click()
    drawn.dialog.get_by_role("textbox").fill("A1-B1, Z9")
    drawn.button("Use").click()
    expect(drawn.dialog).to_contain_text("no link called Z9")
    drawn.dialog.get_by_role("textbox").fill("A1-B1")
    drawn.button("Use").click()
    drawn.upload("Upload a valve list", "valves.csv", b"pipe\nB2-C2\nB4-C4\n")
    drawn.button("Use").click()
    expect(place("Isolation valves")).to_contain_text("2 links")

    drawn.button("Edit", place("Prices")).click()
    drawn.upload("Upload a table", "prices.csv", b"diameter_mm,pipe_per_m,valve,meter\n100,10,1,2\n", drawn.dialog)
    drawn.button("Use").click()
    expect(drawn.dialog.get_by_label("Meter, row 1", exact=True)).to_have_value("2")
    drawn.dialog.get_by_label("Meter, row 1", exact=True).fill("2000")
    drawn.button("Use these prices").click()
    drawn.form.get_by_label("Pressure of no flow").press_sequentially("0.05")

    expect(drawn.legend).to_contain_text("Isolation valves")
    asked = site.api.read(f"/studies/{drawn.start_study()}")["parameters"]
    assert set(asked["area"]) == nodes_of("ABCD") | {"West"}
    assert (asked["keep_open"], asked["already_closed"]) == (["C3-D3"], ["A1-B1"])
    assert (asked["valves"], asked["zero_pressure"]) == (["B2-C2", "B4-C4"], 0.05)
    assert asked["prices"] == [{"diameter_mm": 100, "pipe_per_m": 10, "valve": 1, "meter": 2000}]
    expect(drawn.legend).to_contain_text("No district")


def test_settings_that_cannot_hold_are_explained_and_kept(screen, network):
    screen.go(network=network, setup="new")
    screen.ask_for_little()
    screen.form.locator("summary", has_text="Inlets").click()
    screen.form.get_by_label("Least inlets").fill("40")
    screen.form.get_by_label("Most inlets").fill("2")
    screen.button("Start study").click()
    expect(screen.form.get_by_role("alert")).to_contain_text("The least inlets are more than the most inlets.")
    screen.page.reload()
    screen.form.get_by_label("Most inlets").fill("")
    screen.start_study()
    expect(screen.study.get_by_role("alert")).to_contain_text("inlets")
    screen.button("Change the settings").click()
    expect(screen.form.get_by_label("Least inlets")).to_have_value("40")


@pytest.mark.parametrize("action", ["Freeze", "Subdivide"])
def test_a_study_goes_on_from_one_district_of_a_design(screen, site, studied, action):
    earlier = site.api.result(studied["study"])
    design = site.api.read(f"/studies/{studied['study']}/designs/d1")
    screen.go(**studied, design=design["key"], district=2)
    screen.button(action).click()
    inside = [number == 2 for number in design["districts"]]
    for later in site.api.result(screen.start_study())["designs"]:
        assert len(later["districts"]) == len(earlier["nodes"])
        assert [number == 1 if action == "Freeze" else number > 0 for number in later["districts"]] == inside
        assert later["metrics"]["districts"] == (3 if action == "Freeze" else 2)


def test_algorithms_are_compared_and_a_row_opens_on_the_map(drawn, site, network):
    drawn.go(network=network)
    drawn.show("Compare algorithms")
    drawn.page.get_by_role("spinbutton", name="Districts").fill("3")
    drawn.button("Compare").click()
    expect(drawn.rows("Communities")).to_have_count(7)
    expect(drawn.button("Remark")).to_have_count(0)
    assert {count for _, _, count, *_ in drawn.cells("Communities")} == {"3"}
    drawn.rows("Communities").filter(has_text="Walktrap").click()
    expect(drawn.legend).to_contain_text("Cut link")
    drawn.button("Use in a study").click()
    expect(drawn.form.get_by_label("Algorithm")).to_have_value("walktrap")


def test_capacity_and_its_cost_are_plotted(screen, site, network):
    flow = site.api.read(f"/networks/{network}/capacity?min_pressure=35")["flow_lps"]
    screen.go(network=network, setup="new")
    screen.ask_for_little()
    screen.form.get_by_label("Minimum pressure").fill("35")
    screen.show("Capacity")
    screen.sees(f"at most {flow:.1f} L/s")
    screen.show("Cost of capacity")
    screen.button("Start 5 studies").click()
    screen.sees("Cost at 110% of capacity")
    screen.sees("Share of capacity designed for")
    studies = site.api.read(f"/networks/{network}/studies")["items"]
    assert sorted(study["parameters"]["capacity"] for study in studies) == [0.6, 0.8, 0.9, 1, 1.1]
