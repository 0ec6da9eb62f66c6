"""What axe finds in every main view, and the way to a download by the keyboard alone."""

import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.screen import grid

PANEL = "[role=tabpanel]"
BUSY = re.compile("Loading|running")


class Audit:
    """Gathers what is serious or critical, by rule and element."""

    def __init__(self, screen):
        self.page, self.found = screen.page, set()
        self._script = Axe().axe_script

    def check(self, within=None):
        expect(self.page.get_by_role("status").filter(has_text=BUSY)).to_have_count(0)
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(self._script)
        run = "within => axe.run(within ?? document, {resultTypes: ['violations']}).then(all => all.violations)"
        for rule in self.page.evaluate(run, within):
            if rule["impact"] in ("serious", "critical"):
                self.found |= {f"{rule['id']}: {node['html'][:200]}" for node in rule["nodes"]}

    def check_tabs(self, only=None):
        tabs = self.page.get_by_role("tab", name=only, exact=True)
        expect(tabs.first).to_be_visible()
        self.check()
        for tab in tabs.all():
            tab.click()
            expect(tab).to_have_attribute("aria-selected", "true")
            self.check(PANEL)
            for view in self.page.get_by_role("radiogroup", name="View", exact=True).get_by_role("radio").all()[1:]:
                view.check()
                self.check(PANEL)


def test_axe_finds_nothing_serious(screen, site, studied):
    network = site.api.upload(grid())
    asked = {"pressure": {"sites": "sources", "effort": "quick"}, "renewal": {"steps": 2}}
    studies = {
        kind: site.api.create(f"/networks/{network}/studies", json={"kind": kind, "parameters": parameters})
        for kind, parameters in asked.items()
    }
    audit = Audit(screen)
    screen.go()
    screen.sees("Sample town")
    audit.check()

    site.api.inspected(network)
    screen.go(network=network)
    screen.sees("Worst junction")
    audit.check()
    screen.act("town", "Coordinate system")
    audit.check("dialog")
    screen.button("Cancel", screen.dialog).click()
    screen.button("Advanced").click()
    for kind in ("Districts", "Pressure", "Renewal"):
        screen.form.get_by_role("radio", name=kind).check()
        screen.form.locator("details").evaluate_all("groups => groups.forEach(group => group.open = true)")
        audit.check("form[aria-label='New study']")

    screen.go(**studied)
    expect(screen.button("Download .inp")).to_be_visible()
    expect(screen.page.get_by_role("tabpanel").get_by_role("img").first).to_be_visible()
    audit.check_tabs()
    screen.button("Add a limit").click()
    screen.button("Compare").click()
    expect(screen.map.get_by_label("Design to compare with")).to_be_visible()
    audit.check()
    screen.go(**studied, link="C3-D3")
    screen.button("Adjust").click()
    expect(screen.page.get_by_label("Diameter (mm)")).to_be_visible()
    audit.check()
    for kind, tab in {"pressure": "Savings", "renewal": "Programme"}.items():
        site.api.result(studies[kind])
        screen.go(network=network, study=studies[kind])
        audit.check_tabs(tab)
    assert sorted(audit.found) == []

    screen.page.get_by_role("tabpanel").evaluate("panel => panel.append(document.createElement('button'))")
    audit.check(PANEL)
    assert "button-name: <button></button>" in audit.found


def test_the_keyboard_alone_reaches_a_hand_over(screen, studied):
    screen.go(**studied)
    menu = screen.button("Hand over: report, workbook and GIS files")
    expect(menu).to_be_visible()
    for _ in range(100):
        screen.page.keyboard.press("Shift+Tab")
        if menu.evaluate("button => button === document.activeElement"):
            break
    expect(menu).to_be_focused()
    screen.page.keyboard.press("Enter")
    screen.page.keyboard.press("Tab")
    with screen.page.expect_download() as event:
        screen.page.keyboard.press("Enter")
    assert event.value.suggested_filename.endswith(".html")
