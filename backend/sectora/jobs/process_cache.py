"""A few children that stay alive between requests, each holding one study's model ready in memory."""

import gc
import threading
import time
from collections import Counter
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

# The time slider drops one request and sends the next, which needs the same run. So work outlives its last request by
# this long.
GRACE_S = 2.0
# With many users at once, the cache grows to this multiple of its capacity. More would take more memory.
_MAX_GROWTH = 3
_OWN_SHARE = 1  # Children that a user gets even when the cache is at its capacity.

_held: list[Any] = []  # In a child: what it was set up with.


def _hold(set_up: Callable[[], object], send: Send) -> None:
    _held[:] = [set_up()]
    gc.freeze()  # A full collection would walk all that the imports made, for as long as a run takes.


def _consult(question: Callable[[Any], T], send: Send) -> T:
    return question(_held[0])


@dataclass(eq=False)
class _Request:
    key: Key
    user: str | None


@dataclass
class _Entry:
    user: str | None
    """Who asked it last."""
    child: Child | None = None
    busy: bool = False
    evicted: bool = False
    last_used: float = field(default_factory=time.monotonic)

    def close(self) -> None:
        if self.child:
            self.child.close()
        self.child = None


class ProcessCache:
    """One child for each key; a dead one is replaced.

    There are `capacity` of them, or more if that is what it takes for each user to have one.
    """

    def __init__(self, bounds: Bounds, capacity: int, idle_s: float) -> None:
        self._bounds = bounds
        self._capacity = capacity
        self._idle_s = idle_s
        self._entries: dict[Key, _Entry] = {}
        self._waiting: list[_Request] = []  # The oldest first.
        self._changed = threading.Condition()

    def ask(
        self,
        key: Key,
        fetch: Callable[[], Callable[[], S]],
        question: Callable[[S], T],
        attend: Send,
        user: str | None = None,
    ) -> T:
        """Call `question(state)` in the key's child. For a new child, `fetch()` gives what makes the state there.

        If `attend` raises, the wait for a turn ends. So does the work, unless another request waits for that child.
        """
        consult = partial(_consult, question)
        with self._turn(_Request(key, user), attend) as entry:
            watch = self._watcher(key, entry, attend)
            if entry.child and entry.child.is_open:
                with suppress(KilledError):  # Most likely while it waited, and for no fault of this question.
                    return entry.child.run(consult, self._bounds, watch)
            set_up = partial(_hold, fetch())
            entry.child = Child()
            try:
                entry.child.run(set_up, self._bounds, watch)
            except SectoraError:
                entry.close()
                raise
            return entry.child.run(consult, self._bounds, watch)

    def _watcher(self, key: Key, entry: _Entry, attend: Send) -> Send:
        """What attends to the work of a child, and raises once nobody wants it."""
        wanted_at = time.monotonic()

        def watch(message: object) -> None:
            nonlocal wanted_at
            if entry.evicted:
                raise SectoraError(Message("service.stopped"))
            try:
                attend(message)
            except SectoraError:
                with self._changed:
                    is_awaited = any(request.key == key for request in self._waiting)
                if not is_awaited:
                    if time.monotonic() - wanted_at > GRACE_S:
                        raise
                    return
            wanted_at = time.monotonic()

        return watch

    @contextmanager
    def _turn(self, request: _Request, attend: Send) -> Iterator[_Entry]:
        with self._changed:
            self._waiting.append(request)
            try:
                attend(None)
                while (entry := self._vacant(request)) is None:
                    self._changed.wait(POLL_S)
                    attend(None)
            finally:
                self._waiting.remove(request)
            entry.busy = True
            entry.user = request.user
        try:
            yield entry
        finally:
            with self._changed:
                entry.busy = False
                entry.last_used = time.monotonic()
                if entry.evicted or not (entry.child and entry.child.is_open):
                    self._entries.pop(request.key).close()
                self._changed.notify_all()

    def _vacant(self, request: _Request) -> _Entry | None:
        if entry := self._entries.get(request.key):
            is_next = request is next(each for each in self._waiting if each.key == request.key)
            return entry if is_next and not entry.busy else None
        if not self._make_room(request.user):
            return None
        return self._entries.setdefault(request.key, _Entry(request.user))

    def _make_room(self, user: str | None) -> bool:
        """End idle children, first of whoever has most. Another user's only child goes only at the maximum size."""
        entries = self._entries
        while len(entries) >= self._capacity:
            held = Counter(entry.user for entry in entries.values())
            held[user] += 1  # The one that they ask for.
            is_at_maximum = len(entries) >= _MAX_GROWTH * self._capacity
            spare = [
                key for key, entry in entries.items() if not entry.busy and (held[entry.user] > 1 or is_at_maximum)
            ]
            if not spare:
                return not is_at_maximum and held[user] <= _OWN_SHARE
            entries.pop(min(spare, key=lambda key: (-held[entries[key].user], entries[key].last_used))).close()
        return True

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
