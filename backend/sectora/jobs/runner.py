"""The one job body: claim a job, run it in a child, record what comes of it. Both modes call `Runner.drain`."""

import logging
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from sectora.disk import is_full_disk
from sectora.jobs import work
from sectora.jobs.isolation import Bounds, FailedError, KilledError, run_isolated
from sectora.jobs.loops import Loop
from sectora.jobs.settings import Settings
from sectora.jobs.sweeping import Sweeper
from sectora.messages import Message
from sectora.store import queue, workers
from sectora.store.database import OUTAGES, Database, log_outage
from sectora.store.queue import Lease, LeaseLostError
from sectora.store.results import Pieces
from sectora.store.tables import Lane, new_id
from sectora.study import Progress

T = TypeVar("T")

_REPORT_S = 0.4  # How often progress is stored, and so how soon a cancelled chain stops.
_RETRY_S = 0.5  # Between tries while the database is down.
_INSPECTION_S = 900  # The time limit of a network's inspection.

log = logging.getLogger(__name__)


class _StoppingError(Exception):
    """This process is shutting down."""


@dataclass
class _Reporter:
    """Passes a child's progress to the store, no faster than is useful, and notices a withdrawn lease."""

    _database: Database
    _lease: Lease
    _stopping: threading.Event
    _progress: Progress | None = None
    _pieces: Pieces | None = None
    _due: float = 0.0

    def __call__(self, message: tuple[Progress, Pieces | None] | None) -> None:
        if self._stopping.is_set():
            raise _StoppingError
        if message:
            self._progress, pieces = message
            self._pieces = pieces or self._pieces
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        """Store what is pending. While the database is down the chain carries on, and this is tried again."""
        with suppress(*OUTAGES):
            if self._progress:
                queue.advance(self._database, self._lease, self._progress, self._pieces)
                self._progress = self._pieces = None
            else:
                queue.confirm(self._database, self._lease)
        self._due = time.monotonic() + _REPORT_S


class Runner:
    """A process's share in running jobs. It renews its own leases, and takes back those that others let lapse."""

    def __init__(self, database: Database, settings: Settings, *, is_worker: bool) -> None:
        self._database = database
        self._settings = settings
        self._is_worker = is_worker
        self._id = new_id()
        self._claiming = threading.Lock()  # Two threads at once could both pass a user's share.
        self._leases: set[Lease] = set()
        self._stopping = threading.Event()
        self._sweeper = Sweeper(database, settings.heartbeat_s + settings.lease_s)

    @contextmanager
    def running(self, *loops: Loop) -> Iterator[None]:
        """Keep the heartbeat and these loops going; on leaving, hand back the jobs that have not ended."""
        self._beat()
        every = [Loop(self._beat, self._settings.heartbeat_s), *loops]
        for loop in every:
            loop.start()
        try:
            yield
        finally:
            self.interrupt()
            for loop in every:
                loop.stop()
            if self._is_worker:
                with suppress(*OUTAGES):
                    workers.beat(self._database, self._id, socket.gethostname(), 0)

    def interrupt(self) -> None:
        """Have every `drain` hand its job back and return. Safe in a signal handler."""
        self._stopping.set()

    def drain(self, lane: Lane) -> None:
        """Run a lane's jobs, one after another, until none is waiting."""
        with suppress(_StoppingError):
            while not self._stopping.is_set():
                lease = self._retrying(partial(self._claim, lane))
                if lease is None:
                    return
                self._leases.add(lease)
                try:
                    self._run(lease)
                except LeaseLostError:
                    log.info("%s: stopped, as it was cancelled, deleted or given to another worker", lease)
                finally:
                    self._leases.discard(lease)

    def _claim(self, lane: Lane) -> Lease | None:
        with self._claiming:
            return queue.claim(self._database, lane, self._settings.lease_s)

    def _run(self, lease: Lease) -> None:
        log.info("%s: started", lease)
        try:
            outcome = self._compute(lease)
            self._retrying(partial(queue.finish, self._database, lease, outcome))
            log.info("%s: done", lease)
        except _StoppingError:
            self._retrying(partial(queue.release, self._database, lease, interrupted=False))
            log.info("%s: handed back", lease)
        except KilledError as error:
            log.warning("%s: %s", lease, error)
            self._retrying(partial(queue.release, self._database, lease, interrupted=True))
        except FailedError as error:
            log.warning("%s: failed: %s", lease, error)
            self._retrying(partial(queue.fail, self._database, lease, str(error)))
        except LeaseLostError:
            raise
        except Exception as error:
            log.exception("%s: failed", lease)
            reason = Message("service.scratch_full" if is_full_disk(error) else "service.job_defect", job=lease)
            self._retrying(partial(queue.fail, self._database, lease, reason))

    def _compute(self, lease: Lease) -> Pieces | bytes:
        source = self._retrying(partial(queue.source, self._database, lease))
        reporter = _Reporter(self._database, lease, self._stopping)
        memory_mb = self._settings.memory_limit_mb
        if lease.chain is None:
            return run_isolated(partial(work.run_inspection, source), Bounds(_INSPECTION_S, memory_mb), reporter)
        try:
            chain = partial(work.run_chain, source, lease.chain)
            return run_isolated(chain, Bounds(self._settings.time_limit_s, memory_mb), reporter)
        except FailedError:
            reporter.flush()
            raise

    def _retrying(self, action: Callable[[], T]) -> T:
        """Call an action, again and again while the database is down or full."""
        logged = False
        while True:
            try:
                return action()
            except OUTAGES as error:
                if is_full_disk(error) and not logged:  # The heartbeat, being small, may not meet it.
                    log_outage(error)
                    logged = True
                if self._stopping.wait(_RETRY_S):
                    raise _StoppingError from None

    def _beat(self) -> None:
        try:
            # Renewing comes first, so that a laptop waking from sleep keeps its own jobs.
            queue.renew(self._database, self._leases.copy(), self._settings.lease_s)
            if self._is_worker:
                workers.beat(self._database, self._id, socket.gethostname(), self._settings.lease_s)
            self._sweeper.sweep()
        except OUTAGES as error:
            self._sweeper.note_outage()
            log_outage(error)
