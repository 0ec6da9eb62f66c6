"""What the web app shows of the safeguards."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import grid
from tests.safeguards.networks import QUIET_MIDNIGHT, two_sources


def figure(cell):
    return float(cell.replace("\N{MINUS SIGN}", "-").split()[0])


def test_a_design_shows_its_checklist_its_fire_margins_and_its_dead_ends(screen, site, studied):
    path = f"/studies/{studied['study']}/designs/d1"
    design = site.api.read(path)
    screen.go(**studied, design=design["key"])
    passed = sum(check["status"] == "passed" for check in design["checks"])
    screen.study.get_by_role("button", name=f"Checks: {passed} passed").click()
    checklist = screen.page.get_by_role("table", name="Checklist")
    for check in design["checks"]:
        row = checklist.get_by_role("row").filter(has_text=check["claim"])
        status = "Passed" if check["status"] == "passed" else "Not checked"
        expect(row).to_have_accessible_name(re.compile(f"^{status}"))
        expect(row).to_contain_text(check["finding"] or "")
    (fire,) = (check for check in design["checks"] if check["rule"] == "fire_flow")
    screen.button(f"Show {fire['nodes'][0]} on the map").last.click()
    expect(screen.legend).to_contain_text("Least margin")

    screen.show("Checks", "Fire margin")
    margins = site.api.read(f"{path}/fire-margins")
    nodes = site.api.result(studied["study"])["nodes"]
    rows = screen.cells("Hydrants")
    assert len(rows) == margins["hydrants"] > 0
    for hydrant, *_, before, after in rows:
        expected = [margins[side]["margins_m"][nodes.index(hydrant)] for side in ("before", "after")]
        assert [figure(before), figure(after)] == pytest.approx(expected, abs=0.051)
    expect(screen.legend).to_contain_text("Fire margin (m)")
    screen.page.get_by_role("radio", name="Before", exact=True).check()
    expect(screen.legend).to_contain_text("Fire margin before (m)")

    screen.show("Checks", "Dead ends")
    listed = {(link, node) for link, node, *_ in screen.cells("New dead ends")}
    assert listed == {(end["link"], end["node"]) for end in design["dead_ends"]}


def test_an_assumed_day_is_said_and_a_design_that_breaks_a_safeguard_is_marked(screen, site):
    network = site.api.upload(two_sources("day").section("PATTERNS", QUIET_MIDNIGHT).text().encode())
    screen.go(network=network)
    screen.sees("so it is judged on 24 h")
    expect(screen.map).to_contain_text("24 h assumed")

    study = site.api.start(network, mode="isolated", effort="quick")
    site.api.result(study)
    breaks = site.api.read(f"/studies/{study}/designs/d1")["breaks"]
    screen.go(network=network, study=study, tab="checklist")
    expect(screen.study.get_by_role("alert")).to_contain_text(breaks)
    expect(screen.rows("Designs").first).to_contain_text("⚠")
    expect(screen.study.get_by_role("figure")).to_contain_text("Breaks a safeguard")
    expect(screen.page.get_by_role("table", name="Checklist").get_by_role("row").first).to_contain_text("Broken")
    expect(screen.legend).to_contain_text("Broken rule")
    screen.button("Adjust").click()
    expect(screen.page.get_by_role("status", name="Verdict")).to_contain_text(breaks)


def test_further_limits_and_scenarios_reach_the_study(screen, site):
    screen.go(network=site.api.upload(grid()), setup="new")
    screen.ask_for_little()
    screen.form.locator("summary", has_text="Safeguards").click()
    screen.form.get_by_label("Fire flow (L/s)", exact=True).fill("8")
    screen.form.get_by_label("Other demands").fill("1.2 1.4")
    screen.upload("Add a file", "elsewhere.inp", two_sources().text().encode())
    expect(screen.form.get_by_role("alert")).to_contain_text("elsewhere.inp")
    screen.upload("Add a file", "<b>2040.inp", grid().replace(b"Duration 3:00", b"Duration 2:00"))
    expect(screen.form.get_by_role("group", name="Other scenarios")).to_contain_text("2040.inp")
    study = screen.start_study()
    asked = site.api.read(f"/studies/{study}")["parameters"]
    assert (asked["fire_flow"], asked["demand_scenarios"], len(asked["scenarios"])) == (8, [1.2, 1.4], 1)
    site.api.result(study)
    screen.show("Checks")
    expect(screen.page.get_by_role("table", name="Checklist")).to_contain_text("in 3 further scenarios")
