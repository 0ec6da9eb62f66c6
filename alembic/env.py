"""Runs migrations on the connection that `sectora.store.schema` passes, or on the installation's own database."""

from alembic import context
from sqlalchemy import Connection

from sectora.jobs.settings import Settings
from sectora.store.schema import altering
from sectora.store.tables import Base


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=Base.metadata, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with altering(Settings.from_environment().open_database()) as own:
        run(own)
