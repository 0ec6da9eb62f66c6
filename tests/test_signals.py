"""A signal ends a command and its workers, without a traceback."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from sectora.samples.town import generate_town
from tests.service.processes import PATIENCE_S, is_gone, until

pytestmark = pytest.mark.slow

# Ctrl-C arrives just as the command begins to import NumPy.
INTERRUPTED_START = """
import runpy, signal, sys
sys.addaudithook(lambda event, about: event == "import" and about[0] == "numpy" and signal.raise_signal(signal.SIGINT))
runpy.run_module("sectora", run_name="__main__")
"""


def start(*arguments):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [sys.executable, *arguments]
    return subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True, preexec_fn=as_in_a_terminal)


def test_ctrl_c_during_the_imports_prints_nothing():
    command = start("-c", INTERRUPTED_START, "--version")
    assert (command.communicate(timeout=PATIENCE_S)[1], command.returncode) == (b"", 130)


@pytest.mark.parametrize(
    ("send", "number", "status"), [(os.kill, signal.SIGTERM, -signal.SIGTERM), (os.killpg, signal.SIGINT, 130)]
)
def test_a_signal_ends_the_workers_and_writes_nothing(tmp_path, send, number, status):
    model, out = tmp_path / "city.inp", tmp_path / "out"
    model.write_bytes(generate_town(pipes=2500, seed=1))
    command = start("-m", "sectora", "districts", model, "--out", out, "--effort", "thorough", "--workers", "2")
    try:
        children = psutil.Process(command.pid).children
        workers = until(lambda: len(found := children()) >= 2 and found, "the workers to start")
        send(command.pid, number)
        printed = command.communicate(timeout=PATIENCE_S)[1]
        until(lambda: all(map(is_gone, workers)), "the workers to end")
    finally:
        command.kill()
    assert command.returncode == status and b"Traceback" not in printed and not out.exists()
