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
from sectora.jobs.isolation import POLL_S, Bounds, Child, KilledError, Send
from sectora.messages import Message

T = TypeVar("T")
S = TypeVar("S")
Key = tuple[str, ...]

_held: list[Any] = []  # In a child: what it was set up with.


def _hold(set_up: Callable[[], object], send: Send) -> None:
    _held[:] = [set_up()]
    gc.freeze()  # A full collection would walk all that the imports made, for as long as a run takes.


def _consult(question: Callable[[Any], T], send: Send) -> T:
    return question(_held[0])


@dataclass
class _Entry:
    child: Child | None = None
    busy: bool = False
    evicted: bool = False
    last_used: float = field(default_factory=time.monotonic)

    def close(self) -> None:
        if self.child:
            self.child.close()
        self.child = None

    def attend(self, _message: object) -> None:
        if self.evicted:
            raise SectoraError(Message("service.stopped"))


class ProcessCache:
    """At most `capacity` children, one for each key. The least recently used makes room; a dead one is replaced."""

    def __init__(self, bounds: Bounds, capacity: int, idle_s: float) -> None:
        self._bounds = bounds
        self._capacity = capacity
        self._idle_s = idle_s
        self._entries: dict[Key, _Entry] = {}
        self._changed = threading.Condition()

    def ask(self, key: Key, fetch: Callable[[], Callable[[], S]], question: Callable[[S], T], attend: Send) -> T:
        """Call `question(state)` in the key's child. For a new child, `fetch()` gives what makes the state there.

        `attend` can end the wait for a turn, but not the work: the next request will want what it leaves in memory.
        """
        consult = partial(_consult, question)
        with self._turn(key, attend) as entry:
            if entry.child and entry.child.is_open:
                with suppress(KilledError):  # Most likely while it waited, and for no fault of this question.
                    return entry.child.run(consult, self._bounds, entry.attend)
            set_up = partial(_hold, fetch())
            entry.child = Child()
            try:
                entry.child.run(set_up, self._bounds, entry.attend)
            except SectoraError:
                entry.close()
                raise
            return entry.child.run(consult, self._bounds, entry.attend)

    @contextmanager
    def _turn(self, key: Key, attend: Send) -> Iterator[_Entry]:
        with self._changed:
            attend(None)
            while (entry := self._vacant(key)) is None:
                self._changed.wait(POLL_S)
                attend(None)
            entry.busy = True
        try:
            yield entry
        finally:
            with self._changed:
                entry.busy = False
                entry.last_used = time.monotonic()
                if entry.evicted or entry.child is None:
                    self._entries.pop(key).close()
                self._changed.notify_all()

    def _vacant(self, key: Key) -> _Entry | None:
        entries = self._entries
        if key not in entries and len(entries) >= self._capacity:
            idle = [other for other, entry in entries.items() if not entry.busy]
            if not idle:
                return None
            entries.pop(min(idle, key=lambda other: entries[other].last_used)).close()
        entry = entries.setdefault(key, _Entry())
        return None if entry.busy else entry

    def evict(self, id: str | None = None) -> None:
        """End the children whose key holds this id, or else all of them."""
        self._end(lambda key, _: id is None or id in key)

    def sweep(self) -> None:
        """End the children that nobody has asked for a while."""
        self._end(lambda _, entry: not entry.busy and time.monotonic() - entry.last_used >= self._idle_s)

    def _end(self, chosen: Callable[[Key, _Entry], bool]) -> None:
        with self._changed:
            for key, entry in list(self._entries.items()):
                if chosen(key, entry):
                    entry.evicted = True
                    if not entry.busy:
                        self._entries.pop(key).close()
