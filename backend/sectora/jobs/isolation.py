"""Running a function in a child process that can crash, be killed or pass a limit, and harm nobody."""

import multiprocessing
import os
import signal
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from multiprocessing import forkserver, resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

import psutil

from sectora.disk import is_full_disk
from sectora.errors import InputError, SectoraError
from sectora.jobs.settings import MEGABYTE
from sectora.messages import Message
from sectora.network import Finding, UnreadableFileError
from sectora.signals import die_with_parent, interrupts_held

T = TypeVar("T")
Send = Callable[[Any], None]

POLL_S = 0.1  # How soon a limit, or a client that has left, is noticed.
_LONGEST_SOCKET_FOLDER = 70  # The fork server listens on a socket, whose whole path has room for about 100 bytes.
_CRASHES = {signal.SIGSEGV, signal.SIGBUS, signal.SIGABRT, signal.SIGFPE, signal.SIGILL}

# Children are forked from a server that has imported the library once, so that one starts in milliseconds.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["sectora.cli.app", "sectora.jobs.decisions"])
# Starting a child reaps the others, and two threads that reap the same child lose its exit status.
_REAPING = threading.Lock()


class FailedError(InputError):
    """The work ended without an answer, and would end so again."""

    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = list(findings)


class KilledError(SectoraError):
    """Something outside killed the child; another try may succeed."""


class DefectError(Exception):
    """The work raised what it should not have. The note holds the child's traceback."""


@dataclass(frozen=True)
class Bounds:
    """What a child may use."""

    seconds: float
    memory_mb: int


def warm_up() -> None:
    """Have the fork server make its imports now, in the background, so that the first child need not wait."""
    # A chain has one core. The idle threads of a BLAS library would spin on those of other chains.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    usual = tempfile.gettempdir()
    if len(os.fsencode(usual)) > _LONGEST_SOCKET_FOLDER:
        tempfile.tempdir = "/tmp"
    try:
        resource_tracker.ensure_running()  # First, since starting it lets interrupts through again.
        with interrupts_held():
            forkserver.ensure_running()
    finally:
        tempfile.tempdir = usual


def _child(pipe: Connection, scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    os.nice(5)  # Requests come first.
    os.chdir(scratch)
    tempfile.tempdir = scratch
    with suppress(EOFError, ConnectionError):
        work = pipe.recv()
        die_with_parent()
        while True:
            _perform(work, pipe)
            work = pipe.recv()


def _perform(work: Callable[[Send], object], pipe: Connection) -> None:
    try:
        pipe.send(("answer", work(lambda message: pipe.send(("message", message)))))
    except SectoraError as error:
        pipe.send(("failure", (str(error), error.findings if isinstance(error, UnreadableFileError) else [])))
    except MemoryError:
        pipe.send(("failure", (Message("service.out_of_memory"), [])))
    except Exception as error:
        if is_full_disk(error):
            pipe.send(("failure", (Message("service.scratch_full"), [])))
        else:
            pipe.send(("defect", (type(error).__name__, traceback.format_exc())))


def _enforce(bounds: Bounds, child: BaseProcess, started: float) -> None:
    if time.monotonic() - started > bounds.seconds:
        raise FailedError(Message("service.time_limit", seconds=bounds.seconds))
    with suppress(psutil.NoSuchProcess):
        if psutil.Process(child.pid).memory_info().rss > bounds.memory_mb * MEGABYTE:
            raise FailedError(Message("service.memory_limit", limit=bounds.memory_mb))


def _reap(child: BaseProcess) -> int:
    wait([child.sentinel])
    with _REAPING:
        child.join()
        return child.exitcode or 0


def _cause_of_death(child: BaseProcess) -> SectoraError:
    status = _reap(child)
    if -status in _CRASHES:
        return FailedError(Message("service.crashed", signal=signal.Signals(-status).name))
    return KilledError(Message("service.killed", status=status))


def _receive(pipe: Connection, child: BaseProcess) -> tuple[str, Any]:
    try:
        return pipe.recv() if pipe.poll(POLL_S) else ("message", None)
    except (EOFError, OSError):
        raise _cause_of_death(child) from None


class Child:
    """A process in a scratch folder of its own, which keeps what it has in memory from one call to the next."""

    def __init__(self) -> None:
        self._pipe, far_end = _CONTEXT.Pipe()
        with ExitStack() as stack:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="sectora-", ignore_cleanup_errors=True))
            stack.enter_context(self._pipe)
            self._process = _CONTEXT.Process(target=_child, args=(far_end, scratch))
            with far_end, _REAPING:
                self._process.start()
            stack.callback(self._end)
            self._stack = stack.pop_all()

    @property
    def is_open(self) -> bool:
        return not self._pipe.closed

    def run(self, work: Callable[[Send], T], bounds: Bounds, attend: Send) -> T:
        """As `run_isolated`. The child lives on after an answer or a refusal, and after nothing else."""
        try:
            kind, content = self._await(work, bounds, attend)
        except BaseException:
            self.close()
            raise
        if kind == "failure":
            raise FailedError(*content)
        return content  # type: ignore[no-any-return]

    def _await(self, work: Callable[[Send], object], bounds: Bounds, attend: Send) -> tuple[str, Any]:
        started = time.monotonic()
        with suppress(ConnectionError):  # The child has died, as the first read will tell.
            self._pipe.send(work)
        while True:
            match _receive(self._pipe, self._process):
                case "message", message:
                    attend(message)
                case "defect", (name, trace):
                    defect = DefectError(name)
                    defect.add_note(trace)
                    raise defect
                case outcome:
                    return outcome
            _enforce(bounds, self._process, started)

    def close(self) -> None:
        self._stack.close()

    def _end(self) -> None:
        self._process.kill()
        _reap(self._process)
        with _REAPING:
            self._process.close()


def without_progress(task: Callable[[], T], send: Send) -> T:
    """Work for a child, made from a task that has nothing to send on its way."""
    return task()


def run_isolated(work: Callable[[Send], T], bounds: Bounds, attend: Send = lambda message: None) -> T:
    """Call `work(send)` in a child of its own, and return its answer.

    `attend` is called with each message sent, and with None about ten times a second when there is none. If it
    raises, the child is killed.
    """
    attend(None)
    with closing(Child()) as child:
        return child.run(work, bounds, attend)
