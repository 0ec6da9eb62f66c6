"""Auditing the districts that a network has."""

from playwright.sync_api import expect

from tests.browser.screen import COLUMNS, ROWS, grid

DISTRICTS = "node,district\n" + "".join(
    f"{column}{row},{'Harbour' if column < 'D' else 'Hill'}\n" for column in COLUMNS for row in ROWS
)
METERS = "link\nWest-A3\nEast-F3\nC3-D3\n"
SHUT = "link\nC1-D1\nC2-D2\nC4-D4\n"


def test_an_audit_is_offered_once_there_are_districts_and_its_findings_lead_to_the_map(screen, site):
    network = site.api.upload(grid(), "audited.inp")
    screen.go(network=network)
    expect(screen.button("Renew pipes")).to_be_visible()
    expect(screen.button("Audit districts")).to_have_count(0)
    for kind, table in (("districts", DISTRICTS), ("meters", METERS), ("shut_valves", SHUT)):
        site.api.put(f"/networks/{network}/records/{kind}", files={"file": ("list.csv", table)}).raise_for_status()
    screen.go(network=network)
    screen.button("Audit districts").click()

    screen.sees("Today: 2 districts, with 3 meters and 3 shut valves on the boundaries.")
    expect(screen.study.get_by_role("alert")).to_contain_text("1 boundary link is open and unmetered.")
    screen.rows("Findings").filter(has_text="C5-D5 is open and unmetered between Harbour and Hill").click()
    expect(screen.legend).to_contain_text("Finding")
    expect(screen.rows("Designs").first).to_contain_text("d1 · today")
    expect(screen.study.get_by_role("row", name="Original")).to_have_count(0)
    screen.show("Districts")
    assert [row[0].strip() for row in screen.cells("Districts")] == ["Harbour", "Hill"]

    study = screen.route("study")
    site.api.result(study)
    screen.go(network=network, study=study, design=site.api.read(f"/studies/{study}/designs/d2")["key"])
    assert [row[:2] for row in screen.cells("Findings")] == [["Mended", "Open boundary"]]
    screen.show("Audit", "Changes against today")
    ((work,),) = screen.cells("Changes against today")
    assert work.endswith("on C5-D5.")
    assert site.api.get(f"/studies/{study}/designs/d2/export", params={"format": "xlsx"}).status_code == 200
