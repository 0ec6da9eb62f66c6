"""What the page says of a file, and keeping the library."""

import re

from playwright.sync_api import expect

from tests.browser.screen import grid
from tests.builder import build


def test_a_refused_file_gets_each_problem_with_its_line_and_the_page_carries_on(screen):
    broken = build().reservoir("R").chain("R", "A").pipe("A", "Nowhere").pipe("R", "A", id="P", length="long").text()
    screen.go()
    screen.upload("Choose a file", "broken.inp", broken.encode())
    for word in ("Nowhere", "long"):
        line = next(at for at, text in enumerate(broken.splitlines(), 1) if word in text)
        expect(screen.dialog.get_by_role("listitem").filter(has_text=word)).to_contain_text(f"Line {line}")
    screen.upload("Choose another file", "letter.inp", b"%PDF-1.7\n\x00\x01")
    expect(screen.dialog).to_contain_text("formatted document")
    screen.upload("Choose another file", "mended.inp", grid())
    screen.sees("Nothing needed repair")


def test_repairs_health_and_a_schematic_map_are_shown_and_ids_stay_text(drawn):
    model = build().reservoir("R").junction("<b>Hill</b>", elevation=70).chain("R", "A", "<b>Hill</b>", length="99,5")
    drawn.go()
    drawn.upload("Choose a file", "<i>hill.inp", model.chain("X", "Y").text().encode())
    expect(drawn.map).to_contain_text("Schematic")
    expect(drawn.page.get_by_role("region", name="Import report")).to_contain_text("Repaired")
    issues = drawn.page.get_by_role("region", name="Model health").get_by_role("listitem")
    expect(issues.filter(has_text="Negative pressure")).to_contain_text("<b>Hill</b>")
    expect(drawn.page.get_by_role("heading", level=1)).to_contain_text("<i>hill")
    expect(drawn.legend).to_contain_text("Unsupplied")
    drawn.button("1 node on the map", issues.filter(has_text="Negative pressure")).click()
    expect(drawn.legend).to_contain_text("Negative pressure")


def test_networks_and_studies_are_paged_renamed_and_deleted(screen, site):
    oldest = site.api.upload(grid(), "oldest.inp")
    study = site.api.start(oldest, districts=2, effort="quick")
    for number in range(7):
        site.api.upload(grid(), f"newer {number}.inp")
    screen.go()
    screen.button("Next page").click()
    screen.page.get_by_role("link", name="oldest").click()
    for old, new, path in (("Study 1", "North", f"/studies/{study}"), ("oldest", "Town", f"/networks/{oldest}")):
        screen.act(old, "Rename")
        screen.dialog.get_by_label("Name").fill(new)
        screen.page.keyboard.press("Enter")
        screen.act(new, "Delete")
        assert site.api.read(path)["name"] == new
        screen.button("Delete", screen.dialog).click()
        expect(screen.button(f"Actions for {new}")).to_have_count(0)
        assert site.api.get(path).status_code == 404
    screen.go(network=oldest)
    screen.sees("This network is not here")


def test_a_sample_is_named_in_the_language_in_which_it_is_opened(screen):
    screen.go()
    screen.page.get_by_label("Language").select_option("es")
    screen.page.get_by_role("region", name="Ejemplos").get_by_role("button", name="Ciudad sectorizada").click()
    expect(screen.page.get_by_role("heading", name="Ciudad sectorizada", level=1)).to_be_visible()


def test_the_server_s_sentences_come_in_spanish_and_in_the_model_s_units(screen, site):
    town = build("GPM").reservoir("R", 200).junction("Hill", elevation=190).chain("R", *"ABCDEFGHIJK", "Hill")
    network = site.api.upload(town.text().encode(), "low.inp")
    screen.go(network=network)
    screen.page.get_by_label("Units", exact=True).select_option("model")
    screen.page.get_by_label("Language").select_option("es")
    screen.sees(
        re.compile(r"La presión ya es menor que 28,4\spsi en 1 nudo con demanda, y baja hasta 4,3\spsi en Hill")
    )
    screen.sees("El archivo no tiene coordenadas")
    screen.button("Avanzado").click()
    for kind in ("Sectores", "Presión", "Renovación"):
        screen.page.get_by_role("radio", name=kind).check()
        screen.page.locator("summary", has_text="Límites hidráulicos").click()
        expect(screen.page.get_by_label("Presión máxima (psi)")).to_be_visible()
        expect(screen.page.get_by_label("Velocidad máxima (ft/s)")).to_be_visible()


def test_a_download_that_epanet_22_refuses_comes_with_the_cause(screen, site):
    network = site.api.upload(grid().replace(b"[END]", b"[LEAKAGE]\nC3-D3 1 0\n[END]"), "leaky.inp")
    study = site.api.start(network, districts=2, effort="quick")
    site.api.result(study)
    screen.go(network=network, study=study)
    with screen.page.expect_download():
        screen.button("Download .inp").click()
    expect(screen.dialog).to_contain_text("EPANET 2.2 refuses this file")
    expect(screen.dialog).to_contain_text("rows in [LEAKAGE], which only EPANET 2.3 reads")
    screen.button("Close", screen.dialog).click()
    screen.button("Before you open this file in EPANET").click()
    expect(screen.dialog).to_contain_text("The same happens on the model without the design")
