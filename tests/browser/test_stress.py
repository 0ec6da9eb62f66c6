"""Stress tests and commissioning, on the page."""

from playwright.sync_api import expect

from tests.browser.screen import grid


def test_a_design_is_stress_tested_and_given_an_order_of_work(screen, site):
    network = site.api.upload(grid().replace(b"C3", b"<b>"))
    study = site.api.start(network, districts=3, effort="quick")
    site.api.result(study)
    path = f"/studies/{study}/designs/d1"
    design = site.api.read(path)
    screen.go(network=network, study=study, design=design["key"])

    screen.show("Stress")
    losses = site.api.post(f"{path}/stress/inlets").json()["losses"]
    rows = screen.cells("Lost inlets")
    assert [row[0] for row in rows] == [loss["link"] for loss in losses]
    assert rows[0][-1].startswith(f"Open {losses[0]['remedy']['valves'][0]}")
    expect(screen.legend).to_contain_text("Valve to open")

    screen.show("Stress", "Fire flow")
    expect(screen.rows("Fire flow")).to_have_count(20)
    screen.page.get_by_label("Flow (L/s)").fill("30")
    screen.page.get_by_placeholder("A sample").fill("<b>, nowhere")
    screen.page.keyboard.press("Enter")
    screen.sees("The network has no junction named nowhere.")
    screen.page.get_by_placeholder("A sample").fill("<b>")
    screen.button("Test").click()
    (fire,) = site.api.post(f"{path}/stress/fire", json={"junctions": ["<b>"], "flow_lps": 30}).json()["fires"]
    ((junction, *_, available),) = screen.cells("Fire flow")
    assert (junction, float(available)) == ("<b>", fire["after"]["available_lps"])

    screen.show("Stress", "Water age")
    assert [row[0] for row in screen.cells("Water age")] == ["1", "2", "3"]
    expect(screen.legend).to_contain_text("Change in water age (h)")

    screen.show("Stress", "Demand growth")
    screen.page.get_by_label("Growth up to (%)").fill("500")
    screen.button("Test").click()
    expect(screen.rows("Demand growth").last).to_contain_text("500")
    assert screen.cells("Demand growth")[0][2] == f"{design['metrics']['min_pressure_m']:.1f}"

    screen.show("Commission")
    screen.sees("EPANET verified the network after every step")
    work = [f"Fit a meter on {id}" for id in design["meters"]] + [f"Close the valve on {id}" for id in design["closed"]]
    order = [row[2] for row in screen.cells("Order of work")]
    assert sorted(order) == sorted(work)
    screen.rows("Order of work").first.click()
    screen.page.keyboard.press("ArrowDown")
    expect(screen.legend).to_contain_text("Step 2")
    with screen.page.expect_download() as download:
        screen.button("Save as text").click()
    lines = download.value.path().read_text().splitlines()[2:]
    assert [line.split(" · ")[0] for line in lines] == [f"{number}. {job}" for number, job in enumerate(order, 1)]
    site.api.delete(f"/networks/{network}")
