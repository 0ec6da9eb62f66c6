import pytest

from sectora import InputError, Network, Workbench, export_inp
from sectora.jobs.settings import Settings
from sectora.store.results import Pieces
from tests.builder import build
from tests.safeguards.networks import QUIET_MIDNIGHT, ring
from tests.service.expected import library_result
from tests.service.processes import is_gone, until


@pytest.fixture
def study(api, town):
    study = api.start(api.upload(town), effort="quick")
    api.result(study)
    return f"/studies/{study}"


@pytest.fixture(scope="module")
def library(town):
    """The same study's workbench and first design, and an edit of that."""
    result = library_result(town, effort="quick")
    design = result.designs[0]
    edits = [{"kind": "device", "link": design.closed[0], "device": "meter"}]
    return Workbench(Network.from_bytes(town, "town.inp"), result), design, edits


def dumped(model, **options):
    return model.model_dump(mode="json", **options)


def test_the_slider_of_a_network_saved_at_midnight_has_its_whole_day(api):
    network = api.upload(ring(pattern="day").section("PATTERNS", QUIET_MIDNIGHT).done().source)
    assert api.read(f"/networks/{network}/frame?quantity=pressure")["hours"] == 25


def test_frames_edits_and_stress_tests_are_the_librarys_and_end_with_the_study(site, api, study, library):
    bench, design, edits = library
    path, network = f"{study}/designs/d1", f"/networks/{api.read(study)['network_id']}"
    assert api.read(f"{path}/frame?quantity=flow&hour=7") == dumped(bench.timeline(design).frame("flow", 7))
    assert api.read(f"{study}/designs/original/series?node=T1") == dumped(bench.timeline().node("T1"))
    assert api.post(f"{path}/check", json={"edits": edits}).json() == dumped(
        bench.check(design, edits), exclude={"design": {"sketch"}}
    )
    assert api.post(f"{path}/stress/fire", json={"sample": 3}).json() == dumped(bench.fire_flow(design, sample=3))
    assert api.read(f"{path}/fire-margins") == dumped(bench.fire_margins(design))
    assert api.read(f"{study}/designs/original/fire-margins") == dumped(bench.fire_margins())
    assert api.read(f"{path}/compatibility") == dumped(bench.compatibility(design))
    assert api.read(f"{path}/commissioning") == dumped(bench.commissioning(design))
    assert api.read(f"{network}/frame?quantity=source&hour=3") == dumped(bench.timeline().frame("source", 3))
    for query, reason in (("", "either a node or a link"), ("link=nowhere", "no link named nowhere")):
        assert reason in api.get(f"{path}/series?{query}").json()["detail"]
    warm = site.server.jobs()
    api.delete(network)
    assert warm and until(lambda: all(map(is_gone, warm)), "the workbenches to end")


def test_a_saved_edit_works_wherever_a_design_does(api, study, library, town):
    bench, design, edits = library
    expected, revision = bench.edit(design, edits), api.read(study)["revision"]
    saved, again = (api.post(f"{study}/designs/d1/edits", json={"edits": edits, "name": "<b>"}).json() for _ in "12")
    assert (saved["id"], saved["key"], saved["parent"], saved["name"]) == ("e1", expected.key, design.key, "<b>")
    front = api.read(f"{study}/front")
    assert front["own"] == [saved] == [again] and front["revision"] == revision + 1
    path = f"{study}/designs/e1"
    assert api.read(path) == dumped(expected, exclude={"sketch"}) | {"id": "e1"}
    assert api.get(f"{path}/export").content == export_inp(Network.from_bytes(town), expected)
    report = api.get(f"{path}/export?format=html&language=es&units=model")
    assert '<html lang="es"' in report.text and "town · Study 1 · &lt;b&gt;" in report.text
    assert 'attachment; filename="town-e1.html"' in report.headers["content-disposition"]
    assert api.post(f"{path}/stress/inlets").json() == dumped(bench.inlet_losses(expected))
    assert api.create(f"{path}/edits", json={"edits": []}) == "e1"

    narrow = [{"kind": "diameter", "pipe": pipe, "diameter_mm": 10} for pipe in Network.from_bytes(town).link_ids]
    refusal = api.post(f"{path}/edits", json={"edits": narrow})
    assert refusal.status_code == 422 and "not valid" in refusal.json()["detail"]
    assert api.delete(f"{study}/designs/d1").status_code == 409
    assert (api.delete(path).status_code, api.get(path).status_code) == (204, 404)


