"""Pressure and renewal studies on the page, in both languages and systems of units, and what is handed over."""

import json
import sqlite3
from contextlib import closing

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.builder import build

MARKUP = "<b>=1+1"


def branches(units="LPS", bore=1):
    """One narrow main and two branches, in UTM metres. The main's id could pass for markup."""
    town = build(units).reservoir("R", head=90 if units == "LPS" else 250)
    for at, name in enumerate("ABCDEF"):
        town.junction(name, elevation=3 * at, demand=3 if units == "LPS" else 45, pattern="day")
    town.pipe("R", "A", id=MARKUP, length=600, diameter=150 * bore)
    for start, end in ("AB", "BC", "AD", "DE", "EF"):
        town.pipe(start, end, length=300, diameter=100 * bore)
    places = zip("RABCDEF", (0, 6, 9, 12, 6, 9, 12), (0, 0, 0, 0, 3, 3, 3), strict=True)
    town.section("COORDINATES", *(f"{name} {440_000 + 100 * x} {4_470_000 + 100 * y}" for name, x, y in places))
    return town.section("PATTERNS", "day 0.4 0.8 1.1 0.7").section("TIMES", "Duration 3:00").text().encode()


@pytest.fixture
def network(site):
    return site.api.upload(branches())


def open_groups(screen):
    for group in screen.form.locator("details:not([open]) > summary").all()[::-1]:
        group.click()


def finish(screen, site):
    """Send the form, and return the front once the page shows all of it."""
    study = screen.start_study()
    site.api.result(study)
    expect(screen.study.get_by_text("Done", exact=True)).to_be_visible()
    return site.api.read(f"/studies/{study}/front")


def download(screen, action):
    screen.button("Hand over: report, workbook and GIS files").click()
    with screen.page.expect_download() as event:
        screen.button(action).click()
    return event.value


def test_a_pressure_study_shows_its_savings_schedules_zones_and_optimisers(screen, site, network):
    screen.go(network=network, setup="new")
    screen.form.get_by_role("radio", name="Pressure").check()
    open_groups(screen)
    for label, value in {"Leak share": "0.2", "Minimum pressure": "20", "Price of water": "2"}.items():
        screen.form.get_by_label(label).fill(value)
    screen.form.get_by_label("Evaluations").fill("60")
    screen.form.get_by_label("Effort").select_option("quick")
    screen.form.get_by_role("checkbox", name="Particle swarm").check()
    screen.button("Type or paste ids", screen.form.get_by_role("group", name="Picked pipes")).click()
    screen.dialog.get_by_role("textbox").fill("A-B")
    screen.button("Use").click()
    front = finish(screen, site)
    assert (front["parameters"]["pipes"], front["parameters"]["water_price"]) == (["A-B"], 2)

    best = max(front["designs"], key=lambda design: design["metrics"]["leakage_saved"])
    design = site.api.read(f"/studies/{screen.route('study')}/designs/{best['key']}")
    screen.go(network=network, study=screen.route("study"), design=best["key"])
    screen.sees("calibrated to your figure: 20.0 %")
    saving = screen.page.locator("dt:text-is('Yearly saving') + dd").inner_text()
    assert float(saving.replace(",", "")) == pytest.approx(best["metrics"]["saving_per_year"], abs=0.51)
    screen.show("Savings", "To build")
    assert [float(row[1]) for row in screen.cells("Valves to build")] == [
        each["size_mm"] for each in design["fittings"]
    ]
    screen.show("Savings", "By flow")
    expect(screen.page.get_by_role("img", name="Outlet pressure (m)")).to_contain_text("Flow (L/s)")
    screen.show("Savings", "Schedules")
    shown = {row[0].strip(): tuple(map(float, row[2:])) for row in screen.cells("Reducing valves")}
    assert MARKUP in shown
    assert shown == {
        valve["pipe"]: pytest.approx((min(valve["settings_m"]), max(valve["settings_m"])), abs=0.051)
        for valve in design["prvs"]
    }
    screen.show("Savings", "By hour")
    expect(screen.page.get_by_role("img", name="Critical pressure (m)")).to_contain_text("00:00")
    screen.show("Savings", "Zones")
    assert [row[0] for row in screen.cells("Zones")] == [zone["critical_junction"] for zone in design["zones"]]
    screen.show("Savings", "Influence")
    expect(screen.legend).to_contain_text("Influence")
    expect(screen.rows("Influence")).to_have_count(len(front["pressure"]["influence"]))
    screen.show("Savings", "Optimizers")
    assert [row[0].strip() for row in screen.cells("Optimizers")] == ["Direct", "Particle swarm"]

    screen.button("Continue from this design").click()
    origin = screen.page.get_by_role("link", name=f"Continues from design {best['id']}")
    expect(origin).to_be_visible()
    screen.button("Renew pipes").click()
    expect(screen.rows("Programme").first).to_be_visible()
    site.api.ended(screen.route("study"))
    origin.click()
    assert (screen.route("network"), screen.route("design")) == (network, best["key"])


