"""From a file to a design, and back into EPANET."""

import re

import pytest
from epanet import toolkit as en
from playwright.sync_api import expect

from tests.browser.screen import grid


def run_in_epanet(path):
    """The links that are closed, and the least junction pressure, over the whole period."""
    project = en.createproject()
    en.open(project, str(path), str(path.with_suffix(".rpt")), "")
    nodes = range(1, en.getcount(project, en.NODECOUNT) - en.getcount(project, en.TANKCOUNT) + 1)
    links = range(1, en.getcount(project, en.LINKCOUNT) + 1)
    en.openH(project)
    en.initH(project, en.NOSAVE)
    closed, pressures, step = set(), [], 1
    while step:
        en.runH(project)
        closed |= {en.getlinkid(project, link) for link in links if not en.getlinkvalue(project, link, en.STATUS)}
        pressures += [en.getnodevalue(project, node, en.PRESSURE) for node in nodes]
        step = en.nextH(project)
    en.deleteproject(project)
    return closed, min(pressures)


@pytest.mark.filterwarnings("error")
def test_one_drop_and_one_click_give_a_design_that_epanet_confirms(drawn, site, tmp_path):
    drawn.go()
    drawn.sees("Drop an EPANET")
    drawn.drop("Año 1.inp", grid())
    expect(drawn.hover(0.5, 0.5, "Pipe C3-D3")).to_contain_text("100 mm")
    drawn.button("Design districts").click()
    drawn.study.get_by_text("Done", exact=True).wait_for()

    asked = site.api.read(f"/studies/{drawn.route('study')}")["parameters"]
    assert asked["districts"] is asked["objective"] is None
    assert len({count for _, count, *_ in drawn.cells("Designs")}) > 1

    designs = site.api.result(drawn.route("study"))["designs"]
    design = min((each for each in designs if each["closed"]), key=lambda each: each["metrics"]["districts"])
    name, meters, valves = design["id"], len(design["meters"]), len(design["closed"])
    drawn.rows("Designs").get_by_text(name, exact=True).click()
    drawn.sees(f"Design {name}")
    drawn.colour_by("Pressure change")
    expect(drawn.legend).to_contain_text(re.compile("Change in lowest pressure.*Valve to close.*Reservoir"))
    drawn.colour_by("Fire margin")
    expect(drawn.legend).to_contain_text("Fire margin (m)")
    expect(drawn.hover(*drawn.on_grid("A5-A5"), "Junction A5")).to_contain_text(re.compile(r"margin\d.*before\d"))
    drawn.show("Devices")
    expect(drawn.rows("Devices").filter(has_text=re.compile("^Meter"))).to_have_count(meters)
    to_close = {link for device, link, *_ in drawn.cells("Devices") if "Valve" in device}
    drawn.colour_by("District")
    inner = min({"A2-B2", "B2-C2", "C2-D2", "D2-E2"} - {link for _, link, *_ in drawn.cells("Devices")})
    drawn.hover(*drawn.on_grid(inner), f"Pipe {inner}")
    drawn.page.mouse.click(*drawn.on_map(*drawn.on_grid(inner)))
    expect(drawn.button("Subdivide")).to_be_visible()
    with drawn.page.expect_download() as download:
        drawn.button("Download .inp").click()
    download.value.save_as(tmp_path / "design.inp")
    expect(drawn.page.get_by_text("Same pressures in EPANET 2.2")).to_be_visible()

    closed, least = run_in_epanet(tmp_path / "design.inp")
    assert len(closed) == valves > 0
    assert closed == to_close
    assert least == pytest.approx(design["metrics"]["min_pressure_m"], abs=0.01)
    assert re.fullmatch(rf"Año.1.*{name}\.inp", download.value.suggested_filename)