def test_a_design_is_named_starred_and_continued_from(api, study):
    path, parent = f"{study}/designs/d1", api.read(study)["network_id"]
    api.patch(path, json={"name": "=1+1"})
    marked = api.patch(path, json={"starred": True}).json()
    assert (marked["name"], marked["starred"]) == ("=1+1", True) and api.read(f"{study}/front")["designs"][0] == marked

    api.patch(f"/networks/{parent}", json={"crs": "EPSG:3857"})
    child, again = (api.post(f"{path}/continue", json={}).json() for _ in "12")
    assert child == again and (child["name"], child["crs"]) == ("town + =1+1", "EPSG:3857")
    assert (child["origin"]["network_id"], child["origin"]["design"]) == (parent, marked["key"])
    assert api.get(f"/networks/{child['id']}/file").content == api.get(f"{path}/export").content
    pipe = next(
        each
        for each in api.read(f"{path}/export?format=geojson")["features"]
        if each["geometry"]["type"] == "LineString"
    )
    assert max(map(abs, pipe["geometry"]["coordinates"][0])) < 0.1  # degrees, a few kilometres from the origin
    sibling = api.create(f"{path}/continue", json={"name": "Another"})
    assert api.patch(path, json={"name": None}).json() == marked | {"name": None}

    assert [each["id"] for each in api.read(f"/networks/{sibling}/family")] == [parent, child["id"], sibling]
    api.delete(f"/networks/{parent}")
    assert [each["id"] for each in api.read(f"/networks/{sibling}/family")] == [child["id"], sibling]


@pytest.mark.parametrize(
    ("kind", "parameters"), [("pressure", {"sites": "sources", "schedule": "fixed"}), ("renewal", {"steps": 2})]
)
def test_each_kind_of_study_runs_and_its_front_carries_its_report(api, kind, parameters):
    network = api.upload(build().reservoir("R").chain("R", "A", "B", "C", "A", diameter=75).text().encode())
    path, asked = f"/networks/{network}/studies", {"leak_share": 0.2, "effort": "quick", **parameters}
    study = api.create(path, json={"kind": kind, "parameters": asked})
    api.result(study)
    front = api.read(f"/studies/{study}/front")
    assert (front["kind"], front["sequence"]) == (kind, kind == "renewal") and front[kind]
    assert len(api.read(f"/studies/{study}/original")["leakage_lps"]) == 4
    assert api.post(f"/studies/{study}/designs/d1/check", json={"edits": []}).json()["valid"]
    refusal = api.post(path, json={"kind": kind, "parameters": {"leak_share": 2}}).json()["detail"]
    assert refusal.startswith("parameters.leak_share: ")
    assert api.post(path, json={"kind": "dredging"}).json()["detail"].startswith("kind: Input should be one of")


def test_an_outline_holds_nothing_by_node(town):
    result = library_result(town, effort="quick")
    leaky = {"leakage_lps": [0.1] * len(result.nodes)}
    designs = [design.model_copy(update=leaky) for design in result.designs]
    result = result.model_copy(update={"original": result.original.model_copy(update=leaky), "designs": designs})
    pieces = Pieces.split(result, {})
    for figures in (pieces.outline.original, *pieces.outline.designs):
        assert not any(isinstance(value, list) and value for _, value in [*figures, *figures.pressures])
    assert pieces.join() == result


def test_renewals_tables_are_read_or_refused_with_the_place(api):
    sheet = {"file": ("costs.csv", b"diameter_mm;cost_per_m\n100;12,5\n")}
    assert api.post("/catalogue/parse", files=sheet).json() == [{"diameter_mm": 100, "cost_per_m": 12.5}]
    path = f"/networks/{api.upload(build().reservoir('R').chain('R', 'A').text().encode())}/breaks/parse"
    assert api.post(path, files={"file": ("breaks.csv", b"pipe,rate\nR-A,0.3\n")}).json() == {"R-A": 0.3}
    assert "A-B" in api.post(path, files={"file": ("breaks.csv", b"pipe,rate\nR-A,1\nA-B,0.3\n")}).json()["detail"]


def test_a_coordinate_system_is_checked_kept_and_gives_degrees(api):
    builder = build().reservoir("R").chain("R", "A").section("COORDINATES", "R 500000 4400000", "A 500100 4400000")
    path = f"/networks/{api.upload(builder.section('VERTICES', 'R-A 500050 4400010').text().encode())}"
    assert api.get(f"{path}/lonlat").status_code == 409
    assert [api.patch(path, json={"crs": code}).status_code for code in ("EPSG:1", "EPSG:4326")] == [422, 422]
    assert api.patch(path, json={"crs": "epsg:32630"}).json()["crs_name"] == "WGS 84 / UTM zone 30N"
    assert api.patch(path, json={"name": "Renamed"}).json()["crs"] == "EPSG:32630"
    degrees = api.read(f"{path}/lonlat")
    assert degrees["xy"][2:] == pytest.approx([-3, 39.7499], abs=1e-4) and len(degrees["vertices"]) == 2
    assert api.patch(path, json={"crs": None}).json()["crs"] is None


@pytest.mark.parametrize("url", ["http://localhost/tiles", "http://*/{z}/{x}/{y}", "http://localhost;a/{z}/{x}/{y}"])
def test_a_tile_source_is_one_plain_host(url):
    with pytest.raises(InputError, match="SECTORA_TILE_URL"):
        Settings.from_environment(tile_url=url)
