"""Answers are kept for speed, yet none is stale, and none reaches a user who has lost the right to it."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import pytest
from sqlalchemy import event, text
from sqlalchemy.engine import Engine

from sectora.api.app import create_app
from sectora.api.body_cache import BodyCache
from sectora.api.shared_call import SharedCall
from sectora.design.inspection import inspect
from sectora.jobs.service import Service
from sectora.jobs.settings import Settings
from sectora.network import Network
from sectora.store import accounts, credentials, designs, documents, networks, queue
from sectora.store.database import Database
from sectora.study import Progress
from tests.builder import build
from tests.service.installation import PASSWORD
from tests.service.processes import PATIENCE_S
from tests.service.rows import add_network, add_study, found


class InProcess(httpx.BaseTransport):
    """Hands requests to an app that runs no jobs, so that a test decides when they advance."""

    def __init__(self, app):
        self._transport = httpx.ASGITransport(app)

    def handle_request(self, request):
        async def exchange():
            response = await self._transport.handle_async_request(request)
            body = b"".join([part async for part in response.stream])
            return httpx.Response(response.status_code, headers=response.headers, content=body)

        return asyncio.run(exchange())


class Team:
    """Two servers on one database, which share no memory. An owner has shared a network, and its study is running."""

    def __init__(self, database, stack):
        self.database = database
        self.viewers, self.secrets = {}, {}
        for name in ("owner", "colleague"):
            accounts.add(database, name, PASSWORD)
            self.viewers[name], self.secrets[name] = credentials.log_in(database, name, PASSWORD, "here")
        self.servers = []
        for _ in range(2):
            own = Database(database.engine.url.render_as_string(hide_password=False))
            stack.callback(own.close)
            self.servers.append(create_app(Service(Settings(), own), exposed=True))
        self.network = add_network(database, self.viewers["owner"])
        networks.change(database, self.viewers["owner"], self.network, shared=True)
        self.study = add_study(database, self.network, viewer=self.viewers["owner"])
        self.lease = queue.claim(database, "chain", PATIENCE_S)

    def client(self, user="owner", server=0):
        headers = {"Authorization": f"Bearer {self.secrets[user]}"}
        return httpx.Client(transport=InProcess(self.servers[server]), base_url="http://localhost/api", headers=headers)

    def read(self, path, user="owner"):
        response = self.client(user).get(path)
        assert response.status_code == 200, response.text
        return response.json()

    def inspect(self):
        inspection = inspect(Network.from_bytes(build().reservoir("R").chain("R", "A", "B").text().encode()))
        queue.finish(self.database, queue.claim(self.database, "inspection", PATIENCE_S), documents.pack(inspection))

    def finish(self):
        """End the inspection and the study, and give the paths whose answers are now kept."""
        self.inspect()
        queue.finish(self.database, self.lease, found((1, 0.5), (2, 0.4)))
        of_network = [f"/networks/{self.network}/{part}" for part in ("map", "inspection")]
        return of_network + [f"/studies/{self.study}/{part}" for part in ("front", "original", "designs/d1")]

    def statuses(self, paths, user):
        return {self.client(user).get(path).status_code for path in paths}


@pytest.fixture
def pair(database):
    with ExitStack() as stack:
        yield Team(database, stack)


def test_a_kept_answer_takes_one_query_for_the_login_and_one_for_the_right_to_it(pair):
    queries = []

    def note(_connection, _cursor, statement, *_):
        queries.append(statement)

    for path in pair.finish():
        first = pair.read(path)
        queries.clear()
        event.listen(Engine, "before_cursor_execute", note)
        try:
            assert pair.read(path) == first
        finally:
            event.remove(Engine, "before_cursor_execute", note)
        assert sum("FROM" in each for each in queries) == 2, path


@pytest.mark.parametrize(
    ("loss", "status"), [("unshared", 404), ("deleted", 404), ("logged out", 401), ("removed", 401)]
)
def test_a_kept_answer_is_refused_to_a_user_who_has_lost_the_right_to_it(pair, loss, status):
    paths = [*pair.finish(), f"/studies/{pair.study}", f"/networks/{pair.network}/studies"]
    assert pair.statuses(paths, "colleague") == {200}
    tag = pair.client("colleague").get(paths[0]).headers["etag"]
    elsewhere = pair.client(server=1)
    if loss == "unshared":
        elsewhere.patch(f"/networks/{pair.network}", json={"shared": False}).raise_for_status()
    elif loss == "deleted":
        elsewhere.delete(f"/networks/{pair.network}").raise_for_status()
    elif loss == "logged out":
        credentials.log_out(pair.database, pair.secrets["colleague"])
    else:
        accounts.remove(pair.database, "colleague", None)
    assert pair.statuses(paths, "colleague") == {status}
    assert pair.client("colleague").get(paths[0], headers={"If-None-Match": tag}).status_code == status
    assert pair.statuses(paths, "owner") == {404 if loss == "deleted" else 200}


def test_a_deleted_study_takes_its_kept_answers_with_it(pair):
    paths = [path for path in pair.finish() if pair.study in path]
    assert pair.statuses(paths, "owner") == {200}
    pair.client(server=1).delete(f"/studies/{pair.study}").raise_for_status()
    assert pair.statuses(paths, "owner") == {404}


def test_each_user_is_told_their_own_right_to_edit_and_an_heir_gains_it(pair):
    pair.finish()

    def may_edit(user):
        return pair.read(f"/studies/{pair.study}/front", user)["designs"][0]["editable"]

    assert (may_edit("owner"), may_edit("colleague")) == (True, False)
    accounts.remove(pair.database, "owner", heir="colleague")
    assert may_edit("colleague")


def test_what_is_still_running_is_never_answered_from_an_earlier_state(pair):
    front, design = f"/studies/{pair.study}/front", f"/studies/{pair.study}/designs/d1"
    inspection = f"/networks/{pair.network}/inspection"
    assert (pair.read(front), pair.read(inspection)["status"]) == (None, "pending")
    pair.inspect()
    assert pair.read(inspection)["status"] == "ready"

    queue.advance(pair.database, pair.lease, Progress(0.3, "Searching"), found((2, 0.4)))
    assert (len(pair.read(front)["designs"]), pair.read(design)["key"]) == (1, "2:0.4")
    queue.advance(pair.database, pair.lease, Progress(0.6, "Searching"), found((1, 0.5), (2, 0.4)))
    assert (len(pair.read(front)["designs"]), pair.read(design)["key"]) == (2, "1:0.5")

    revision = pair.read(front)["revision"]
    queue.finish(pair.database, pair.lease, found((1, 0.5), (2, 0.4), nodes=4))
    assert pair.read(front)["revision"] == revision
    assert len(pair.read(design)["districts"]) == 4


def test_names_stars_and_saved_designs_from_another_server_show_at_once(pair):
    pair.finish()
    study, elsewhere = f"/studies/{pair.study}", pair.client(server=1)
    assert not pair.read(f"{study}/front")["designs"][0]["starred"]
    elsewhere.patch(f"{study}/designs/d1", json={"starred": True, "name": "Best"}).raise_for_status()
    first = pair.read(f"{study}/front")["designs"][0]
    assert (first["starred"], first["name"]) == (True, "Best")

    for meters in (5, 6):  # Each is e1 in its turn.
        (edited,) = found((meters, 0.3)).join().designs
        designs.add(pair.database, pair.viewers["owner"], pair.study, edited, first["key"], None)
        assert [own["key"] for own in pair.read(f"{study}/front")["own"]] == [edited.key]
        assert pair.read(f"{study}/designs/e1")["key"] == edited.key
        elsewhere.delete(f"{study}/designs/e1").raise_for_status()
        assert pair.read(f"{study}/front")["own"] == []
        assert pair.statuses([f"{study}/designs/e1"], "owner") == {404}

    for path, listing in ((study, f"/networks/{pair.network}/studies"), (f"/networks/{pair.network}", "/networks")):
        assert pair.read(listing)["items"][0]["name"] == pair.read(path)["name"] != "Renamed"
        elsewhere.patch(path, json={"name": "Renamed"}).raise_for_status()
        assert pair.read(listing)["items"][0]["name"] == pair.read(path)["name"] == "Renamed"


def test_a_tag_spares_the_body_on_any_server_until_the_answer_changes(pair):
    pair.finish()
    front = f"/studies/{pair.study}/front"
    known = {"If-None-Match": pair.client().get(front).headers["etag"]}
    unchanged = pair.client(server=1).get(front, headers=known)
    assert (unchanged.status_code, unchanged.content) == (304, b"")
    pair.client().patch(f"/studies/{pair.study}/designs/d1", json={"starred": True}).raise_for_status()
    assert pair.client(server=1).get(front, headers=known).json()["designs"][0]["starred"]


def test_a_client_without_gzip_gets_the_same_answer_and_no_browser_may_store_it(pair):
    for path in pair.finish():
        plain = pair.client().get(path, headers={"Accept-Encoding": "identity"})
        assert "content-encoding" not in plain.headers and plain.json() == pair.read(path)
        assert plain.headers["cache-control"] == "no-store"


def test_a_connection_that_postgres_has_closed_costs_no_request(postgres):
    database = Database(postgres.new_database())
    (before,) = database.glance(text("SELECT pg_backend_pid() AS pid"))
    with database.write() as session:
        session.execute(text("SELECT pg_terminate_backend(:pid, 60000)"), dict(before))
    assert database.glance(text("SELECT pg_backend_pid() AS pid")) != [before]
    database.close()


def test_the_cache_drops_what_was_used_longest_ago_and_keeps_nothing_larger_than_itself():
    cache, written = BodyCache(capacity_bytes=250_000), []

    def get(key, size=100_000):
        return cache.get(key, lambda: written.append(key) or bytes(size))

    for key in "abacab":
        get(key)
    assert written == list("abcb")
    assert [len(get("huge", 300_000).gzipped) for _ in range(2)] == [300_000] * 2
    assert written.count("huge") == 2


def test_neither_a_failure_nor_an_expired_body_is_served_again():
    cache = BodyCache()
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: bytes(1 // 0))
    assert cache.get("key", lambda: b"second").gzipped == b"second"
    fleeting = BodyCache(lifetime_s=0)
    assert [fleeting.get("key", body.encode).gzipped for body in ("old", "new")] == [b"old", b"new"]


def test_readers_who_miss_together_write_the_body_once():
    cache, readers, written = BodyCache(), 8, []
    arrived = threading.Semaphore(0)

    def write():
        written.append(all(arrived.acquire(timeout=PATIENCE_S) for _ in range(readers)))
        return b"body"

    def read(_):
        arrived.release()
        return cache.get("key", write).gzipped

    with ThreadPoolExecutor(readers) as pool:
        assert set(pool.map(read, range(readers))) == {b"body"}
    assert written == [True]


def test_those_who_ask_during_a_call_share_the_next_one_even_if_one_of_them_leaves():
    begun, may_end = threading.Event(), threading.Event()

    def call(keys):
        begun.set()
        may_end.wait(PATIENCE_S)
        return "".join(sorted(keys))

    async def ask():
        shared = SharedCall(call)
        first = asyncio.create_task(shared.answer("a"))
        await asyncio.to_thread(begun.wait, PATIENCE_S)
        leaver, *later = (asyncio.create_task(shared.answer(key)) for key in "bcd")
        await asyncio.sleep(0)
        leaver.cancel()
        may_end.set()
        return await asyncio.gather(first, *later)

    assert asyncio.run(ask()) == ["a", "bcd", "bcd"]


def test_requests_that_arrive_together_each_act_as_their_own_user(pair):
    secrets = [pair.secrets["owner"], "sectora_unknown", pair.secrets["colleague"], ""]

    async def ask():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(pair.servers[0])) as client:
            headers = [{"Authorization": f"Bearer {secret}"} for secret in secrets]
            return await asyncio.gather(*(client.get("http://localhost/api/session", headers=each) for each in headers))

    assert [answer.json()["user"] for answer in asyncio.run(ask())] == ["owner", None, "colleague", None]
