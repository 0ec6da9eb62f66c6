"""Loggers' files through the API: previewed, stored, measured, and taken by studies."""

import io
import zipfile

import pytest

from tests.builder import build
from tests.nights.exports import times, wide

FLOWS = wide(times(2), spell=lambda time: f"{time:%d/%m/%Y %R}", M1=6.5, M2=3)
SIDES = "meter,from,to\nM1,,West\nM2,West,<b>East\n"
DISTRICTS = "node,district\nA,West\nB,West\nC,<b>East\nD,<b>East\n"


def send(api, method, path, text, **query):
    return api.request(method, path, files={"file": ("file.csv", text.encode())}, params=query)


@pytest.fixture
def network(api):
    return api.upload(build().reservoir("R").chain("R", "A", "B", "C", "D").text().encode())


def test_a_file_in_doubt_is_asked_about_and_never_stored(api, network):
    path = f"/networks/{network}"
    preview = send(api, "POST", f"{path}/loggers/preview", FLOWS).json()
    assert (preview["question"], preview["answers"], preview["flows"]) == ("dates", ["dmy", "mdy"], None)
    assert send(api, "PUT", f"{path}/loggers", FLOWS).status_code == 422
    preview = send(api, "POST", f"{path}/loggers/preview", FLOWS, choice="dates=dmy").json()
    assert preview["flows"]["districts"]["M1"]["night_flow_lps"] == 6.5
    assert api.get(f"{path}/night-flows").status_code == 404


@pytest.mark.slow
def test_a_study_takes_the_measured_night_flows_unless_it_is_given_another_figure(api, network):
    path = f"/networks/{network}"
    send(api, "PUT", f"{path}/loggers", FLOWS, choice="dates=dmy").raise_for_status()
    send(api, "PUT", f"{path}/loggers", SIDES, kind="meter_districts").raise_for_status()
    assert api.read(f"{path}/night-flows")["losses"] is None
    send(api, "PUT", f"{path}/records/districts", DISTRICTS).raise_for_status()
    send(api, "PUT", f"{path}/records/customers", "node,connections\nA,100\nD,100").raise_for_status()
    losses = api.get(f"{path}/night-flows", params={"night_use": 36}).json()["losses"]["districts"]
    assert {name: each["night_leakage_lps"] for name, each in losses.items()} == {"West": 2.5, "<b>East": 2}

    def taken(**parameters):
        parameters |= {"effort": "quick", "no_safeguards": True}
        study = api.create(f"{path}/studies", json={"kind": "pressure", "parameters": parameters})
        return api.result(study)["parameters"]

    assert taken()["night_flows"] == {"West": 3.5, "<b>East": 3}
    other = taken(leak_share=0.1)
    assert (other["night_flows"], other["districts_from"]) == (None, None)


def test_the_samples_records_can_be_downloaded(api):
    with zipfile.ZipFile(io.BytesIO(api.get("/sample-records").content)) as archive:
        assert archive.read("logger-flows.csv").startswith(b"Time,P")
