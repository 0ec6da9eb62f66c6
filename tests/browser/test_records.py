"""A utility's records: dropped on a network, previewed, stored, used by a study and removed."""

import shapely
from playwright.sync_api import expect

from tests.browser.screen import grid
from tests.records.files import geojson


def test_dropped_customers_are_previewed_stored_used_and_removed(screen, site):
    network = site.api.upload(grid())
    homes = [shapely.Point(100 * column + 5, 110) for column in range(1, 7)] + [shapely.Point(300, 630)]
    screen.go(network=network)
    screen.sees("As it is today")
    records = screen.page.get_by_role("region", name="Records", exact=True)
    expect(records).to_have_count(0)

    screen.drop("export.geojson", geojson(homes, [{"id": f"<b>{number}"} for number in range(7)]))
    screen.page.get_by_label("The file holds").select_option(label="Customers")
    screen.sees("Within 100 m of a pipe: 6 of 7 points.")
    assert screen.cells("Left out") == [["<b>6", "130.0"]]
    expect(screen.legend).to_contain_text("Left out")
    assert site.api.read(f"/networks/{network}/records") == []
    screen.page.get_by_label("Distance to a pipe").fill("150")
    screen.button("Match again").click()
    screen.sees("7 of 7 points")
    screen.button("Store with the network").click()
    expect(records).to_contain_text("export.geojson")

    screen.button("Advanced").click()
    expect(screen.form.get_by_role("checkbox", name="Customers")).to_be_checked()
    screen.ask_for_little()
    screen.button("Start study").click()
    screen.sees("Uses 1 import")

    screen.button("Remove export.geojson").click()
    screen.button("Delete", screen.dialog).click()
    expect(records).to_have_count(0)
    screen.sees("Uses 1 import")
