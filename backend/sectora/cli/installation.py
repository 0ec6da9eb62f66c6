"""Finding the installation that a command is about."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sectora.errors import InputError
from sectora.starting import importing

if TYPE_CHECKING:
    from sectora.jobs.settings import Settings
    from sectora.store.database import Database

DataFolder = Annotated[
    Path | None,
    typer.Option(
        "--data",
        metavar="DIR",
        help="Folder of the embedded database. By default SECTORA_DATA, or your user's data folder. "
        "Not used when SECTORA_DATABASE_URL is set.",
    ),
]


@contextmanager
def installation(data: Path | None, *, migrate: bool = True) -> Iterator[tuple["Settings", "Database"]]:
    """The settings and the database, by default with its schema brought up to date."""
    with importing():
        from sqlalchemy.exc import DatabaseError

        from sectora.jobs.settings import Settings
        from sectora.store import schema
        from sectora.store.database import OUTAGES, describe_outage

    settings = Settings.from_environment(data=data)
    database = settings.open_database()
    try:
        if migrate:
            schema.migrate(database)
        yield settings, database
    except (DatabaseError, *OUTAGES) as error:
        raise InputError(f"Cannot use the database: {describe_outage(error)}") from None
    finally:
        database.close()
