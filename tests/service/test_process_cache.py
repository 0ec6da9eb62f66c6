from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event

import psutil
import pytest

from sectora.errors import SectoraError
from sectora.jobs import process_cache
from sectora.jobs.isolation import Bounds, FailedError
from sectora.jobs.process_cache import ProcessCache
from tests.service import mishaps
from tests.service.processes import PATIENCE_S, is_gone


@pytest.fixture
def processes():
    processes = ProcessCache(Bounds(PATIENCE_S, 4096), capacity=2, idle_s=0)
    yield processes
    processes.evict()


def ask(processes, key, question=mishaps.count, set_up=list, attend=lambda message: None, user=None):
    return processes.ask((key,), lambda: set_up, question, attend, user)


class Asker:
    """A request in a thread of its own, whose client can leave."""

    def __init__(self, pool, processes, key, question, user=None):
        self.has_left, self.has_turn, self.has_asked = Event(), Event(), Event()
        self.answer = pool.submit(processes.ask, (key,), self._fetch, question, self._attend, user)

    def _fetch(self):
        self.has_turn.set()
        return list

    def _attend(self, message):
        self.has_asked.set()
        if self.has_left.is_set():
            mishaps.refuse()


@pytest.fixture
def pool(processes):
    with ThreadPoolExecutor(6) as pool:
        yield pool
        processes.evict()


def test_a_child_keeps_its_state_through_a_refusal_and_is_replaced_after_a_crash_or_a_kill(processes):
    first, _ = ask(processes, "a")
    with pytest.raises(FailedError, match="Not this"):
        ask(processes, "a", mishaps.refuse)
    assert ask(processes, "a") == (first, 2)
    with pytest.raises(FailedError, match="crashed"):
        ask(processes, "a", mishaps.crash)
    second, asked = ask(processes, "a")
    psutil.Process(second).kill()
    assert (asked, ask(processes, "a")[1]) == (1, 1)


def test_a_failure_to_set_up_is_tried_again(processes):
    with pytest.raises(FailedError, match="Not this"):
        ask(processes, "a", set_up=mishaps.refuse)
    assert ask(processes, "a")[1] == 1


def test_the_child_unused_for_longest_makes_room_and_idle_ones_go(processes):
    children = {key: psutil.Process(ask(processes, key)[0]) for key in "abac"}
    assert [is_gone(children[key]) for key in "abc"] == [False, True, False]
    processes.evict("c")
    assert [is_gone(children[key]) for key in "ac"] == [False, True]
    processes.sweep()
    assert is_gone(children["a"])


def test_questions_take_turns_and_an_eviction_ends_work_under_way(processes):
    with ThreadPoolExecutor(4) as pool:
        assert sorted(asked for _, asked in pool.map(lambda _: ask(processes, "a"), range(8))) == list(range(1, 9))
        has_turn = Event()
        stuck = pool.submit(processes.ask, ("b",), lambda: has_turn.set() or list, mishaps.linger, lambda message: None)
        assert has_turn.wait(PATIENCE_S)
        with pytest.raises(SectoraError, match="Not this"):
            ask(processes, "b", attend=mishaps.refuse)
        processes.evict("b")
        assert "was stopped" in str(stuck.exception(PATIENCE_S))


def test_one_users_slow_questions_leave_room_for_another_user(processes, pool):
    for key in "ab":
        assert Asker(pool, processes, key, mishaps.linger, "slow").has_turn.wait(PATIENCE_S)
    third = Asker(pool, processes, "c", mishaps.count, "slow")
    assert Asker(pool, processes, "d", mishaps.count, "other").answer.result(PATIENCE_S)[1] == 1
    assert not third.has_turn.is_set()
    third.has_left.set()


def test_one_user_cannot_push_out_anothers_only_child(processes):
    kept, _ = ask(processes, "theirs", user="other")
    for key in "abc":
        ask(processes, key, user="busy")
    assert ask(processes, "theirs", user="other") == (kept, 2)


def test_work_that_nobody_waits_for_is_dropped(processes, pool, monkeypatch):
    monkeypatch.setattr(process_cache, "GRACE_S", 0)
    child = psutil.Process(ask(processes, "a")[0])
    abandoned = Asker(pool, processes, "a", mishaps.linger)
    assert abandoned.has_asked.wait(PATIENCE_S)
    abandoned.has_left.set()
    assert "Not this" in str(abandoned.answer.exception(PATIENCE_S))
    assert is_gone(child)


def test_abandoned_work_goes_on_while_another_request_waits_for_its_child(processes, pool, monkeypatch, tmp_path):
    monkeypatch.setattr(process_cache, "GRACE_S", 0)
    child, _ = ask(processes, "a")
    abandoned = Asker(pool, processes, "a", partial(mishaps.await_file, tmp_path / "go"))
    assert abandoned.has_asked.wait(PATIENCE_S)
    following = Asker(pool, processes, "a", mishaps.count)
    assert following.has_asked.wait(PATIENCE_S)
    abandoned.has_left.set()
    for _ in range(3):  # The cache has seen that its client has left.
        abandoned.has_asked.clear()
        assert abandoned.has_asked.wait(PATIENCE_S)
    (tmp_path / "go").touch()
    assert following.answer.result(PATIENCE_S) == (child, 2)
