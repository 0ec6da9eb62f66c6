"""Each fault strikes a study in mid-run, which must still end done, once, with the library's own result."""

import re
import signal

import pytest

from tests.service.expected import result_file
from tests.service.installation import distributed, running_postgres
from tests.service.processes import is_gone, until


@pytest.fixture(scope="module")
def own_postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(scope="module")
def shared_cluster(own_postgres, tmp_path_factory, town):
    with distributed(tmp_path_factory.mktemp("faults"), own_postgres, concurrency=1, lease_s=3) as site:
        site.start()
        site.network = site.api.upload(town)
        site.api.inspected(site.network)
        yield site


@pytest.fixture
def cluster(shared_cluster, own_postgres):
    for part in (own_postgres, shared_cluster.redis, shared_cluster):
        part.start()
    return shared_cluster


@pytest.fixture
def worker(cluster):
    return cluster.workers[0]


def start(site):
    return site.api.start(site.network, effort="quick")


def held_in_mid_run(site, worker):
    """A running study and its paused process, which cannot end before the fault has struck."""
    until(lambda: not worker.jobs(), "the worker to be idle")
    study = start(site)
    (process,) = until(worker.jobs, "the chain to start", every=0.005)
    process.suspend()
    assert site.api.read(f"/studies/{study}")["status"] == "running"
    return study, process


def assert_done_once(site, study, town):
    assert site.api.result(study) == result_file(town, effort="quick")
    line = f"study {study} chain 0: done"
    assert until(lambda: site.logs().count(line), "the log") == 1


def test_a_killed_worker(cluster, worker, town):
    study, _ = held_in_mid_run(cluster, worker)
    worker.destroy()
    until(lambda: cluster.api.read(f"/studies/{study}")["stage"] == "Waiting for a worker", "the lease to lapse")
    until(lambda: not cluster.api.read(f"/studies/{study}")["worker_alive"], "the worker to be missed")
    health = cluster.api.read("/health")
    assert (health["status"], health["workers"]) == ("degraded", 0)
    worker.start()
    assert_done_once(cluster, study, town)


def test_a_worker_that_is_stopped_hands_its_chain_back_at_once(cluster, worker, town):
    study, process = held_in_mid_run(cluster, worker)
    worker.stop()
    assert is_gone(process) and f"study {study} chain 0: handed back" in worker.output()
    state = cluster.api.read(f"/studies/{study}")
    assert (state["stage"], state["worker_alive"]) == ("Waiting for a worker", False)
    worker.start()
    assert_done_once(cluster, study, town)


def test_a_worker_that_freezes_and_wakes_after_its_lease(cluster, worker, town):
    study, process = held_in_mid_run(cluster, worker)
    worker.send(signal.SIGSTOP)
    try:
        process.resume()
        until(lambda: cluster.api.read(f"/studies/{study}")["stage"] == "Waiting for a worker", "the lease to lapse")
    finally:
        worker.send(signal.SIGCONT)
    assert_done_once(cluster, study, town)
    assert f"study {study} chain 0: stopped" in worker.output()


def test_a_chain_killed_from_outside(cluster, worker, town):
    study, process = held_in_mid_run(cluster, worker)
    process.kill()
    assert_done_once(cluster, study, town)


def test_a_crash_fails_its_study_alone_and_is_not_retried(cluster, worker, town):
    crashing, process = held_in_mid_run(cluster, worker)
    following = start(cluster)
    process.send_signal(signal.SIGSEGV)
    process.resume()
    state = cluster.api.ended(crashing)
    assert state["status"] == "failed" and "crashed" in state["error"]
    assert_done_once(cluster, following, town)
    assert cluster.logs().count(f"study {crashing} chain 0: started") == 1


def test_studies_start_and_end_while_redis_is_down(cluster, worker, town):
    running, process = held_in_mid_run(cluster, worker)
    cluster.redis.destroy()
    health = cluster.api.read("/health")
    assert (health["status"], health["broker"]) == ("degraded", "down")
    asked = start(cluster)
    process.resume()
    for study in (running, asked):
        assert_done_once(cluster, study, town)


def test_messages_reach_a_worker_after_redis_is_emptied_or_restarted_and_may_come_twice(cluster, worker, town):
    """This worker's heartbeat is so slow that only a message can bring it to the queue."""
    worker.stop()
    with cluster.extra_worker(lease_s=36_000) as listener:
        first, process = held_in_mid_run(cluster, listener)
        cluster.redis.destroy()
        process.resume()
        assert_done_once(cluster, first, town)
        cluster.redis.start()
        until(cluster.redis.client.pubsub_numpat, "the worker to listen again")
        cluster.redis.client.flushall()

        with cluster.redis.client.pubsub() as tap:
            tap.psubscribe("*")
            assert until(tap.get_message, "the subscription")["type"] == "psubscribe"
            second, process = held_in_mid_run(cluster, listener)
            message = until(tap.get_message, "the message")
        for _ in range(3):
            assert cluster.redis.client.publish(message["channel"], message["data"])
        process.resume()
        assert_done_once(cluster, second, town)
        assert cluster.logs().count(f"study {second} chain 0: started") == 1


def test_two_workers_share_a_study_and_give_the_result_of_one(cluster, worker, town):
    with cluster.extra_worker() as second:
        asked = {"districts": 5, "fixed_boundaries": True}
        study = cluster.api.start(cluster.network, **asked)
        held = until(lambda: worker.jobs() + second.jobs(), "a chain to start", every=0.005)[0]
        held.suspend()
        until(lambda: re.search(rf"study {study} chain \d: done", cluster.logs()), "the other chain to end")
        assert cluster.api.read(f"/studies/{study}")["status"] == "running"
        held.resume()
        assert cluster.api.result(study) == result_file(town, **asked)
        assert all(f"study {study} chain" in each.output() for each in (worker, second))


def test_postgres_crashed_and_restarted(cluster, worker, own_postgres, town):
    study, process = held_in_mid_run(cluster, worker)
    missed = worker.output().count("database does not answer")
    own_postgres.stop(signal.SIGQUIT)
    process.resume()
    health, refusal = cluster.api.get("/health"), cluster.api.get(f"/studies/{study}")
    assert (health.status_code, health.json()["database"]) == (503, "down")
    assert refusal.status_code == 503 and "database" in refusal.json()["detail"]
    until(lambda: is_gone(process), "the chain to end with nowhere to put its result")
    until(lambda: worker.output().count("database does not answer") > missed + 6, "the outage to outlast the lease")
    own_postgres.start()
    assert_done_once(cluster, study, town)
    assert cluster.logs().count(f"study {study} chain 0: started") == 1
    assert own_postgres.password not in cluster.logs()


def test_a_killed_api(cluster, worker, town):
    study, process = held_in_mid_run(cluster, worker)
    cluster.server.stop(signal.SIGKILL)
    process.resume()
    cluster.server.start()
    assert_done_once(cluster, study, town)
