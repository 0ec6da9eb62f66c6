import pytest

from sectora.design.report import DesignReport
from sectora.export import export_inp
from sectora.network import Network
from tests.builder import build
from tests.service.expected import library_result, result_file
from tests.service.processes import until


@pytest.fixture(scope="module")
def done(site, town):
    study = site.api.start(site.api.upload(town), effort="quick")
    site.api.ended(study)
    return study


def test_a_study_ends_with_the_result_that_the_library_gives(site, done, town):
    state = site.api.read(f"/studies/{done}")
    assert (state["status"], state["progress"], state["error"]) == ("done", 1, None)
    assert (state["parameters"]["effort"], state["queue_place"]) == ("quick", None)
    assert site.api.result(done) == result_file(town, effort="quick")


def test_the_front_is_light_and_agrees_with_the_full_reports(site, done, town):
    expected = library_result(town, effort="quick").model_dump(mode="json")
    front = site.api.read(f"/studies/{done}/front")
    unmarked = {"name": None, "starred": False, "editable": True, "parent": None, "breaks": None, "messages": {}}
    assert front["designs"] == [
        {"id": d["id"], "key": d["key"], "metrics": d["metrics"], "overall": d["pressures"]["overall"], **unmarked}
        for d in expected["designs"]
    ]
    assert (front["objectives"], front["parameters"]) == (expected["objectives"], expected["parameters"])
    assert front["revision"] == site.api.read(f"/studies/{done}")["revision"] > 0
    assert site.api.read(f"/studies/{done}/original") == expected["original"]


def test_a_design_is_found_and_exported_by_id_or_by_key(site, done, town):
    design = library_result(town, effort="quick").designs[-1]
    for name in (design.id, design.key):
        assert site.api.read(f"/studies/{done}/designs/{name}") == design.model_dump(mode="json", exclude={"sketch"})
        export = site.api.get(f"/studies/{done}/designs/{name}/export?format=inp")
        assert export.content == export_inp(Network.from_bytes(town, "town.inp"), design)
        assert f'filename="town-{design.id}.inp"' in export.headers["content-disposition"]
    assert site.api.get(f"/studies/{done}/designs/d999").status_code == 404
    assert site.api.get(f"/studies/{done}/designs/original").status_code == 404
    assert site.api.get(f"/studies/{done}/designs/d1/export?format=dwg").status_code == 422


def test_the_log_carries_the_studys_id(site, done):
    assert until(lambda: f"study {done} chain 0: done" in site.logs(), "the log")


def test_cancelling_a_finished_study_changes_nothing(site, done):
    before = site.api.read(f"/studies/{done}")
    assert site.api.post(f"/studies/{done}/cancel").json() == before


def test_health_reports_each_part(site):
    health = site.api.read("/health")
    assert (health["status"], health["database"], health["workers"]) == ("ok", "ok", 1)
    assert health["broker"] == ("ok" if site.redis else "none")


def test_bad_parameters_are_refused_by_name(api, town):
    path = f"/networks/{api.upload(town)}/studies"
    response = api.post(path, json={"kind": "districts", "parameters": {"districts": 1, "colour": "red"}})
    assert response.status_code == 422
    assert "parameters.districts" in response.json()["detail"] and "parameters.colour" in response.json()["detail"]
    clash = api.post(path, json={"kind": "districts", "parameters": {"min_inlets": 3, "max_inlets": 2}})
    assert (clash.status_code, clash.json()["detail"]) == (422, "The least inlets are more than the most inlets.")
    assert api.read(path)["total"] == 0


def test_a_study_that_the_network_cannot_answer_fails_with_the_reason(api):
    network = api.upload(build().reservoir("R").chain("R", "A", "B", "C").text().encode())
    state = api.ended(api.start(network, districts=50))
    assert (state["status"], state["designs"]) == ("failed", 0)
    assert "districts" in state["error"]


def test_cancel_stops_the_work_and_keeps_the_designs_so_far(site, api, city):
    network = api.upload(city)
    api.inspected(network)
    study = api.start(network, effort="thorough")
    until(lambda: api.read(f"/studies/{study}")["designs"], "a first design")
    state = api.post(f"/studies/{study}/cancel").json()
    assert state["status"] == "cancelled" and 0 < state["progress"] < 1
    until(lambda: f"study {study} chain 0: stopped" in site.logs(), "the chain to be stopped")
    assert not site.programs[-1].jobs()
    assert len(api.read(f"/studies/{study}/result")["designs"]) == state["designs"] > 0
    design = DesignReport.model_validate(api.read(f"/studies/{study}/designs/d1"))
    exported = api.get(f"/studies/{study}/designs/d1/export").content
    assert exported == export_inp(Network.from_bytes(city, "town.inp"), design)


def test_queued_studies_show_their_place_up_to_the_limit_and_hold_no_inspection_back(api, city, town):
    network = api.upload(city)
    first, second, third = (api.start(network, effort="thorough") for _ in range(3))
    until(lambda: api.read(f"/studies/{first}")["status"] == "running", "the first study to start")
    listed = api.read(f"/networks/{network}/studies")["items"]
    assert [(study["id"], study["queue_place"]) for study in listed] == [(third, 2), (second, 1), (first, None)]
    assert api.read(f"/studies/{third}/front") is None
    assert api.get(f"/studies/{third}/result").status_code == 409

    refusal = api.post(f"/networks/{network}/studies", json={"kind": "districts"})
    assert refusal.status_code == 429 and "limit of 3" in refusal.json()["detail"]

    assert api.inspected(api.upload(town))["status"] == "ready"
    assert api.read(f"/studies/{second}")["status"] == "queued"

    assert api.delete(f"/studies/{first}").status_code == 204
    until(lambda: api.read(f"/studies/{third}")["queue_place"] == 1, "the queue to move up")
    assert api.patch(f"/studies/{third}", json={"name": "Plan B"}).json()["name"] == "Plan B"
    page = api.read(f"/networks/{network}/studies?limit=1&offset=1")
    assert ([study["id"] for study in page["items"]], page["total"]) == ([second], 2)
