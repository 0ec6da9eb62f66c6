from contextlib import ExitStack
from functools import cache

import pytest

from sectora.jobs.settings import Settings
from sectora.samples.town import generate_town
from sectora.store import accounts, schema
from sectora.store.database import Database
from tests.service.installation import PASSWORD, distributed, embedded, running_postgres
from tests.service.processes import free_port

DATABASES = ["sqlite", "postgres"]
TILES = f"http://127.0.0.1:{free_port()}/{{z}}/{{x}}/{{y}}.png"


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(scope="session")
def town():
    """Small enough for a quick study to take a moment."""
    return generate_town(pipes=120, seed=1)


@pytest.fixture(scope="session")
def city():
    """Large enough for a thorough study to split into chains, and to outlast any test."""
    return generate_town(pipes=2500, seed=1)


@pytest.fixture(scope="session")
def installed(request, tmp_path_factory):
    """Starts each installation once, and keeps it while the tests take turns between the databases."""

    @cache
    def install(kind, users=(), **settings):
        folder = tmp_path_factory.mktemp(kind)
        if kind == "sqlite":
            site = stack.enter_context(embedded(folder, **settings))
        else:
            site = stack.enter_context(distributed(folder, request.getfixturevalue("postgres"), **settings))
        url = site.environment.get("SECTORA_DATABASE_URL")
        site.database = Settings(data=site.environment["SECTORA_DATA"], database_url=url).open_database()
        stack.callback(site.database.close)
        if users:
            schema.migrate(site.database)
        for name in users:
            accounts.add(site.database, name, PASSWORD)
        site.start()
        return site

    with ExitStack() as stack:
        yield install


@pytest.fixture(scope="module", params=DATABASES)
def site(request, installed):
    """A running installation without accounts: embedded, or with Postgres, Redis and a worker."""
    return installed(request.param, concurrency=1, max_upload_mb=2, max_queued_studies=3)


@pytest.fixture
def api(site):
    """Its API. The networks that a test adds are deleted afterwards, which stops their studies."""
    before = {network["id"] for network in site.api.read("/networks")["items"]}
    yield site.api
    for network in site.api.read("/networks?limit=200")["items"]:
        if network["id"] not in before:
            site.api.delete(f"/networks/{network['id']}")


@pytest.fixture(scope="module", params=DATABASES)
def team(request, installed):
    """A running installation with the accounts `owner` and `colleague`, and a tile source that nothing contacts."""
    return installed(request.param, users=("owner", "colleague"), concurrency=1, tile_url=TILES)


@pytest.fixture(params=DATABASES)
def database(request, tmp_path):
    """An empty database with the schema, and nothing running on it."""
    is_sqlite = request.param == "sqlite"
    database = Database(
        f"sqlite:///{tmp_path}/a.db" if is_sqlite else request.getfixturevalue("postgres").new_database()
    )
    schema.migrate(database)
    yield database
    database.close()
