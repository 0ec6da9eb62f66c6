import subprocess
import sys
from functools import partial

import psutil
import pytest

from sectora.jobs.isolation import Bounds, DefectError, FailedError, KilledError, run_isolated, without_progress
from sectora.jobs.runner import Runner
from sectora.jobs.settings import Settings
from sectora.network import Network
from sectora.store import studies
from sectora.store.access import SOLE_USER
from tests.service import mishaps
from tests.service.processes import PATIENCE_S, is_gone, until
from tests.service.rows import add_network, add_study

AMPLE = Bounds(seconds=PATIENCE_S, memory_mb=4096)


@pytest.mark.parametrize(
    ("work", "bounds", "error", "reason"),
    [
        (mishaps.crash, AMPLE, FailedError, "crashed .*SIGSEGV"),
        (mishaps.hang, Bounds(0.3, 4096), FailedError, "time limit of 0.3 s"),
        (mishaps.hoard, Bounds(PATIENCE_S, 500), FailedError, "memory limit of 500 MB"),
        (mishaps.be_killed, AMPLE, KilledError, "killed"),
        (mishaps.divide, AMPLE, DefectError, "ZeroDivisionError"),
    ],
)
def test_each_way_of_going_wrong_is_named(work, bounds, error, reason):
    with pytest.raises(error, match=reason):
        run_isolated(work, bounds)


@pytest.mark.parametrize(
    ("limit", "reason"), [({"time_limit_s": 0.01}, "time limit of 0.01 s"), ({"memory_limit_mb": 1}, "limit of 1 MB")]
)
def test_a_study_past_a_limit_fails_with_the_reason_and_is_not_tried_again(database, city, caplog, limit, reason):
    study = add_study(database, add_network(database, data=city), chains=2)
    Runner(database, Settings(**limit), is_worker=True).drain("chain")
    state = studies.get(database, SOLE_USER, study)
    assert state.status == "failed" and reason in state.error
    assert [message.partition(": ")[0] for message in caplog.messages if "failed" in message] == [
        f"study {study} chain 0"
    ]


def test_a_childs_files_go_with_it():
    assert not run_isolated(mishaps.litter, AMPLE).exists()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a child ends once it returns to Python")
def test_a_child_stuck_in_c_does_not_outlive_a_killed_parent(pytestconfig, tmp_path):
    script = (
        f"import tempfile; tempfile.tempdir = {str(tmp_path)!r}\n"
        "from sectora.jobs.isolation import Bounds, run_isolated\n"
        "from tests.service.mishaps import hang\n"
        "run_isolated(hang, Bounds(600, 4096), lambda pid: pid and print(pid, flush=True))"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=pytestconfig.rootpath, stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert child in family
    until(lambda: all(map(is_gone, family)), "the children to end")


def test_a_refusal_keeps_its_codes_on_the_way_from_a_child():
    with pytest.raises(FailedError) as refusal:
        run_isolated(partial(without_progress, partial(Network.from_bytes, b"")), AMPLE)
    assert str(refusal.value).values["first"].code == "files.unreadable"
    assert refusal.value.findings[0].message.code == "files.empty"
