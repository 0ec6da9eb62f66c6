"""From a front to a design of one's own, on a network whose ids look like markup and formulas."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import LEGEND_PIXELS, grid
from tests.service.processes import until

MERCATOR_WIDTH_M = 40_075_016.686


@pytest.fixture(scope="module")
def odd(site):
    """A finished study of the grid, in which C3 is called <b>, D3 is called =1+1, and each pipe begins with <b>."""
    text = re.sub(rb"(?m)^(\w+-\w+ )", rb"<b>\1", grid())
    network = site.api.upload(text.replace(b"C3", b"<b>").replace(b"D3", b"=1+1"), "odd.inp")
    study = site.api.start(network, districts=3, effort="quick")
    site.api.result(study)
    return {"network": network, "study": study}


def design_of(site, study, name):
    return site.api.read(f"/studies/{study}/designs/{name}")


def test_a_front_is_filtered_starred_and_compared_and_the_address_holds_it(screen, site, odd):
    front = site.api.read(f"/studies/{odd['study']}/front")
    first, last = (design_of(site, odd["study"], front["designs"][at]["key"]) for at in (0, -1))
    fewer = [each for each in front["designs"] + front["own"] if each["metrics"]["meters"] < len(last["meters"])]
    screen.go(**odd, design=first["key"])
    expect(screen.study).to_contain_text(f"Suggested: {front['suggested']}. {front['suggested_because']}")
    screen.button("Star").click()
    screen.button("Name the design").click()
    screen.dialog.get_by_label("Name").fill("<b>=1+1")
    screen.page.keyboard.press("Enter")
    expect(screen.study.get_by_role("heading", name="Design d1 · <b>=1+1")).to_be_visible()
    screen.button("Only starred designs").click()
    expect(screen.rows("Designs")).to_have_text([re.compile("d1 · <b>")])
    screen.button("Only starred designs").click()
    screen.study.get_by_label("Vertical axis").select_option(label="Lowest pressure (m)")
    screen.button("Add a limit").click()
    screen.study.get_by_label("At most").fill(str(len(last["meters"]) - 1))

    screen.button("Compare").click()
    expect(screen.rows("Indicators").filter(has_text="Flow meters")).to_contain_text(f"+{len(first['meters'])}")
    screen.map.get_by_label("Design to compare with").select_option(last["key"])
    screen.show("Comparison", "Devices that differ")
    for name, title in {
        "Velocity": "Maximum velocity (m/s)",
        "Elevation": "Elevation (m)",
        "Leakage": "no leakage",
        "Source": "West",
        "Flow": "Mean flow (L/s)",
    }.items():
        screen.colour_by(name)
        expect(screen.legend).to_contain_text(title)
    screen.map.get_by_role("slider", name="Time").press("End")
    card = screen.find("=1+1", "Junction")

    screen.page.reload()
    expect(screen.rows("Designs")).to_have_count(len(fewer))
    expect(screen.study.get_by_role("figure")).to_contain_text("Lowest pressure (m)")
    expect(screen.map.get_by_role("slider", name="Time")).to_have_attribute("aria-valuetext", "03:00")
    expect(screen.legend).to_contain_text(re.compile(r"^Flow \(L/s\).*Differs"))
    expect(card.get_by_role("figure")).to_contain_text(re.compile(f"Design {last['id']}.*00:00"))
    differing = (set(first["meters"]) ^ set(last["meters"])) | (set(first["closed"]) ^ set(last["closed"]))
    assert {link for link, *_ in screen.cells("Devices that differ")} == differing != set()
    expect(screen.page.locator("b")).to_have_count(0)


def test_a_design_is_adjusted_saved_and_continued(screen, site, odd):
    base = design_of(site, odd["study"], "d1")
    screen.go(**odd, design=base["key"], tab="devices")
    screen.button("Adjust").press("Enter")
    verdict, save = screen.page.get_by_role("status", name="Verdict"), screen.button("Save as my design")
    edits = screen.page.get_by_role("region", name="Edits").get_by_role("listitem")
    for meter in base["meters"]:
        screen.find(meter, "Pipe")
        screen.button("Turn the meter into a valve").press("Enter")
        expect(screen.button("Turn the valve into a meter")).to_be_visible()
    expect(verdict).to_contain_text("No path to a source")
    expect(screen.legend).to_contain_text("Broken rule")
    expect(save).to_be_disabled()
    for _ in base["meters"]:
        screen.page.keyboard.press("Control+z")
    expect(verdict).to_contain_text("every rule holds")
    screen.button("Redo").click()
    expect(edits).to_have_text([f"Close {base['meters'][0]} with a valve"])
    screen.button("Undo").click()

    screen.find("<b>West-A3", "Pipe")
    screen.page.get_by_label("Diameter (mm)").fill("250")
    screen.page.keyboard.press("Enter")
    corner = next(link for link in base["closed"] if re.fullmatch(r"<b>[AF]\d-\w\d|<b>\w[15]-\w\d", link))[3:5]
    screen.find(corner, "Junction")
    screen.page.get_by_role("group", name="Hand to district").get_by_role("button").first.click()
    taker = int(edits.nth(1).inner_text().split()[-1])
    expect(verdict).to_contain_text("every rule holds")
    screen.show("Districts")
    screen.rows("Districts").nth(taker % 3).click()
    screen.page.get_by_role("group", name="Merge into district").get_by_role("button").first.click()
    screen.page.reload()
    expect(screen.rows("Districts")).to_have_count(2)
    screen.page.get_by_label("Name", exact=True).fill("Mine")
    save.click()
    expect(screen.study.get_by_role("heading", name=re.compile(r"Design e\d · Mine"))).to_be_visible()
    saved = design_of(site, odd["study"], screen.route("design"))
    assert [(pipe["pipe"], pipe["diameter_mm"]) for pipe in saved["resized"]] == [("<b>West-A3", 250)]
    assert saved["metrics"]["districts"] == 2

    screen.button("Continue from this design").click()
    expect(screen.page.get_by_role("complementary", name="Model")).to_be_visible()
    network = screen.route("network")
    request = {"kind": "pressure", "parameters": {"sites": "sources", "schedule": "fixed", "effort": "quick"}}
    study = site.api.create(f"/networks/{network}/studies", json=request)
    reduced = design_of(site, study, site.api.result(study)["designs"][-1]["id"])
    screen.go(network=network, study=study, design=reduced["key"])
    screen.button("Compare").click()
    screen.show("Comparison", "Devices that differ")
    only_the_valves = [re.compile("Reducing valve")] * len(reduced["prvs"])
    expect(screen.rows("Devices that differ")).to_have_text(only_the_valves)
    screen.map.get_by_label("Study to compare with").select_option(odd["study"])
    screen.map.get_by_label("Design to compare with").select_option(saved["key"])
    expect(screen.page.get_by_role("columnheader", name="Mine")).to_be_visible()
    expect(screen.rows("Devices that differ").filter(has_text="Reducing")).to_have_text(only_the_valves)
    screen.show("Leakage")
    assert all(float(after) < float(before) for _, before, after, *_ in screen.cells("Leakage by district"))
    screen.button("Adjust").click()
    for valve in reduced["prvs"]:
        screen.find(valve["pipe"], "Pipe")
        screen.page.get_by_label("Setting (m)").fill("5")
        screen.page.keyboard.press("Enter")
    expect(verdict).to_contain_text("minimum pressure is broken")


def test_a_design_that_arrives_late_leaves_the_keyboard_where_it_is(screen, site, odd):
    base = design_of(site, odd["study"], "d1")
    held = []
    screen.page.route(f"**/designs/{base['key']}", lambda request: held.append(request))
    screen.go(**odd, design=base["key"])
    screen.button("Adjust").press("Enter")
    finder = screen.page.get_by_role("combobox", name="Find by id")
    finder.fill(base["meters"][0])
    until(lambda: finder.is_visible() and held, "the request for the design").pop().continue_()
    heading = screen.page.get_by_role("heading", name="Adjust d1")
    expect(heading).to_be_visible()
    assert finder.evaluate("field => field === document.activeElement")

    screen.button("Stop adjusting").click()
    screen.button("Adjust").press("Enter")
    expect(heading).to_be_focused()


def test_the_map_keeps_its_geometry_moves_its_twin_and_lies_on_streets(visit, site, odd, tiles):
    site.api.patch(f"/networks/{odd['network']}", json={"crs": "EPSG:3857"}).raise_for_status()
    drawn = visit(site, webgl=True, also=[tiles.url])
    marks = "name => performance.getEntriesByName(`sectora:${name}`).length"
    drawn.go(**odd, design=design_of(site, odd["study"], "d1")["key"], tab="devices")
    expect(drawn.legend).to_contain_text("Meter")
    drawn.hover(0.5, 0.5, "Pipe <b><b>-=1+1")
    built, draws = (drawn.page.evaluate(marks, name) for name in ("geometry", "drawn"))
    drawn.rows("Designs").nth(1).click()
    second = design_of(site, odd["study"], "d2")
    expect(drawn.rows("Devices").filter(has_text=re.compile("^Meter"))).to_have_count(len(second["meters"]))
    drawn.page.wait_for_function(f"n => ({marks})('drawn') > n", arg=draws)
    assert drawn.page.evaluate(marks, "geometry") == built

    valve = second["closed"][0]
    drawn.button("Adjust").click()
    x, y = drawn.on_grid(valve.removeprefix("<b>").replace("<b>", "C3").replace("=1+1", "D3"))
    drawn.hover(x, y, f"Pipe {valve}")
    drawn.page.mouse.click(*drawn.on_map(x, y), delay=400)
    drawn.sees(f"Open {valve} with a meter")
    drawn.button("Stop adjusting").click()

    assert tiles.asked == []
    with drawn.page.expect_response(lambda response: tiles.url in response.url):
        drawn.button("Street map").click()
    drawn.sees("<b>Mock streets")
    level = int(tiles.asked[0].split("/")[1])
    column, row = (int((0.5 + metres / MERCATOR_WIDTH_M) * 2**level) for metres in (350, -300))
    until(lambda: f"/{level}/{column}/{row}.png" in tiles.asked, "the tile under the middle of the grid")

    drawn.button("Compare").click()
    drawn.button("Zoom in").first.click()
    expect(drawn.page).to_have_url(re.compile("&at="))
    _, north, zoom = map(float, drawn.route("at").split("_"))
    middle = 0.5 + (north * 2**zoom + LEGEND_PIXELS / 2) / (drawn.canvas(1)["height"] - LEGEND_PIXELS)
    assert middle < 0.47
    drawn.hover(0.5, middle, "Pipe <b><b>-=1+1", side=1)
