from tests.grids import grid
from tests.safeguards.networks import ring


def upload(api, network, builder):
    return api.post(f"/networks/{network}/scenarios", files={"file": ("2040.inp", builder.text().encode())})


def test_a_study_and_its_edits_are_held_to_an_uploaded_scenario(api):
    network = api.upload(ring().text().encode())
    scenario = upload(api, network, ring(demand=12)).json()
    assert upload(api, network, ring(demand=12)).json() == scenario
    study = api.start(network, effort="quick", districts=2, fire_flow=0, min_pressure=20, scenarios=[scenario])
    assert all("A-B" not in design["closed"] for design in api.result(study)["designs"])
    trial = api.post(f"/studies/{study}/designs/d1/check", json={"edits": []}).json()
    assert {"rule": "scenarios", "status": "passed"}.items() <= next(
        check for check in trial["design"]["checks"] if check["rule"] == "scenarios"
    ).items()


def test_only_an_uploaded_file_of_the_same_network_is_a_scenario(api):
    network = api.upload(ring().text().encode())
    assert "not a scenario of this network" in upload(api, network, grid(3)).json()["detail"]
    unknown = {"name": "2040.inp", "sha256": "0" * 64}
    answer = api.post(
        f"/networks/{network}/studies", json={"kind": "districts", "parameters": {"scenarios": [unknown]}}
    )
    assert (answer.status_code, answer.json()["detail"]) == (
        404,
        "The scenario 2040.inp has not been uploaded to this network.",
    )
