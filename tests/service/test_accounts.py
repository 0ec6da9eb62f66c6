import asyncio

import httpx
import pytest
import typer
from sqlalchemy import select, update
from typer.testing import CliRunner

from sectora.api.app import create_app
from sectora.cli.service import register
from sectora.errors import InputError
from sectora.jobs.service import Service
from sectora.jobs.settings import Settings
from sectora.store import accounts, credentials, networks, studies
from sectora.store.access import SOLE_USER
from sectora.store.errors import LimitError, LoginError
from sectora.store.tables import CredentialRow, LoginAttemptRow, UserRow
from tests.service.installation import PASSWORD
from tests.service.rows import add_network, add_study


@pytest.fixture
def users(database):
    """Runs `sectora users`."""
    app = typer.Typer()
    register(app)
    variables = {"SECTORA_DATABASE_URL": database.engine.url.render_as_string(hide_password=False)}

    def run(*arguments, password=PASSWORD):
        return CliRunner().invoke(app, ["users", *arguments], f"{password}\n", variables, catch_exceptions=False).output

    return run


def log_in(database, name, password=PASSWORD, address="127.0.0.1"):
    return credentials.log_in(database, name, password, address)


def test_the_first_account_takes_over_what_was_made_without_one(database, users):
    network = add_network(database)
    study = add_study(database, network)
    users("add", "First")
    users("add", "second")
    listed = [line.split("\t") for line in users("list").splitlines()]
    assert [(name, owned) for name, _, owned in listed] == [("first", "networks: 1"), ("second", "networks: 0")]
    assert studies.get(database, log_in(database, "first")[0], study).owner == "first"


def test_bad_accounts_are_refused(users):
    users("add", "first")
    for name, password, reason in [
        ("FIRST", PASSWORD, "already"),
        ("a b", PASSWORD, "no spaces"),
        ("b", "abc", "8 to"),
    ]:
        with pytest.raises(InputError, match=reason):
            users("add", name, password=password)


def test_only_hashes_are_stored(database, users):
    users("add", "first")
    _, secret = log_in(database, "first")
    with database.read() as session:
        assert session.scalar(select(UserRow.password_hash)).startswith("$argon2id$")
        assert secret not in str(session.execute(select(CredentialRow.__table__)).one())


def test_a_new_password_ends_sessions_and_tokens(database, users):
    users("add", "first")
    viewer, session = log_in(database, "first")
    token = credentials.add_token(database, viewer, "script").secret
    users("password", "first", password="something else")
    assert credentials.identify_all(database, (session, token)) == {}
    with pytest.raises(LoginError):
        log_in(database, "first")
    assert log_in(database, "first", "something else")[0] == viewer


def test_a_session_expires(database, users):
    users("add", "first")
    viewer, secret = log_in(database, "first")
    assert credentials.identify_all(database, [secret]) == {secret: viewer}
    with database.write() as session:
        session.execute(update(CredentialRow).values(expires_at=CredentialRow.expires_at - credentials.SESSION_S - 1))
    assert credentials.identify_all(database, [secret]) == {}


def test_the_throttle_holds_one_address_back_for_a_while(database, users):
    users("add", "first")
    for _ in range(credentials.MAX_PER_PAIR):
        with pytest.raises(LoginError):
            log_in(database, "first", "a\0guess")
    with pytest.raises(LimitError):
        log_in(database, "first")
    assert log_in(database, "first", address="127.0.0.2")
    with database.write() as session:
        session.execute(update(LoginAttemptRow).values(created_at=LoginAttemptRow.created_at - credentials.THROTTLE_S))
    assert log_in(database, "first")


def test_a_removed_users_networks_are_never_lost(database, users):
    for name in ("leaver", "stayer"):
        users("add", name)
    leaver, session = log_in(database, "leaver")
    network = add_network(database, leaver)
    add_study(database, network, viewer=leaver)
    with pytest.raises(InputError, match="--give-to"):
        users("remove", "leaver")
    users("remove", "leaver", "--give-to", "stayer")
    assert credentials.identify_all(database, [session]) == {}
    assert networks.get(database, log_in(database, "stayer")[0], network).editable
    users("remove", "stayer")
    assert not accounts.exist(database)
    assert studies.page(database, SOLE_USER, network, 10, 0).total == 1


def test_removing_the_last_account_says_that_login_is_off(users):
    for name in ("first", "second"):
        users("add", name)
    assert "login" not in users("remove", "first")
    assert "login is now off" in users("remove", "second")


def test_an_exposed_server_stays_closed_when_its_last_account_is_gone(database):
    async def status(exposed):
        transport = httpx.ASGITransport(create_app(Service(Settings(), database), exposed=exposed))
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            return (await client.get("/api/networks")).status_code

    assert (asyncio.run(status(False)), asyncio.run(status(True))) == (200, 401)
