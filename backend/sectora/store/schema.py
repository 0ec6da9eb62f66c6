"""Bringing a database's schema up to date, with Alembic."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from sectora.errors import InputError
from sectora.store.database import Database

_ADVISORY_LOCK = int.from_bytes(b"sectora")


def alembic_config(connection: Connection | None = None) -> Config:
    """Alembic's settings: the migrations inside the installed package, or else those of the checkout."""
    here = Path(__file__).parent
    folder = here / "migrations" if (here / "migrations" / "env.py").exists() else here.parents[2] / "alembic"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def known_revisions() -> list[str]:
    """The revisions of this release, the latest first."""
    return [script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    """The revision that a database is at; None when it is new."""
    return MigrationContext.configure(connection).get_current_revision()


def _refuse_later(revision: str | None) -> None:
    if revision not in (None, *known_revisions()):
        raise InputError("The database was written by a later release of Sectora. Upgrade to open it.")


def is_current(database: Database) -> bool:
    """Whether the schema is the one that this release works with, and not an earlier one."""
    with database.reader.connect() as connection:
        revision = revision_of(connection)
    _refuse_later(revision)
    return revision == known_revisions()[0]


@contextmanager
def altering(database: Database) -> Iterator[Connection]:
    """One transaction in which the schema may change, and no other process changes it."""
    with database.engine.connect() as connection:
        if database.is_sqlite:
            # SQLite alters a table by dropping it, which would delete every row that refers to it.
            connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
            connection.detach()
        with connection.begin():
            if not database.is_sqlite:
                connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
            _refuse_later(revision_of(connection))
            yield connection


def migrate(database: Database) -> None:
    """Create the schema, or upgrade it; all of it or nothing."""
    with altering(database) as connection:
        command.upgrade(alembic_config(connection), "head")
