"""What an edit and a switch of design cost on BWSN-2, through the real server and a real browser.

python -m benchmarks.decision NETWORKS

An edit is timed from sending its request to holding the answer. The run that it is held against is the bare toolkit
opening the file and solving the period, with no result read. The two take turns, and medians are compared.
The page must have been built.
"""

import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, Request, sync_playwright

from benchmarks.targets import Row, report
from sectora import Network
from sectora.api.static import FOLDER
from sectora.hydraulics.toolkit import Project, Time
from tests.service.installation import Client, embedded

MOST_RUNS = 2
MOST_BYTES = 200_000
HOURS = 24
ROUNDS = 9


def epanet_seconds(network: Network) -> float:
    start = time.perf_counter()
    project = Project(network.source)
    project.set_time(Time.DURATION, 3600 * HOURS)
    project.call("openH")
    project.call("initH", 0)
    project.solve_step()
    while project.seconds("nextH"):
        project.solve_step()
    project.close()
    return time.perf_counter() - start


def edit_of(kind: str, design: dict[str, Any], network: Network, turn: int) -> dict[str, object]:
    """Each of these changes the hydraulics, and differs from turn to turn."""
    valve, meter = (design[devices][turn % len(design[devices])] for devices in ("closed", "meters"))
    ends = network.ends[network.link_index[valve]].tolist()
    one, other = (design["districts"][node] for node in ends)
    edits: dict[str, dict[str, object]] = {
        "device": {"link": valve, "device": "meter"},
        "move": {"nodes": [network.node_ids[ends[0]]], "district": other},
        "merge": {"district": one, "into": other},
        "diameter": {"pipe": meter if network.length_m[network.link_index[meter]] else valve, "diameter_mm": 450},
    }
    return {"kind": kind, **edits[kind]}


def time_edits(api: Client, path: str, network: Network) -> Iterator[Row]:
    design = api.read(path)

    def check(*edits: dict[str, object]) -> float:
        start = time.perf_counter()
        api.post(f"{path}/check", json={"edits": edits}).raise_for_status()
        return time.perf_counter() - start

    yield "Opening the workbench, once", "", f"{check():.2f} s", True
    for kind in ("device", "move", "merge", "diameter"):
        turns = [(check(edit_of(kind, design, network, n)), epanet_seconds(network)) for n in range(ROUNDS)]
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        measured = f"{ours / theirs:.2f} runs: {ours:.3f} s against {theirs:.3f} s"
        yield f"An edit: {kind}", f"{MOST_RUNS} runs", measured, ours <= MOST_RUNS * theirs


def switch(page: Page, key: str) -> tuple[int, int]:
    """The bytes that come over the wire, and how often geometry is built, as the page goes to another design."""

    def marks(name: str) -> int:
        return int(page.evaluate("name => performance.getEntriesByName(`sectora:${name}`).length", name))

    def note(request: Request) -> None:
        finished.append(request)

    finished: list[Request] = []
    built, drawn = marks("geometry"), marks("drawn")
    page.on("requestfinished", note)
    with page.expect_request_finished(lambda request: request.url.endswith(f"/designs/{key}")):
        page.evaluate(
            """key => {
                const url = new URL(location.href);
                url.searchParams.set("design", key);
                history.pushState(null, "", url);
                dispatchEvent(new PopStateEvent("popstate"));
            }""",
            key,
        )
    page.wait_for_function("count => performance.getEntriesByName('sectora:drawn').length > count", arg=drawn)
    page.wait_for_timeout(2000)  # for anything else that the switch sets off
    page.remove_listener("requestfinished", note)
    sizes = [request.sizes() for request in finished]
    return sum(size["responseBodySize"] + size["responseHeadersSize"] for size in sizes), marks("geometry") - built


def measure_switches(url: str, keys: list[str]) -> Iterator[Row]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(300_000)
        page.goto(f"{url}&design={keys[0]}", wait_until="networkidle")
        page.wait_for_function("() => performance.getEntriesByName('sectora:drawn').length")
        page.wait_for_timeout(2000)
        sent, built = zip(*(switch(page, key) for key in keys[1:6]), strict=True)
    measured = f"{max(sent) / 1000:.0f} kB at most; geometry built {sum(built)} times"
    met = max(sent) < MOST_BYTES and not any(built)
    yield f"{len(sent)} switches of design", "Under 200 kB each, and no geometry built", measured, met


def _bwsn2(networks: Path, *, no_safeguards: bool) -> Iterator[Row]:
    network = Network.read(networks / "bwsn2.inp")
    with tempfile.TemporaryDirectory() as folder, embedded(Path(folder), page=FOLDER) as site:
        site.start()
        uploaded = site.api.upload(network.source)
        study = site.api.start(
            uploaded, districts=30, min_pressure=20, hours=HOURS, effort="quick", no_safeguards=no_safeguards
        )
        site.api.result(study, 3600)
        keys = [design["key"] for design in site.api.read(f"/studies/{study}/front")["designs"]]
        yield from time_edits(site.api, f"/studies/{study}/designs/{keys[len(keys) // 2]}", network)
        yield from measure_switches(f"{site.url}/?network={uploaded}&study={study}", keys)


def _published_rules(networks: Path, _referee: Path | None) -> Iterator[Row]:
    return _bwsn2(networks, no_safeguards=True)


def _safeguards(networks: Path, _referee: Path | None) -> Iterator[Row]:
    for case, target, measured, met in _bwsn2(networks, no_safeguards=False):
        yield f"{case}, with safeguards", target, measured, met


if __name__ == "__main__":
    sys.exit(report(__doc__, _published_rules, _safeguards))