def test_a_renewal_programme_is_stepped_through_and_handed_over(screen, site, network, tmp_path):
    screen.go(network=network, setup="renewal")
    screen.act("town", "Coordinate system")
    screen.dialog.get_by_role("textbox").fill("etrs89 utm 30N")
    screen.dialog.get_by_role("radio", name="EPSG:25830").check()
    screen.button("Use").click()
    open_groups(screen)
    screen.form.get_by_label("Steps", exact=True).fill("3")
    screen.form.get_by_label("Weights to compare").fill("0, 1")
    screen.form.get_by_label("Unit of sizes").select_option("in")
    screen.form.get_by_label("Sizes (in)").fill("6 8 10")
    rates = screen.form.get_by_role("group", name="Break rates")
    screen.upload("Upload a table", "breaks.csv", b"pipe;rate\nA-B;0,5\nZ9;1\n", rates)
    expect(screen.dialog.get_by_role("alert")).to_contain_text("Z9")
    screen.button("Cancel").click()
    screen.upload("Upload a table", "breaks.csv", b"pipe;rate\nA-B;0,5\n", rates)
    screen.button("Use").click()
    expect(rates).to_contain_text("1 pipe")
    screen.button("Edit", screen.form.get_by_role("group", name="Cost table")).click()
    screen.dialog.get_by_label("Diameter (mm), row 1").fill("300")
    screen.dialog.get_by_label("Pipe, per m, row 1").fill("50")
    screen.button("Use these prices").click()
    front = finish(screen, site)
    assert (front["parameters"]["break_rates"], front["parameters"]["sizes"]) == ({"A-B": 0.5}, [6, 8, 10])

    steps = front["renewal"]["steps"][1:]
    assert [row[1] for row in screen.cells("Programme")] == [pipe["pipe"] for step in steps for pipe in step["pipes"]]
    slider = screen.study.get_by_role("slider")
    slider.press("End")
    screen.sees("Step 3 of 3")
    slider.press("ArrowLeft")
    screen.sees("Step 2 of 3")
    assert screen.route("design") == steps[1]["design"]
    expect(screen.legend).to_contain_text("Added at this step")
    for view, text in {
        "By step": "Uniformity",
        "By hour": "Hours from the start",
        "Weights": "Resilience, by weight",
    }.items():
        screen.show("Programme", view)
        expect(screen.page.get_by_role("tabpanel")).to_contain_text(text)

    download(screen, "Workbook (.xlsx)").save_as(tmp_path / "book.xlsx")
    assert any(MARKUP in row for sheet in openpyxl.load_workbook(tmp_path / "book.xlsx") for row in sheet.values)
    layers = json.loads(download(screen, "GIS layers (.geojson)").path().read_text(encoding="utf-8"))
    line = next(each["geometry"] for each in layers["features"] if each["geometry"]["type"] == "LineString")
    assert line["coordinates"][0] == pytest.approx([-3.7, 40.38], abs=0.02)
    with closing(sqlite3.connect(download(screen, "GeoPackage (.gpkg)").path())) as package:
        assert package.execute("SELECT DISTINCT srs_id FROM gpkg_geometry_columns").fetchall() == [(25830,)]


def test_the_page_speaks_spanish_and_the_model_s_own_units(screen, site):
    network = site.api.upload(branches("GPM", bore=0.04))
    screen.go(network=network)
    screen.sees("640 m")
    screen.page.get_by_label("Units", exact=True).select_option("model")
    screen.sees("2,100 ft")
    screen.page.get_by_label("Language").select_option("es")
    screen.sees("2100 ft")
    expect(screen.page.locator("html")).to_have_attribute("lang", "es")

    screen.button("Avanzado").click()
    screen.page.get_by_role("radio", name="Renovación").check()
    screen.page.get_by_label("Estrategia").select_option("velocity")
    screen.page.get_by_label("Presión mínima (psi)").press_sequentially("20,5")
    screen.page.locator("summary", has_text="Método").click()
    screen.page.get_by_label("Umbrales de velocidad (ft/s)").fill("5; 2,5")
    screen.button("Iniciar estudio").click()
    screen.sees("Terminado")
    asked = site.api.read(f"/studies/{screen.route('study')}")["parameters"]
    assert asked["min_pressure"] == pytest.approx(14.42, abs=0.005)
    assert asked["velocity_thresholds"] == pytest.approx([1.524, 0.762])
    assert [row[0] for row in screen.cells("Umbrales")] == ["5,00", "2,50"]
    screen.show("Programa", "Velocidades")
    screen.sees("2,50 ft/s")
    screen.button("Entregar: informe, libro de cálculo y archivos SIG").click()
    with screen.page.expect_download() as event:
        screen.button("Informe para imprimir (.html)").click()
    report = event.value.path().read_text(encoding="utf-8")
    assert 'lang="es"' in report
    assert "psi" in report
