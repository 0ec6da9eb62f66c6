from concurrent.futures import ThreadPoolExecutor

import pytest

from sectora.jobs.sweeping import Sweeper
from sectora.messages import Message
from sectora.store import designs, networks, queue, results, studies
from sectora.store.access import SOLE_USER
from sectora.study import Progress
from tests.service.rows import add_network, add_study, found

LONG, LAPSED = 3600, -1
HALF = Progress(0.5, "Searching")


@pytest.fixture
def network(database):
    return add_network(database)


def state(database, study):
    return studies.get(database, SOLE_USER, study)


def keys(database, study):
    return [design.key for design in results.pieces(database, SOLE_USER, study).join().designs]


def test_workers_that_claim_together_get_each_chain_once(database, network):
    add_study(database, network, chains=10)
    with ThreadPoolExecutor(8) as pool:
        leases = list(pool.map(lambda _: queue.claim(database, "chain", LONG), range(16)))
    assert sorted(lease.chain.index for lease in leases if lease) == list(range(10))


def test_chains_that_finish_together_end_their_study(database, network):
    study = add_study(database, network, chains=8)
    leases = [queue.claim(database, "chain", LONG) for _ in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: queue.finish(database, leases[n], found((n, 8 - n))), range(8)))
    assert (state(database, study).status, state(database, study).designs) == ("done", 8)


def test_the_front_does_not_depend_on_the_order_in_which_chains_end(database, network):
    outcomes = [found((1, 0.9), (3, 0.5)), found((2, 0.4), (1, 0.9)), found((5, 0.1), (4, 0.45))]
    for order in ([0, 1, 2], [2, 1, 0]):
        study = add_study(database, network, chains=3)
        leases = [queue.claim(database, "chain", LONG) for _ in outcomes]
        for chain in order:
            assert state(database, study).status == "running"
            queue.finish(database, leases[chain], outcomes[chain])
        assert keys(database, study) == ["1:0.9", "2:0.4", "5:0.1"]
        assert designs.chosen(database, SOLE_USER, study, "2:0.4")[1].open().id == "d2"


def test_only_a_lease_that_was_not_renewed_is_taken_back(database, network):
    add_study(database, network, chains=2)
    kept, lost = (queue.claim(database, "chain", LAPSED) for _ in range(2))
    queue.renew(database, [kept], LONG)
    assert queue.recover(database) == 1
    assert queue.claim(database, "chain", LONG).job_id == lost.job_id
    assert queue.claim(database, "chain", LONG) is None


def test_a_worker_that_was_given_up_on_cannot_report(database, network):
    study = add_study(database, network)
    late = queue.claim(database, "chain", LAPSED)
    queue.recover(database)
    current = queue.claim(database, "chain", LONG)
    with pytest.raises(queue.LeaseLostError):
        queue.finish(database, late, found((1, 0.1)))
    queue.finish(database, current, found((2, 0.2)))
    with pytest.raises(queue.LeaseLostError):
        queue.fail(database, current, "said twice")
    assert (state(database, study).status, keys(database, study)) == ("done", ["2:0.2"])


def test_a_restarted_chain_shows_its_earlier_designs_until_it_ends(database, network):
    study = add_study(database, network)
    queue.advance(database, queue.claim(database, "chain", LAPSED), HALF, found((1, 0.9), (2, 0.5)))
    queue.recover(database)
    again = queue.claim(database, "chain", LONG)
    queue.advance(database, again, Progress(0.1, "Searching"), found((3, 0.1)))
    assert (keys(database, study), state(database, study).progress) == (["1:0.9", "2:0.5", "3:0.1"], 0.5)
    queue.finish(database, again, found((3, 0.1)))
    assert keys(database, study) == ["3:0.1"]


def test_a_study_that_keeps_killing_its_worker_is_given_up(database, network):
    study = add_study(database, network)
    for _ in range(2 * queue.MAX_INTERRUPTIONS):
        queue.release(database, queue.claim(database, "chain", LONG), interrupted=False)
    for _ in range(queue.MAX_INTERRUPTIONS):
        assert queue.claim(database, "chain", LAPSED)
        queue.recover(database)
    assert queue.claim(database, "chain", LONG) is None
    assert state(database, study).status == "failed" and "killed 5 times" in state(database, study).error


def test_a_failed_chain_ends_its_study_and_no_other(database, network):
    failing, other = (add_study(database, network, chains=3) for _ in range(2))
    first, second = (queue.claim(database, "chain", LONG) for _ in range(2))
    queue.advance(database, second, HALF, found((1, 0.9)))
    queue.fail(database, first, "Junction a\0b has no source.")
    assert (state(database, failing).status, keys(database, failing)) == ("failed", ["1:0.9"])
    assert state(database, failing).error == "Junction a\ufffdb has no source."
    with pytest.raises(queue.LeaseLostError):
        queue.confirm(database, second)
    assert queue.claim(database, "chain", LONG).chain.study_id == other


def test_a_study_without_designs_fails_with_its_obstacle(database, network):
    study = add_study(database, network)
    queue.finish(database, queue.claim(database, "chain", LONG), found(obstacle="Pressure binds at J1."))
    assert (state(database, study).status, state(database, study).error) == ("failed", "Pressure binds at J1.")


def test_a_failed_inspection_gives_its_reason(database, network):
    assert networks.inspection(database, SOLE_USER, network).status == "pending"
    queue.fail(database, queue.claim(database, "inspection", LONG), "EPANET cannot solve it.")
    inspection = networks.inspection(database, SOLE_USER, network)
    assert (inspection.status, inspection.error) == ("failed", "EPANET cannot solve it.")


def test_an_outline_does_not_grow_with_the_network():
    assert found((1, 0.9), nodes=25_000).outline == found((1, 0.9), nodes=3).outline


def test_after_an_outage_of_any_length_workers_get_time_to_renew(database, network):
    add_study(database, network, chains=2)
    kept, lost = (queue.claim(database, "chain", LAPSED) for _ in range(2))
    clock = [0]
    sweeper = Sweeper(database, 10, lambda: clock[0])
    sweeper.note_outage()
    for clock[0] in (1000, 1009):
        sweeper.sweep()
        assert queue.claim(database, "chain", LONG) is None
    queue.renew(database, [kept], LONG)
    clock[0] = 1010
    sweeper.sweep()
    assert queue.claim(database, "chain", LONG).job_id == lost.job_id
    assert queue.claim(database, "chain", LONG) is None


def test_a_failed_study_keeps_the_code_and_values_of_its_reason(database):
    study = add_study(database, add_network(database))
    queue.fail(database, queue.claim(database, "chain", 60), Message("service.time_limit", seconds=90))
    sent = studies.get(database, SOLE_USER, study).model_dump()
    assert sent["error"] == "It was stopped at the time limit of 90 s."
    assert sent["messages"][sent["error"]] == {"code": "service.time_limit", "values": {"seconds": 90}}
