from concurrent.futures import ThreadPoolExecutor
from threading import Event

import psutil
import pytest

from sectora.errors import SectoraError
from sectora.jobs.isolation import Bounds, FailedError
from sectora.jobs.residents import Residents
from tests.service import mishaps
from tests.service.processes import PATIENCE_S, is_gone


@pytest.fixture
def residents():
    residents = Residents(Bounds(PATIENCE_S, 4096), most=2, idle_s=0)
    yield residents
    residents.dismiss()


def ask(residents, key, question=mishaps.count, set_up=list, attend=lambda message: None):
    return residents.ask((key,), lambda: set_up, question, attend)


def test_a_child_keeps_its_state_through_a_refusal_and_is_replaced_after_a_crash_or_a_kill(residents):
    first, _ = ask(residents, "a")
    with pytest.raises(FailedError, match="Not this"):
        ask(residents, "a", mishaps.refuse)
    assert ask(residents, "a") == (first, 2)
    with pytest.raises(FailedError, match="crashed"):
        ask(residents, "a", mishaps.crash)
    second, asked = ask(residents, "a")
    psutil.Process(second).kill()
    assert (asked, ask(residents, "a")[1]) == (1, 1)


def test_a_failure_to_set_up_is_tried_again(residents):
    with pytest.raises(FailedError, match="Not this"):
        ask(residents, "a", set_up=mishaps.refuse)
    assert ask(residents, "a")[1] == 1


def test_the_child_unused_for_longest_makes_room_and_idle_ones_go(residents):
    processes = {key: psutil.Process(ask(residents, key)[0]) for key in "abac"}
    assert [is_gone(processes[key]) for key in "abc"] == [False, True, False]
    residents.dismiss("c")
    assert [is_gone(processes[key]) for key in "ac"] == [False, True]
    residents.sweep()
    assert is_gone(processes["a"])


def test_questions_take_turns_and_a_dismissal_ends_work_under_way(residents):
    with ThreadPoolExecutor(4) as pool:
        assert sorted(asked for _, asked in pool.map(lambda _: ask(residents, "a"), range(8))) == list(range(1, 9))
        has_turn = Event()
        stuck = pool.submit(residents.ask, ("b",), lambda: has_turn.set() or list, mishaps.linger, lambda message: None)
        assert has_turn.wait(PATIENCE_S)
        with pytest.raises(SectoraError, match="Not this"):
            ask(residents, "b", attend=mishaps.refuse)
        residents.dismiss("b")
        assert "was stopped" in str(stuck.exception(PATIENCE_S))
