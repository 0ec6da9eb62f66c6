import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from sectora.api.static import FOLDER
from tests.browser.screen import Screen, grid
from tests.browser.tiles import tile_server
from tests.service.installation import embedded
from tests.service.processes import PATIENCE_S

PATIENCE_MS = PATIENCE_S * 500
WITHOUT_WEBGL = """
    const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return kind === "2d" ? getContext.call(this, kind, options) : null;
    };
"""


@pytest.fixture(scope="module")
def browser():
    """By module, since Playwright keeps an event loop running in this thread, and other tests start their own."""
    assert (FOLDER / "index.html").exists(), "Build the page first: `npm run build` in frontend/"
    expect.set_options(timeout=PATIENCE_MS)
    on_path = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    executable = os.environ.get("SECTORA_CHROMIUM") or next(on_path, None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=["--enable-unsafe-swiftshader"])


@pytest.fixture(scope="session")
def tiles():
    with tile_server() as server:
        yield server


@pytest.fixture(scope="session")
def site(tmp_path_factory, tiles):
    streets = {"tile_url": tiles.url + "/{z}/{x}/{y}.png", "tile_attribution": "<b>Mock streets"}
    with embedded(tmp_path_factory.mktemp("site"), page=FOLDER, **streets) as site:
        site.start()
        yield site


@pytest.fixture(scope="session")
def studied(site):
    """The ids of the grid and of a finished study of it, which tests leave as they are."""
    network = site.api.upload(grid(), "grid.inp")
    study = site.api.start(network, districts=3, effort="quick")
    site.api.result(study)
    return {"network": network, "study": study}


@pytest.fixture
def visit(browser):
    """Opens a site in a fresh profile. Afterwards, nothing may have thrown, broken the policy or gone elsewhere."""
    faults = []
    with ExitStack() as stack:

        def open_site(site, webgl=False, also=()):
            context = browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
            stack.callback(context.close)
            context.set_default_timeout(PATIENCE_MS)
            if not webgl:
                context.add_init_script(WITHOUT_WEBGL)
            page = context.new_page()
            page.on("pageerror", lambda error: faults.append(error.message))
            page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
            known = (site.url, *also)
            page.on("request", lambda sent: any(url in sent.url for url in known) or faults.append(sent.url))
            return Screen(page, site.url)

        yield open_site
    assert faults == []


@pytest.fixture
def screen(visit, site):
    """The page with no map drawn: without a graphics card, its shaders take seconds to compile on every load."""
    return visit(site)


@pytest.fixture
def drawn(visit, site):
    """The page with its map."""
    return visit(site, webgl=True)
