"""A full disk is called that, in answers and in the health check."""

import os
import resource
import sys

import psutil
import pytest
from sqlalchemy import event, exc, text

from sectora.api.errors import problem_response
from sectora.jobs.isolation import Bounds, FailedError, run_isolated
from sectora.jobs.service import Service
from sectora.jobs.settings import Settings
from tests.builder import build
from tests.service import mishaps
from tests.service.installation import embedded
from tests.service.processes import PATIENCE_S
from tests.service.rows import add_network

FULL_POSTGRES = """
CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
CREATE TRIGGER full_disk BEFORE INSERT ON networks FOR EACH ROW EXECUTE FUNCTION refuse()
"""


def bulky_model():
    """Its comments do not compress, so storing it takes over 300 kB."""
    model = build().reservoir("R").chain("R", "A", "B")
    return model.section("TITLE", *(f";{os.urandom(30).hex()}" for _ in range(10_000))).text().encode()


def test_either_databases_own_error_for_a_full_disk_is_recognised(database):
    service = Service(Settings(), database)
    assert service.health().database == "ok"
    if database.is_sqlite:
        event.listen(database.engine, "checkout", lambda connection, *_: connection.execute("PRAGMA max_page_count=1"))
    else:
        with database.write() as session:
            session.execute(text(FULL_POSTGRES))
    with pytest.raises(exc.OperationalError) as failure:
        add_network(database, data=bulky_model())
    response, health = problem_response(failure.value), service.health()
    assert response.status_code == 503 and b"disk is full" in response.body
    assert (health.status, health.database) == ("degraded", "full") and "disk is full" in health.detail


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="sets a limit on another process")
def test_a_server_that_cannot_write_says_why_and_carries_on_once_it_can(tmp_path):
    with embedded(tmp_path) as site:
        site.start()
        server = psutil.Process(site.server.popen.pid)
        usual = server.rlimit(resource.RLIMIT_FSIZE)
        server.rlimit(resource.RLIMIT_FSIZE, (100_000, usual[1]))
        assert site.api.read("/health")["database"] == "full"
        server.rlimit(resource.RLIMIT_FSIZE, usual)
        assert site.api.read("/health")["status"] == "ok"

        server.rlimit(resource.RLIMIT_FSIZE, (100_000, usual[1]))
        for model in (bulky_model(), bulky_model() * 2):  # The larger upload already needs a temporary file.
            refusal = site.api.post("/networks", files={"file": ("town.inp", model)})
            assert refusal.status_code == 503 and "is full" in refusal.json()["detail"]
        server.rlimit(resource.RLIMIT_FSIZE, usual)
        site.api.upload(bulky_model())
        assert site.api.read("/networks")["total"] == 1
        assert "does not answer" not in site.logs()


def test_a_child_that_cannot_write_its_scratch_files_says_why():
    with pytest.raises(FailedError, match="temporary files is full"):
        run_isolated(mishaps.fill_disk, Bounds(PATIENCE_S, 4096))