def test_a_choice_made_in_one_view_shows_in_all_and_outlasts_a_reload(screen, studied):
    screen.go(**studied)
    designs = screen.rows("Designs")
    designs.last.click()
    hollow_points = screen.study.get_by_role("figure").locator("path[fill='rgb(255,255,255)']")
    hollow_points.first.click(force=True)
    expect(designs.first).to_have_attribute("aria-selected", "true")
    boxes = screen.page.get_by_role("img", name="lowest pressure over the period")
    expect(boxes).to_contain_text("Minimum")
    boxes.click(position={"x": boxes.bounding_box()["width"] - 65, "y": 40})
    expect(designs.last).to_have_attribute("aria-selected", "true")
    designs.first.click()
    screen.page.keyboard.press("ArrowDown")
    screen.show("Districts")
    screen.rows("Districts").nth(1).click()
    screen.colour_by("Pressure change")
    screen.page.reload()
    expect(screen.study.get_by_role("heading", name="Design d2")).to_be_visible()
    expect(screen.map).to_contain_text("District 2")
    expect(screen.map.get_by_label("Colour by")).to_have_value("change")
    expect(screen.map).to_contain_text("cannot draw the map")
    expect(screen.rows("Districts").nth(1)).to_have_attribute("aria-selected", "true")

    screen.button("Meters", screen.study).click(click_count=2)
    meters = [int(row[1]) for row in screen.cells("Designs")]
    assert meters == sorted(meters, reverse=True)


def test_every_chart_and_table_shows_the_chosen_design(screen, site, studied):
    design = site.api.read(f"/studies/{studied['study']}/designs/d1")
    screen.go(**studied, design=design["key"])
    chart = screen.page.get_by_role("tabpanel").get_by_role("figure")
    for view, axis in (("By design", "Original"), ("By district", "District"), ("By hour", "Hours from the start")):
        screen.show("Pressures", view)
        expect(chart.locator("svg")).to_contain_text(re.compile(f"(?=.*{axis})(?=.*Minimum)"))
    screen.show("Districts", "Demand share")
    expect(chart).to_contain_text(f"{design['by_district'][0]['demand_share'] * 100:.1f} %")
    screen.show("Indicators", "Capacity")
    expect(chart).to_contain_text(f"Design: at most {design['metrics']['capacity_lps']:.1f} L/s")
    screen.show("Indicators", "Cost of capacity")
    expect(chart).to_contain_text("Maximum flow (L/s)")

    screen.show("Districts", "Water balance")
    for row in screen.cells("Water balance"):
        inflow, supply, outflow, *uses, residue = (float(cell.replace("\N{MINUS SIGN}", "-")) for cell in row[1:])
        assert inflow + supply - outflow == pytest.approx(sum(uses), abs=0.03)
        assert residue <= 0.1
    screen.show("Districts", "Inlets and outlets")
    expect(screen.rows("Inlets and outlets")).to_have_count(2 * len(design["meters"]))
    screen.show("Districts", "Operation")
    for row, district in zip(screen.cells("Operation"), design["by_district"], strict=True):
        _, inlets, outlets, _, night, before, after, *_ = map(float, row)
        assert inlets + outlets == district["meters"]
        expected = district["night_flow_lps"], district["pressure_before"]["low"], district["pressure_after"]["low"]
        assert (night, before, after) == pytest.approx(expected, abs=0.051)
    screen.show("Districts", "Flows")
    fed, inlet = next((d["number"], c) for d in design["by_district"] for c in d["connections"] if c["flow_lps"] > 0)
    expect(chart.get_by_role("img", name=f"District {inlet['neighbour']} → District {fed}:")).to_contain_text(
        inlet["link"]
    )
    screen.button(f"District {fed}", chart).press("Enter")
    expect(screen.map).to_contain_text(f"District {fed}")

    screen.show("Indicators")
    indicators = {name: value for name, value, *_ in screen.cells("Indicators")}
    assert len(indicators) >= sum(map(bool, design["metrics"].values()))
    assert indicators["Network resilience"] == f"{design['metrics']['network_resilience']:.4f}"


def test_a_running_study_shows_its_front_and_keeps_it_when_cancelled(screen):
    screen.go()
    screen.page.get_by_role("button", name="Sample town 900 pipes").click()
    screen.button("Advanced").click()
    screen.form.get_by_role("spinbutton", name="Districts", exact=True).fill("6")
    screen.form.get_by_label("Effort").select_option("thorough")
    screen.start_study()
    expect(screen.rows("Designs").first).to_be_visible()
    screen.page.reload()
    expect(screen.study.get_by_role("progressbar")).to_be_visible()
    screen.button("Cancel").click()
    expect(screen.study).to_contain_text("Cancelled")
    expect(screen.button("Download .inp")).to_be_enabled()
