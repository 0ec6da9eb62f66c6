import re
import subprocess

from sqlalchemy import delete

from sectora.api.app import describe_api
from sectora.store import accounts
from sectora.store.tables import LoginAttemptRow
from tests.builder import build
from tests.service.installation import PASSWORD
from tests.service.processes import SCRIPTS, until

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"

# Most requests name things that exist, so that they get past the look-up. Deleting gets only made-up ids.
CONFIG = """
[dictionaries]
network_id = {{ values = ["{network}"] }}
study_id = {{ values = ["{study}"] }}
design = {{ values = ["d1"] }}

# These bodies have many hundreds of boundary values, and are stored as documents that no database looks into.
[[operations]]
include-operation-id = ["start_study", "save_edits"]
phases.coverage.enabled = false

[[operations]]
exclude-method = "DELETE"
parameters.network_id = {{ dictionary = "network_id", probability = 0.8 }}
parameters.study_id = {{ dictionary = "study_id", probability = 0.8 }}
parameters.design = {{ dictionary = "design", probability = 0.8 }}
"""

# These read a network or a design as other routes do, and hand it to a child process. One database is enough.
COMPUTED = r"/(frame|series|check|stress/\w+|fire-margins|commissioning|export|lonlat|coordinate-systems|communities)$"


def hold_up_the_queue(team, client, city):
    """Which of the fuzzer's studies ran would depend on timing, so none does. test_extremes.py runs such studies."""
    network = client.upload(city)
    client.inspected(network)
    study = client.start(network, effort="thorough")
    until(lambda: client.read(f"/studies/{study}")["progress"], "the study to be under way")
    for process in [*team.workers, team.server][0].jobs():
        process.suspend()


def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(team, city, tmp_path):
    accounts.add(team.database, "fuzzer", PASSWORD)
    client = team.client("fuzzer")
    token = client.post("/tokens", json={"name": "schemathesis"}).json()["secret"]
    # So small that the hundreds of analyses that it is asked for take no time.
    network = client.upload(build().reservoir("R").chain("R", "A", "B", "C", "D", "A").text().encode())
    study = client.start(network, districts=2, effort="quick")
    client.result(study)
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(network=network, study=study))
    # The long walk through every boundary value is made on the database that is stricter about what it stores.
    phases = "fuzzing" if team.database.is_sqlite else "coverage,fuzzing"
    options = ["--checks", CHECKS, "--phases", phases, "--max-examples", "10", "--seed", "1"]
    options += ["--suppress-health-check", "all", "--request-timeout", "120", "--max-redirects", "0"]
    options += [] if team.database.is_sqlite else ["--exclude-path-regex", COMPUTED]
    command = [SCRIPTS / "schemathesis", "run", f"{team.url}/api/openapi.json", "-H", f"Authorization: Bearer {token}"]
    try:
        hold_up_the_queue(team, client, city)
        run = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True, timeout=900)
    finally:
        for own in client.read("/networks?limit=200")["items"]:
            client.delete(f"/networks/{own['id']}")
        with team.database.write() as session:
            session.execute(delete(LoginAttemptRow))
    assert run.returncode == 0, run.stdout + run.stderr
    assert "Traceback" not in team.logs()


def test_the_manual_lists_the_routes_that_exist(pytestconfig):
    listed = re.findall(r"(?m)^\| `([A-Z]+) (/api/\S+)`", (pytestconfig.rootpath / "docs" / "api.md").read_text())
    paths = describe_api().openapi()["paths"]
    assert set(listed) == {(method.upper(), path) for path in paths for method in paths[path]}
