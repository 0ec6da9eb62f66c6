"""Taking back the jobs of silent workers, without mistaking an outage of the database for their silence."""

import time
from collections.abc import Callable

from sectora.store import queue, workers
from sectora.store.database import Database


class Sweeper:
    """Nobody can renew a lease during an outage, so after one the workers get `grace_s` to do so."""

    def __init__(self, database: Database, grace_s: float, clock: Callable[[], float] = time.monotonic) -> None:
        self._database, self._grace_s, self._clock = database, grace_s, clock
        self._grace_until: float | None = clock()

    def note_outage(self) -> None:
        self._grace_until = None

    def sweep(self) -> None:
        """Always asks the database something, since the grace counts from when it answers again."""
        if self._grace_until is not None and self._clock() >= self._grace_until:
            queue.recover(self._database)
            return
        workers.alive(self._database)
        if self._grace_until is None:
            self._grace_until = self._clock() + self._grace_s
