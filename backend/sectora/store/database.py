"""Connections and transactions that behave alike on SQLite and Postgres."""

import logging
import math
import re
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import (
    URL,
    Connection,
    Double,
    Engine,
    Executable,
    RowMapping,
    create_engine,
    event,
    exc,
    func,
    make_url,
    select,
    text,
)
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import Session
from sqlalchemy.sql.functions import FunctionElement

from sectora.disk import PROBE_BYTES, has_room, is_full_disk
from sectora.errors import InputError

# What a database raises while it is down or restarting, as opposed to when a query is wrong.
OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)

# Room for every request thread and every job thread, within Postgres's default of 100 connections.
_POOL = {"pool_size": 10, "max_overflow": 15}
# A glance holds its connection for one statement. Few are enough, and all stay open.
_GLANCE_POOL = {"pool_size": 5, "max_overflow": 0}

# A small write may succeed where a large one has just failed, so a failure counts for this long. The web app asks for
# the health every 10 s.
_FULL_FOR_S = 20
_INSUFFICIENT_PRIVILEGE = "42501"

log = logging.getLogger(__name__)


def _parse(url: str) -> URL:
    """No error repeats any of the URL. After an @ in the password, the rest of it would be printed as the host."""
    after_password = re.match(r"[^:]*://[^:/]*:[^@]*@(.*)", url, re.DOTALL)
    if after_password and "@" in re.sub(r"[?&](user|password)=[^&]*", "", after_password[1]):
        raise InputError("The database URL has more than one @. In a password or a database's name, write it as %40.")
    try:
        return make_url(url)
    except (exc.ArgumentError, ValueError):
        raise InputError("The database URL should look like postgresql://user:password@host/name.") from None


def _size(file: Path) -> int:
    try:
        return file.stat().st_size
    except OSError:
        return 0


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(url, connect_args={"timeout": 60}, hide_parameters=True, **_POOL)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = None
        for pragma in ("journal_mode = WAL", "journal_size_limit = 67108864", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that reads and only then asks for the write lock fails at once instead of waiting.
        connection.exec_driver_sql("BEGIN" if connection.get_execution_options().get("reading") else "BEGIN IMMEDIATE")

    return engine


def _postgres_engine(url: URL, **options: object) -> Engine:
    timeouts = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
    return create_engine(
        url.set(drivername="postgresql+psycopg"),
        connect_args={name: value for name, value in timeouts.items() if name not in url.query},
        hide_parameters=True,
        **options,
    )


class Database:
    """One installation's database."""

    def __init__(self, url: str) -> None:
        parsed = _parse(url)
        backend = parsed.get_backend_name()
        if backend not in ("sqlite", "postgresql", "postgres"):
            raise InputError(f"Sectora keeps its data in Postgres or SQLite, not in {backend}.")
        self.is_sqlite = backend == "sqlite"
        if self.is_sqlite:
            self.engine = _sqlite_engine(parsed)
            self.reader = self.engine.execution_options(reading=True)
            self._glancer: Engine = self.reader
        else:
            self.engine = _postgres_engine(parsed, pool_pre_ping=True, **_POOL)
            self.reader = self.engine.execution_options(isolation_level="REPEATABLE READ")
            self._glancer = _postgres_engine(parsed, isolation_level="AUTOCOMMIT", **_GLANCE_POOL)
        self._full_at = -math.inf
        event.listen(self.engine, "handle_error", self._note_failure)

    def _note_failure(self, context: ExceptionContext) -> None:
        if is_full_disk(context.original_exception):
            self._full_at = time.monotonic()

    def is_full(self) -> bool:
        """Whether its disk has just refused a write, or refuses one now."""
        if time.monotonic() - self._full_at < _FULL_FOR_S:
            return True
        if self.is_sqlite:
            path = Path(self.engine.url.database or "")
            return not has_room(path.parent, max(map(_size, (path, path.with_name(f"{path.name}-wal")))))
        try:
            self._probe_postgres()
        except OUTAGES as error:
            return is_full_disk(error)
        return False

    def _probe_postgres(self) -> None:
        """A series that outgrows its memory goes to a scratch file on the server's disk. No table is touched."""
        with self.read() as session:
            session.execute(select(func.set_config("work_mem", "64kB", True)))
            rows = PROBE_BYTES // 14  # Each takes about 14 bytes there.
            session.execute(text("SELECT count(*) FROM generate_series(1, :rows)"), {"rows": rows})

    def glance(self, query: Executable, **values: object) -> Sequence[RowMapping]:
        """The rows of one query, in one round trip where `read` takes four. It is for what every request asks."""

        def ask() -> Sequence[RowMapping]:
            with self._glancer.connect() as connection:
                return connection.execute(query, values).mappings().all()

        try:
            return ask()
        except exc.DBAPIError as error:
            if not error.connection_invalidated:
                raise
        return ask()  # The database had closed the idle connections, as it does when it restarts.

    @contextmanager
    def read(self) -> Iterator[Session]:
        """A transaction that sees one instant, and waits for no writer."""
        with Session(self.reader) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction that is committed unless the block raises."""
        with Session(self.engine, expire_on_commit=False) as session, session.begin():
            if not self.is_sqlite:
                # A worker that freezes or loses power in mid-transaction must not keep its locks.
                session.execute(select(func.set_config("idle_in_transaction_session_timeout", "20s", True)))
            yield session

    def close(self) -> None:
        """Close the idle connections."""
        self.engine.dispose()
        self._glancer.dispose()


class Clock(FunctionElement[float]):
    """`now`, as part of a query."""

    type = Double()
    inherit_cache = True


@compiles(Clock, "postgresql")
def _postgres_clock(*_: object, **__: object) -> str:
    return "date_part('epoch', clock_timestamp())"


@compiles(Clock, "sqlite")
def _sqlite_clock(*_: object, **__: object) -> str:
    return "((julianday('now') - julianday('1970-01-01')) * 86400)"


def now(session: Session) -> float:
    """The time by the database's clock, so that leases do not depend on the hosts agreeing."""
    if session.get_bind().dialect.name == "sqlite":
        return time.time()
    return float(session.execute(select(Clock())).scalar_one())


def describe_outage(error: Exception) -> str:
    """The driver's own first line, which holds no password and no query, with the cause where that does not say it."""
    cause = getattr(error, "orig", error)
    line = str(cause).strip().partition("\n")[0]
    if is_full_disk(error):
        return f"its disk is full, or a quota is reached ({line})"
    if getattr(cause, "sqlstate", None) == _INSUFFICIENT_PRIVILEGE:
        return f"{line}. The Postgres user must own its database."
    return line


def log_outage(error: Exception) -> None:
    """Log why the database could not be used."""
    state = "cannot save" if is_full_disk(error) else "does not answer"
    log.warning("The database %s: %s", state, describe_outage(error))
