"""One user's work does not hold up another's, or count against them once it is out of their reach."""

import httpx
import pytest
from sqlalchemy import update

from sectora.store import accounts, networks, queue, studies
from sectora.store.access import Viewer
from sectora.store.errors import LimitError
from sectora.store.queue import USUAL_INSPECTIONS, LeaseLostError
from sectora.store.tables import NetworkRow
from tests.builder import build
from tests.service.installation import PASSWORD
from tests.service.processes import is_gone, until
from tests.service.rows import add_network, add_study, found

LONG = 3600


@pytest.fixture
def users(database):
    for name in ("first", "second"):
        accounts.add(database, name, PASSWORD)
    return [Viewer(user.id, user.name) for user, _ in accounts.listed(database)]


def test_a_user_with_no_inspection_running_never_waits_for_another_users(database, users):
    first, second = users
    for _ in range(USUAL_INSPECTIONS + 2):
        add_network(database, first)
    leases = [queue.claim(database, "inspection", LONG) for _ in range(USUAL_INSPECTIONS + 1)]
    assert all(leases[:-1]) and leases[-1] is None
    theirs = [add_network(database, second) for _ in range(2)]
    assert queue.claim(database, "inspection", LONG).network_id == theirs[0]
    assert queue.claim(database, "inspection", LONG) is None


def test_unsharing_cancels_the_studies_of_others_and_frees_their_quota(database, users):
    owner, colleague = users
    network = add_network(database, owner)
    networks.change(database, owner, network, shared=True)
    running, queued, own = (add_study(database, network, viewer=each) for each in (colleague, colleague, owner))
    lease = queue.claim(database, "chain", LONG)
    networks.change(database, owner, network, shared=False)
    states = [studies.get(database, owner, study).status for study in (running, queued, own)]
    assert states == ["cancelled", "cancelled", "queued"]
    with pytest.raises(LeaseLostError):
        queue.finish(database, lease, found((1, 0.5)))
    assert add_study(database, add_network(database, colleague), viewer=colleague, limit=1)


def test_a_study_that_an_earlier_release_left_on_an_unshared_network_fills_no_quota(database, users):
    owner, colleague = users
    network, theirs = add_network(database, owner), add_network(database, colleague)
    networks.change(database, owner, network, shared=True)
    add_study(database, network, viewer=colleague)
    with pytest.raises(LimitError):
        add_study(database, theirs, viewer=colleague, limit=1)
    with database.write() as session:
        session.execute(update(NetworkRow).values(shared=False))
    assert add_study(database, theirs, viewer=colleague, limit=1)


def slow_model():
    """EPANET tests 5,000 rules for each second of 2,400 hours, which outlasts any test."""
    model = build().reservoir("R").tank("T", diameter=1000).chain("R", "A", "B", "T")
    rules = (f"RULE {n}\nIF TANK T LEVEL ABOVE {100 + n}\nTHEN PIPE A-B STATUS IS CLOSED" for n in range(5000))
    return model.section("RULES", *rules).section("TIMES", "Duration 2400", "Rule Timestep 0:00:01").text().encode()


@pytest.mark.parametrize("team", ["sqlite"], indirect=True)
def test_slow_models_hold_up_no_colleague_and_abandoned_frames_are_dropped(team):
    owner, colleague = team.client("owner"), team.client("colleague")
    before = set(team.server.jobs())
    slow = [owner.upload(slow_model()) for _ in range(USUAL_INSPECTIONS)]
    try:
        until(lambda: len(set(team.server.jobs()) - before) == len(slow), "the inspections to start")
        busy = set(team.server.jobs())
        for job in busy - before:
            job.suspend()
        small = colleague.upload(build().reservoir("R").chain("R", "A", "B").text().encode())
        assert colleague.inspected(small)["status"] == "ready"
        assert colleague.get(f"/networks/{small}/frame").status_code == 200
        colleague.delete(f"/networks/{small}")
        until(lambda: set(team.server.jobs()) <= busy, "the colleague's children to end")

        with pytest.raises(httpx.ReadTimeout):
            owner.get(f"/networks/{slow[0]}/frame", timeout=1)
        (frame,) = until(lambda: set(team.server.jobs()) - busy, "the frame's run to start")
        until(lambda: is_gone(frame), "the abandoned run to be dropped")
        assert {owner.read(f"/networks/{each}/inspection")["status"] for each in slow} == {"pending"}
    finally:
        for network in slow:
            owner.delete(f"/networks/{network}")
