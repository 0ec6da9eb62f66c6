"""Telling a full disk from other failures."""

import errno
import os
import resource
import sqlite3
import tempfile
from pathlib import Path

PROBE_BYTES = 128 * 1024  # What the health check tries to write. Each browser asks, so it is little.

_ERRNOS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# SQLite reports a quota, or a limit on the size of a file, as a failure to write.
_SQLITE_CODES = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_POSTGRES_DISK_FULL = "53100"
_POSTGRES_INTERNAL = "XX000"  # For a quota or a limit, with the system's own words in its message.


def is_full_disk(error: BaseException | None) -> bool:
    """Whether an error, or one that caused it, comes from a full disk or quota: here, or under the database."""
    if error is None:
        return False
    state = getattr(error, "sqlstate", None)
    return (
        (isinstance(error, OSError) and error.errno in _ERRNOS)
        or getattr(error, "sqlite_errorcode", None) in _SQLITE_CODES
        or state == _POSTGRES_DISK_FULL
        or (state == _POSTGRES_INTERNAL and any(os.strerror(number) in str(error) for number in _ERRNOS))
        or is_full_disk(error.__cause__)
    )


def has_room(folder: Path | None = None, largest_file: int = 0) -> bool:
    """Whether a folder, by default the temporary one, takes a little more. Only trying tells of a quota."""
    limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
    if limit != resource.RLIM_INFINITY and largest_file + PROBE_BYTES > limit:
        return False
    try:
        with tempfile.TemporaryFile(dir=folder) as scratch:
            scratch.write(os.urandom(PROBE_BYTES))
    except OSError as error:
        return not is_full_disk(error)
    return True
