import re

import httpx
import pytest

from sectora.api.app import describe_api
from sectora.samples import load_sample
from sectora.store import accounts
from tests.nights.exports import wide
from tests.service.installation import PASSWORD

SCHEMA = describe_api().openapi()
ROUTES = [(method.upper(), path.removeprefix("/api")) for path, item in SCHEMA["paths"].items() for method in item]
PUBLIC = {("GET", "/health"), ("GET", "/session"), ("POST", "/session"), ("DELETE", "/session")}
OF_THE_OWNER = [(method, path) for method, path in ROUTES if re.search(r"\{(?!sample_id)", path)]
BODIES = {
    "studies": {"json": {"kind": "districts"}},
    "communities": {"json": {"algorithms": ["leiden"]}},
    "parse": {"files": {"file": ("pipes.csv", b"pipe,breaks\nP1,0.2\n")}},
    "preview": {"params": {"table": "links"}, "files": {"file": ("pipes.csv", b"P1")}},
    "scenarios": {"files": {"file": ("summer.inp", load_sample("town"))}},
    "{kind}": {"files": {"file": ("hydrants.csv", b"J1")}},
    "loggers": {"files": {"file": ("flows.csv", wide(A=2).encode())}},
    "check": {"json": {"edits": []}},
    "edits": {"json": {"edits": []}},
    "series": {"params": {"node": "J1"}},
    **{test: {"json": {}} for test in ("age", "fire", "inlets", "growth")},
}


@pytest.fixture(scope="module")
def owner(team):
    return team.client("owner")


@pytest.fixture(scope="module")
def colleague(team):
    return team.client("colleague")


@pytest.fixture(scope="module")
def ids(owner, town):
    """Something of the owner's for every placeholder in a path. A route with a new one fails until it is added."""
    network = owner.upload(town)
    study = owner.start(network, effort="quick")
    owner.result(study)
    owner.patch(f"/networks/{network}", json={"crs": "EPSG:3857"}).raise_for_status()
    owner.put(f"/networks/{network}/records/hydrants", **BODIES["{kind}"]).raise_for_status()
    owner.put(f"/networks/{network}/loggers", **BODIES["loggers"]).raise_for_status()
    yield {
        "kind": "hydrants",
        "network_id": network,
        "study_id": study,
        "design": "d1",
        "token_id": owner.create("/tokens", json={"name": "nightly"}),
        "sample_id": owner.read("/samples")[0]["id"],
    }
    owner.delete(f"/networks/{network}")


@pytest.fixture
def shared_ids(owner, ids):
    owner.patch(f"/networks/{ids['network_id']}", json={"shared": True}).raise_for_status()
    yield ids
    owner.patch(f"/networks/{ids['network_id']}", json={"shared": False}).raise_for_status()


def walk(client, routes, ids):
    def status(method, path):
        word = path.rpartition("/")[2]
        body = {} if method == "GET" and word != "series" else BODIES.get(word, {"json": {"name": "mine"}})
        return client.request(method, path.format(**ids), **body).status_code

    return {route: status(*route) for route in routes}


def test_a_stranger_gets_nothing_from_any_route(team, shared_ids):
    closed = [route for route in ROUTES if route not in PUBLIC]
    for stranger in (team.client(), team.client(token="sectora_guess")):
        assert walk(stranger, closed, shared_ids) == dict.fromkeys(closed, 401)
        assert stranger.read("/session") == {"login_required": True, "user": None}


def test_another_user_cannot_tell_that_a_private_network_exists(owner, colleague, ids):
    assert walk(colleague, OF_THE_OWNER, ids) == dict.fromkeys(OF_THE_OWNER, 404)
    for method, path in ROUTES:
        if method == "GET" and "{" not in path:
            assert not any(ids[name] in colleague.get(path).text for name in ("network_id", "study_id", "token_id"))
    reads = [route for route in OF_THE_OWNER if route[0] == "GET"]
    assert walk(owner, reads, ids) == dict.fromkeys(reads, 200)


def test_a_shared_network_can_be_read_and_studied_but_not_changed(owner, colleague, shared_ids):
    allowed = dict.fromkeys(("communities", "parse", "preview", "check", "age", "fire", "inlets", "growth"), 200)
    allowed |= dict.fromkeys(("studies", "scenarios", "edits", "continue"), 201) | {"{token_id}": 404}
    expected = {
        (method, path): 200 if method == "GET" else allowed.get(path.rpartition("/")[2], 403)
        for method, path in OF_THE_OWNER
    }
    assert walk(colleague, OF_THE_OWNER, shared_ids) == expected
    continued, listed = colleague.read("/networks")["items"]
    assert (continued["owner"], continued["shared"]) == ("colleague", False)
    assert [each["id"] for each in owner.read(f"/networks/{listed['id']}/family")] == [listed["id"]]
    assert colleague.delete(f"/networks/{continued['id']}").status_code == 204
    assert (listed["owner"], listed["shared"], listed["editable"]) == ("owner", True, False)
    theirs = colleague.read(f"/networks/{listed['id']}/studies")["items"][0]
    assert (theirs["owner"], theirs["editable"]) == ("colleague", True)
    assert colleague.post(f"/studies/{theirs['id']}/cancel").status_code == 200
    assert owner.delete(f"/studies/{theirs['id']}").status_code == 204


