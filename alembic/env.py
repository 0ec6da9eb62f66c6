"""Runs migrations on the connection that `sectora.store.schema` passes, or on the installation's own database."""

from typing import Literal

from alembic import context
from sqlalchemy import Connection, TypeDecorator

from sectora.jobs.settings import Settings
from sectora.store.schema import altering
from sectora.store.tables import Base


def render(kind: str, item: object, _context: object) -> str | Literal[False]:
    """Write our own column types as the plain ones that they wrap, so that no migration imports the models."""
    return f"sa.{item.impl!r}" if kind == "type" and isinstance(item, TypeDecorator) else False


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata, render_as_batch=True, render_item=render)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with altering(Settings.from_environment().open_database()) as own:
        run(own)
