"""Work that goes wrong, in a module that a child process can import."""

import ctypes
import os
import resource
import signal
import time
from pathlib import Path

from sectora.errors import InputError


def crash(send):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def be_killed(send):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(send):
    """In C, holding the GIL, as a solver might."""
    send(os.getpid())
    ctypes.PyDLL(None).sleep(600)


def hoard(send):
    held = b"x" * 600 * 2**20
    time.sleep(600)
    return held


def litter(send):
    Path("scratch.inp").touch()
    return Path.cwd()


def divide(send):
    return 1 / 0


def count(state):
    """A cached process's state is a list, which grows with each question."""
    state.append(None)
    return os.getpid(), len(state)


def refuse(state=None):
    raise InputError("Not this.")


def linger(state):
    time.sleep(600)


def await_file(path, state):
    while not path.exists():
        time.sleep(0.01)


def fill_disk(send):
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))
    Path("scratch.inp").write_bytes(bytes(100))
