import gzip
from urllib.parse import quote

import httpx
import pytest

from sectora.design.inspection import inspect
from sectora.network import MAX_LINKS, Network
from tests.builder import build

LINE = (
    build()
    .reservoir("R")
    .chain("R", "A", "B")
    .pipe("R", "B", diameter=200, length=250, status="Closed")
    .section("COORDINATES", "R 0 0", "A 10 0", "B 20 5")
    .section("VERTICES", "R-B 5 9", "R-B 15 8")
    .text()
    .encode()
)


def test_an_upload_is_described_and_given_back_intact(api):
    network = api.upload(LINE, "north.inp")
    described = api.read(f"/networks/{network}")
    assert (described["name"], described["filename"], described["size_bytes"]) == ("north", "north.inp", len(LINE))
    assert (described["counts"]["junctions"], described["counts"]["pipes"], described["schematic"]) == (2, 3, False)
    assert api.get(f"/networks/{network}/file").content == LINE
    assert api.get(f"/networks/{network}/file", headers={"Accept-Encoding": "identity"}).content == LINE


def test_the_map_comes_in_gzipped_columns(api):
    response = api.get(f"/networks/{api.upload(LINE)}/map")
    columns = response.json()
    assert response.headers["content-encoding"] == "gzip"
    assert (columns["node_ids"], columns["node_kind"]) == (["A", "B", "R"], [0, 0, 1])
    assert columns["xy"] == [10, 0, 20, 5, 0, 0]
    assert (columns["link_ids"], columns["ends"]) == (["R-A", "A-B", "R-B"], [2, 0, 0, 1, 2, 1])
    assert (columns["vertex_counts"], columns["vertices"]) == ([0, 0, 2], [5, 9, 15, 8])
    assert (columns["length_m"][2], columns["diameter_mm"][2], columns["closed"]) == (250, 200, [2])


def test_the_stored_inspection_is_the_librarys(api, town):
    state = api.inspected(api.upload(town))
    assert (state["status"], state["error"]) == ("ready", None)
    assert state["inspection"] == inspect(Network.from_bytes(town)).model_dump(mode="json")


@pytest.mark.parametrize("content", [b"", b"Dear all,\nsee the model attached.\n", gzip.compress(LINE, mtime=0)[:40]])
def test_a_file_that_is_no_network_is_refused_with_its_findings(api, content):
    before = api.read("/networks")["total"]
    response = api.post("/networks", files={"file": ("letter.inp", content)})
    assert response.status_code == 422
    assert "letter.inp" in response.json()["detail"]
    assert response.json()["findings"][0]["message"] in response.json()["detail"]
    assert api.read("/networks")["total"] == before


def test_an_upload_past_the_stated_limit_is_refused_whether_or_not_it_declares_its_size(api):
    assert api.read("/limits") == {"max_upload_bytes": 2 * 2**20, "max_links": MAX_LINKS, "max_queued_studies": 3}
    declared = api.build_request("POST", "/networks", files={"file": ("big.inp", LINE + b";\n" * 2**21)})
    kind = {"Content-Type": declared.headers["content-type"]}
    for response in (api.post("/networks", content=iter([declared.read()]), headers=kind), api.send(declared)):
        assert response.status_code == 413
        assert "2 MB" in response.json()["detail"]


def test_other_requests_are_answered_while_an_upload_is_under_way(site, api):
    whole = api.build_request("POST", "/networks", files={"file": ("slow.inp", LINE)})
    answers = []

    def haltingly():
        yield whole.read()[:200]
        answers.append(site.client().get("/networks").status_code)
        yield whole.read()[200:]

    response = api.post("/networks", content=haltingly(), headers={"Content-Type": whole.headers["content-type"]})
    assert (answers, response.status_code) == ([200], 201)


def test_networks_are_listed_in_pages_newest_first(api):
    before = api.read("/networks")["total"]
    first, second, third = (api.upload(LINE) for _ in range(3))
    pages = [api.read(f"/networks?limit=2&offset={offset}") for offset in (0, 2)]
    assert [network["id"] for page in pages for network in page["items"]][:3] == [third, second, first]
    assert (len(pages[0]["items"]), pages[0]["total"]) == (2, before + 3)


def test_a_deleted_network_takes_its_studies_with_it(api, town):
    network = api.upload(town)
    study = api.start(network)
    assert api.delete(f"/networks/{network}").status_code == 204
    assert {api.get(path).status_code for path in (f"/networks/{network}", f"/studies/{study}")} == {404}


def test_names_stay_text(api):
    name = "Ñandú 水'; DROP TABLE networks; -- <b>%s"
    network = api.upload(LINE, f"../..\\{name}.inp")
    assert api.read(f"/networks/{network}")["name"] == name
    header = api.get(f"/networks/{network}/file").headers["content-disposition"]
    assert header.isascii() and header.count(";") == 2 and header.endswith(quote(f"{name}.inp", safe=""))
    assert api.patch(f"/networks/{network}", json={"name": " =1+1 "}).json()["name"] == "=1+1"


def test_a_nul_reaches_no_query(api):
    body = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a\0b.inp"\r\n\r\n' + LINE + b"\r\n--x--\r\n"
    network = api.create("/networks", content=body, headers={"Content-Type": "multipart/form-data; boundary=x"})
    assert api.read(f"/networks/{network}")["name"] == "ab"
    assert api.patch(f"/networks/{network}", json={"name": "a\0b"}).status_code == 422
    assert api.get("/networks/a%00b").status_code == 404


def test_a_sample_opens_as_a_network(api):
    sample = api.read("/samples")[0]
    network = api.create(f"/samples/{sample['id']}/open")
    assert api.read(f"/networks/{network}")["name"] == sample["name"]
    assert api.post("/samples/unknown/open").status_code == 404


def test_every_error_has_one_shape(api):
    as_json = {"Content-Type": "application/json"}
    responses = [
        api.get("/no-such-route"),
        api.put("/networks"),
        api.post("/networks"),
        api.get("/networks?limit=0"),
        api.patch("/networks/x", content=b"{", headers=as_json),
        api.patch("/networks/x", content=b'{"\\ud800": 1}', headers=as_json),
        api.get("/networks", headers={"Origin": "null"}),
    ]
    assert [response.status_code for response in responses] == [404, 405, 422, 422, 422, 422, 403]
    for response in responses:
        assert response.json().keys() == {"detail", "findings", "messages"}
        assert isinstance(response.json()["detail"], str)


def test_the_servers_files_are_out_of_reach(site):
    for path in ("/..%2fapp.py", "/assets/..%2f..%2fapp.py", "/%00"):
        response = httpx.get(site.url + path, trust_env=False)
        assert response.status_code in (200, 404) and "create_app" not in response.text


def test_an_inspection_without_safeguards_keeps_to_the_models_own_period(api):
    model = build().reservoir("R").junction("A", pattern="day").chain("R", "A").section("PATTERNS", "day 1 2 3")
    network = api.upload(model.text().encode())
    assert api.inspected(network)["inspection"]["hours"] == 24
    assert api.read(f"/networks/{network}/inspection?no_safeguards=true")["inspection"]["hours"] == 0
