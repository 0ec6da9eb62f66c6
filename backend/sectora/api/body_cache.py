"""Keeping the bodies of answers that are costly to write and do not change."""

import hashlib
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from sectora.jobs.settings import MEGABYTE

CAPACITY_BYTES = 64 * MEGABYTE  # A city's map takes about 0.5 MB, and each of its designs less.
# Restoring a backup under a running server takes revisions back, so that one may come round again with other content.
LIFETIME_S = 60
_ENTRY_BYTES = 1024  # What an entry takes besides its body, so that tiny ones are bounded too.


@dataclass(frozen=True)
class Body:
    """Gzipped JSON, with a tag that is the same in every server process."""

    gzipped: bytes
    etag: str

    @classmethod
    def of(cls, gzipped: bytes) -> "Body":
        return cls(gzipped, f'W/"{hashlib.sha256(gzipped).hexdigest()[:32]}"')


@dataclass
class _Entry:
    expires_at: float
    body: Body | None = None
    size: int = _ENTRY_BYTES
    writing: threading.Lock = field(default_factory=threading.Lock)


class BodyCache:
    """The bodies used most recently. It knows nothing of rights or changes: a key must name its version."""

    def __init__(self, capacity_bytes: int = CAPACITY_BYTES, lifetime_s: float = LIFETIME_S) -> None:
        self._capacity_bytes = capacity_bytes
        self._lifetime_s = lifetime_s
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable, write: Callable[[], bytes]) -> Body:
        """The body under a key. Of the threads that miss it together, one calls `write` and the others wait."""
        entry = self._entry(key)
        with entry.writing:
            if entry.body is None:
                entry.body = Body.of(write())
                self._grow(key, entry, len(entry.body.gzipped))
            return entry.body

    def _entry(self, key: Hashable) -> _Entry:
        with self._lock:
            if key in self._entries and self._entries[key].expires_at <= time.monotonic():
                self._size -= self._entries.pop(key).size
            entry = self._entries.setdefault(key, fresh := _Entry(time.monotonic() + self._lifetime_s))
            self._entries.move_to_end(key)
            if entry is fresh:
                self._size += entry.size
                self._trim()
            return entry

    def _grow(self, key: Hashable, entry: _Entry, size: int) -> None:
        with self._lock:
            if self._entries.get(key) is entry:  # It may have been dropped while it was written.
                entry.size += size
                self._size += size
                self._trim()

    def _trim(self) -> None:
        while self._size > self._capacity_bytes:
            _, oldest = self._entries.popitem(last=False)
            self._size -= oldest.size
