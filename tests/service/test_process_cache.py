from concurrent.futures import ThreadPoolExecutor
from threading import Event

import psutil
import pytest

from sectora.errors import SectoraError
from sectora.jobs.isolation import Bounds, FailedError
from sectora.jobs.process_cache import ProcessCache
from tests.service import mishaps
from tests.service.processes import PATIENCE_S, is_gone


@pytest.fixture
def processes():
    processes = ProcessCache(Bounds(PATIENCE_S, 4096), capacity=2, idle_s=0)
    yield processes
    processes.evict()


def ask(processes, key, question=mishaps.count, set_up=list, attend=lambda message: None):
    return processes.ask((key,), lambda: set_up, question, attend)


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
