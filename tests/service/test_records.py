"""Imports through the API: previewed, stored, taken by studies, replaced and removed."""

from tests.records.files import CRS, box, geojson, layer, point, street

CHEAP = {"effort": "quick", "districts": 2, "fire_flow": 0, "min_pressure": 20}


def counts(each):
    return ("junction,connections\n" + "".join(f"{node},{each}\n" for node in "ABCDEF")).encode()


def send(api, method, path, data=None, name="file", **query):
    return api.request(method, path, files=data and {"file": (name, data)}, params=query)


def connections(design):
    return sum(district["measurement"]["estimated_connections"] for district in design["by_district"])


def test_a_preview_stores_nothing_and_asks_for_the_models_system(api):
    network = api.upload(street().text().encode())
    records = f"/networks/{network}/records"
    valves = layer("shp", [point(150, 2), point(250, 35)], {"ID": ["V1", "V2"]}, "EPSG:4326").data
    preview = send(api, "POST", f"{records}/preview", valves, "Valves 2026.zip").json()
    assert (preview["kind"], preview["value"]) == ("valves", None)
    assert "Name the model's coordinate system" in preview["problem"]
    api.patch(f"/networks/{network}", json={"crs": CRS}).raise_for_status()
    preview = send(api, "POST", f"{records}/preview", valves, kind="valves").json()
    assert preview["value"] == ["A-B"]
    assert [(miss["label"], miss["distance_m"]) for miss in preview["match"]["misses"]] == [("V2", 35)]
    assert api.read(records) == []
    stored = send(api, "PUT", f"{records}/valves", valves, choice="within=40").json()
    assert api.read(records) == [stored]
    assert api.read(f"{records}/valves") == ["A-B", "B-C"]
    assert send(api, "PUT", f"{records}/valves", valves, choice="within=1").status_code == 422
    assert api.read(records) == [stored]


def test_districts_are_stored_from_outlines_or_traced_from_stored_meters(api):
    records = f"/networks/{api.upload(street().text().encode())}/records"
    send(api, "PUT", f"{records}/districts", geojson([box(50, 650)], [{"name": "<b>All"}])).raise_for_status()
    assert api.read(f"{records}/districts") == dict.fromkeys("ABCDEF", "<b>All")
    assert "Give the meters first" in send(api, "PUT", f"{records}/districts", source="traced").json()["detail"]
    send(api, "PUT", f"{records}/meters", b"link\nR-A\nD-E").raise_for_status()
    send(api, "PUT", f"{records}/districts", source="traced").raise_for_status()
    assert api.read(f"{records}/districts") == dict(zip("ABCDEF", "111122", strict=True))


def test_a_study_takes_the_imports_and_keeps_them_when_they_are_replaced_or_removed(api):
    network = api.upload(street().text().encode())
    records = f"/networks/{network}/records"
    send(api, "PUT", f"{records}/customers", counts(10), "billing.csv").raise_for_status()
    send(api, "PUT", f"{records}/valves", b"pipe\nC-D", "valves.csv").raise_for_status()
    study = api.start(network, only_at_valves=True, **CHEAP)
    send(api, "PUT", f"{records}/customers", counts(99)).raise_for_status()
    result = api.result(study)
    assert (connections(result["designs"][0]), result["designs"][0]["meters"]) == (60, ["C-D"])
    state = api.read(f"/studies/{study}")
    assert [each["name"] for each in state["used_records"]] == ["billing.csv", "valves.csv"]
    assert state["parameters"]["customers"].keys() == {"name", "sha256"}

    continued = api.create(f"/studies/{study}/designs/d1/continue", json={})
    assert api.read(f"/networks/{continued}/records") == api.read(records)
    assert api.delete(f"{records}/customers").status_code == 204
    assert [each["kind"] for each in api.read(records)] == ["valves"]
    assert connections(api.post(f"/studies/{study}/designs/d1/check", json={"edits": []}).json()["design"]) == 60
    assert "billing.csv" in api.get(f"/studies/{study}/designs/d1/export?format=html").text
    again = api.start(network, customers=state["parameters"]["customers"], **CHEAP)
    assert connections(api.result(again)["designs"][0]) == 60


def test_a_study_can_go_without_an_import_and_cannot_name_one_that_is_not_stored(api):
    network = api.upload(street().text().encode())
    send(api, "PUT", f"/networks/{network}/records/valves", b"pipe\nC-D").raise_for_status()

    def start(ignored, **parameters):
        body = {"kind": "districts", "parameters": CHEAP | parameters, "ignore_records": ignored}
        return api.post(f"/networks/{network}/studies", json=body)

    assert start(["valves"]).json()["used_records"] == []
    assert start(["valves"], only_at_valves=True).status_code == 422
    assert start([], customers={"name": "a.csv", "sha256": "0" * 64}).status_code == 404


def test_an_audit_starts_from_the_stored_districts_customers_and_shut_valves(api):
    network = api.upload(street().pipe("A", "F").text().encode())
    records = f"/networks/{network}/records"
    send(api, "PUT", f"{records}/districts", geojson([box(50, 350), box(350, 650)], [{"dma": "W"}, {"dma": "E"}]))
    send(api, "PUT", f"{records}/customers", counts(10))
    send(api, "PUT", f"{records}/shut_valves", b"link\nA-F")
    study = api.create(f"/networks/{network}/studies", json={"kind": "audit", "parameters": {"effort": "quick"}})
    api.result(study)
    assert api.delete(f"{records}/districts").status_code == 204
    today = api.read(f"/studies/{study}/designs/d1")
    assert ([each["name"] for each in today["by_district"]], connections(today)) == (["E", "W"], 60)
    assert "A-F" in today["closed"] + today["already_closed"]
    assert api.get(f"/studies/{study}/designs/d1/export?format=xlsx").status_code == 200
