"""A few children that stay alive between requests, each holding one study's model ready in memory."""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from sectora.errors import SectoraError
from sectora.jobs.isolation import Bounds, Child, KilledError, Send

T = TypeVar("T")
S = TypeVar("S")
Key = tuple[str, ...]

_POLL_S = 0.1

_held: list[Any] = []  # In a child: what it was set up with.


def _hold(set_up: Callable[[], object], send: Send) -> None:
    _held[:] = [set_up()]
    gc.freeze()  # A full collection would walk all that the imports made, for as long as a run takes.


def _consult(question: Callable[[Any], T], send: Send) -> T:
    return question(_held[0])


@dataclass
class _Resident:
    child: Child | None = None
    busy: bool = False
    doomed: bool = False
    last_used: float = field(default_factory=time.monotonic)

    def close(self) -> None:
        if self.child:
            self.child.close()
        self.child = None

    def attend(self, _message: object) -> None:
        if self.doomed:
            raise SectoraError("The work was stopped, as its study was deleted or the server is shutting down.")


class Residents:
    """At most `most` children, one for each key. The one unused for longest makes room, and a dead one is replaced."""

    def __init__(self, bounds: Bounds, most: int, idle_s: float) -> None:
        self._bounds, self._most, self._idle_s = bounds, most, idle_s
        self._residents: dict[Key, _Resident] = {}
        self._changed = threading.Condition()

    def ask(self, key: Key, fetch: Callable[[], Callable[[], S]], question: Callable[[S], T], attend: Send) -> T:
        """Call `question(state)` in the key's child. For a new child, `fetch()` gives what makes the state there.

        `attend` can end the wait for a turn, but not the work: the next request will want what it leaves in memory.
        """
        consult = partial(_consult, question)
        with self._turn(key, attend) as resident:
            if resident.child and resident.child.is_open:
                with suppress(KilledError):  # Most likely while it waited, and for no fault of this question.
                    return resident.child.run(consult, self._bounds, resident.attend)
            set_up = partial(_hold, fetch())
            resident.child = Child()
            try:
                resident.child.run(set_up, self._bounds, resident.attend)
            except SectoraError:
                resident.close()
                raise
            return resident.child.run(consult, self._bounds, resident.attend)

    @contextmanager
    def _turn(self, key: Key, attend: Send) -> Iterator[_Resident]:
        with self._changed:
            attend(None)
            while (resident := self._vacant(key)) is None:
                self._changed.wait(_POLL_S)
                attend(None)
            resident.busy = True
        try:
            yield resident
        finally:
            with self._changed:
                resident.busy, resident.last_used = False, time.monotonic()
                if resident.doomed or resident.child is None:
                    self._residents.pop(key).close()
                self._changed.notify_all()

    def _vacant(self, key: Key) -> _Resident | None:
        residents = self._residents
        if key not in residents and len(residents) >= self._most:
            idle = [other for other, resident in residents.items() if not resident.busy]
            if not idle:
                return None
            residents.pop(min(idle, key=lambda other: residents[other].last_used)).close()
        resident = residents.setdefault(key, _Resident())
        return None if resident.busy else resident

    def dismiss(self, id: str | None = None) -> None:
        """End the children whose key holds this id, or else all of them."""
        self._end(lambda key, _: id is None or id in key)

    def sweep(self) -> None:
        """End the children that nobody has asked for a while."""
        self._end(lambda _, resident: not resident.busy and time.monotonic() - resident.last_used >= self._idle_s)

    def _end(self, chosen: Callable[[Key, _Resident], bool]) -> None:
        with self._changed:
            for key, resident in list(self._residents.items()):
                if chosen(key, resident):
                    resident.doomed = True
                    if not resident.busy:
                        self._residents.pop(key).close()
