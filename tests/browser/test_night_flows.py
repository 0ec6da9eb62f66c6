"""A utility's own records, from the first import to a pressure study: the journey of the tutorial."""

import zipfile

from playwright.sync_api import expect

from sectora.samples.metered import NAMES
from tests.browser.screen import grid
from tests.nights.exports import times, wide

RANKING = "Night flows by district"


def test_the_metered_towns_records_lead_to_a_pressure_study_of_its_measured_leaks(screen, site):
    page = screen.page
    screen.go()
    page.get_by_role("button", name="Metered town").first.click()
    screen.sees("As it is today")
    expect(page.get_by_role("tab", name="Night flows")).to_have_count(0)
    screen.act("Metered town", "Import records")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the records of the metered sample town").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}

    records = page.get_by_role("region", name="Records", exact=True)
    for name in ("districts.csv", "customers.csv", "meters.csv"):
        screen.drop(name, files[name])
        screen.button("Store with the network").click()
        expect(records).to_contain_text(name)
    screen.button("Audit districts").click()
    screen.sees("Today: 6 districts, with 15 meters")
    site.api.post(f"/studies/{screen.route('study')}/cancel")

    for name in ("meter-sides.csv", "logger-flows.csv"):
        screen.drop(name, files[name])
        screen.button("Import", screen.dialog).click()
        expect(records).to_contain_text(name)
    expect(screen.legend).to_contain_text("leakage (m³/day)")
    ranked = [row[0] for row in screen.cells(RANKING)]
    assert (ranked[0], sorted(ranked)) == ("Brook", list(NAMES))
    rising = screen.rows(RANKING).filter(has_text="New leak")
    expect(rising).to_contain_text("Castle")
    rising.click()
    screen.show("Night flows", "Nights")
    screen.sees("Since 18 Mar 2026")
    screen.sees("Inflow on a typical day")

    screen.go(network=screen.route("network"), setup="pressure")
    screen.form.get_by_label("Most valves").fill("1")
    for summary in screen.form.locator("summary").all():
        summary.click()
    screen.form.get_by_label("Effort").select_option("quick")
    result = site.api.result(screen.start_study())
    assert sorted(result["parameters"]["night_flows"]) == list(NAMES)
    screen.sees("Leakage is calibrated")


def test_the_page_asks_for_the_order_of_dates_and_names_a_dead_meter(screen, site):
    screen.go(network=site.api.upload(grid()))
    screen.sees("As it is today")
    export = wide(times(2), spell=lambda time: f"{time:%d/%m/%Y %R}", **{"<b>North": 2.5, "South": lambda _: ""})
    screen.drop("export.csv", export.encode())
    expect(screen.dialog).to_contain_text("day and month could be either way round")
    expect(screen.button("Import", screen.dialog)).to_be_disabled()
    screen.dialog.get_by_label("Order of dates").select_option(label="Day, month, year")
    expect(screen.dialog).to_contain_text("From 11 Mar 2026 to 12 Mar 2026")
    expect(screen.dialog).to_contain_text("The meter South recorded nothing.")
    screen.button("Import", screen.dialog).click()
    screen.sees("districts to see their leakage")
    assert screen.cells(RANKING)[0][:3] == ["<b>North", "2.50", "2"]