def test_a_colleagues_edit_is_theirs_and_a_warm_workbench_obeys_unsharing(owner, colleague, shared_ids):
    designs = f"/studies/{shared_ids['study_id']}/designs"
    valves = colleague.read(f"{designs}/d1")["closed"]
    theirs, owners = (
        client.create(f"{designs}/d1/edits", json={"edits": [{"kind": "device", "link": link, "device": "meter"}]})
        for client, link in zip((colleague, owner), valves, strict=False)
    )
    assert colleague.patch(f"{designs}/{theirs}", json={"starred": True}).status_code == 200
    assert colleague.delete(f"{designs}/{owners}").status_code == 403
    assert colleague.get(f"{designs}/{theirs}/frame").status_code == 200
    owner.patch(f"/networks/{shared_ids['network_id']}", json={"shared": False})
    assert colleague.get(f"{designs}/{theirs}/frame").status_code == 404
    assert [owner.delete(f"{designs}/{each}").status_code for each in (theirs, owners)] == [204, 204]


def test_a_session_is_a_guarded_cookie_that_logging_out_ends(team):
    client = team.client()
    response = client.post("/session", json={"name": "Owner", "password": PASSWORD})
    assert response.json() == client.read("/session") == {"login_required": True, "user": "owner"}
    assert "HttpOnly" in response.headers["set-cookie"] and "SameSite=strict" in response.headers["set-cookie"]
    copied = {"Cookie": response.headers["set-cookie"].partition(";")[0]}
    assert team.client().get("/networks", headers=copied).status_code == 200
    client.delete("/session")
    assert team.client().get("/networks", headers=copied).status_code == 401


def test_behind_tls_the_cookie_is_secure(team):
    proxied = {"Host": "sectora.test", "Origin": "https://sectora.test"}
    response = team.client().post("/session", json={"name": "owner", "password": PASSWORD}, headers=proxied)
    assert "Secure" in response.headers["set-cookie"]


def test_a_token_acts_as_its_user_until_it_is_revoked(team, owner, ids):
    token = owner.post("/tokens", json={"name": "script"}).json()
    script = team.client(token=token["secret"])
    assert script.read(f"/networks/{ids['network_id']}")["editable"]
    assert token["id"] in owner.get("/tokens").text and token["secret"] not in owner.get("/tokens").text
    assert owner.delete(f"/tokens/{token['id']}").status_code == 204
    assert script.get("/networks").status_code == 401


def test_failed_logins_are_throttled_without_locking_others_out(team):
    accounts.add(team.database, "forgetful", PASSWORD)

    def log_in(name, password):
        return team.client().post("/session", json={"name": name, "password": password})

    wrong = [log_in("forgetful", "not this") for _ in range(6)]
    assert [response.status_code for response in wrong] == [401] * 5 + [429]
    assert log_in("nobody", "not this").json() == wrong[0].json()
    assert log_in("forgetful", PASSWORD).status_code == 429
    assert log_in("owner", PASSWORD).status_code == 200


def test_another_site_cannot_use_a_session(owner, ids):
    path = f"/studies/{ids['study_id']}/cancel"
    assert owner.post(path, headers={"Origin": "http://elsewhere.test"}).status_code == 403


def test_without_accounts_only_a_loopback_host_and_origin_are_served(site):
    assert site.api.read("/session") == {"login_required": False, "user": None}
    port = site.url.rpartition(":")[2]
    for host in (f"localhost:{port}", f"[::1]:{port}", f"127.0.0.1:{port}"):
        assert site.api.get("/networks", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200
    for foreign in (
        {"Host": f"rebound.test:{port}"},
        {"Host": "127.0.0.1.rebound.test", "Origin": "http://127.0.0.1.rebound.test"},
        {"Origin": "http://elsewhere.test"},
        {"Origin": "http://localhost:1"},
    ):
        for path in ("/", "/api/health", "/api/networks"):
            assert httpx.get(site.url + path, headers=foreign, trust_env=False).status_code == 403


def test_every_response_forbids_third_parties(site):
    assert site.api.read("/basemap") is None
    for path in ("/", "/api/health", "/api/networks/unknown"):
        policy = httpx.get(site.url + path, trust_env=False).headers["content-security-policy"]
        assert "default-src 'self'" in policy and "frame-ancestors 'none'" in policy
        assert not re.search(r"http|\*|unsafe-eval", policy)


def test_the_page_may_load_tiles_from_the_one_source_that_is_set(team):
    url = team.environment["SECTORA_TILE_URL"]
    assert team.client("owner").read("/basemap") == {"url": url, "attribution": ""}
    origin, policy = url.partition("/{z}")[0], httpx.get(team.url, trust_env=False).headers["content-security-policy"]
    assert [rule.split()[0] for rule in policy.split(";") if origin in rule] == ["img-src", "connect-src"]
