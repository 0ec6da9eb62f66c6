"""The commands that run and look after an installation. They import late, so that the others start fast."""

from pathlib import Path
from typing import Annotated

import typer

from sectora.cli import users
from sectora.cli.installation import DataFolder, installation
from sectora.starting import importing


def serve(
    host: Annotated[
        str, typer.Option(envvar="SECTORA_HOST", help="Address to listen on. Any but loopback needs accounts.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(envvar="SECTORA_PORT", min=0, max=65535, help="Port to listen on; 0 takes a free one.")
    ] = 8000,
    data: DataFolder = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open the page.")] = False,
) -> None:
    """Serve the page and the API."""
    from sectora.jobs.isolation import warm_up

    warm_up()  # First, so that its imports run beside ours.

    with importing():
        from sectora.api import server
        from sectora.jobs.service import Service
        from sectora.jobs.settings import start_logging

    start_logging()
    with installation(data) as (settings, database):
        server.serve(Service(settings, database), host, port, open_browser=not no_browser)


def migrate(data: DataFolder = None) -> None:
    """Create the database's tables, or bring them up to this release."""
    with installation(data):
        typer.echo("The database is up to date.")


def backup(
    file: Annotated[Path, typer.Argument(help="The archive to write; - for standard output.")],
    data: DataFolder = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Also replace a zip file that is no backup.")] = False,
) -> None:
    """Save all accounts, networks, studies and designs in one file. Sectora may keep running."""
    from sectora.store.backup import write_backup

    with installation(data, migrate=False) as (_, database):
        contents = write_backup(database, None if str(file) == "-" else file, overwrite=overwrite)
    typer.echo(f"Saved ({contents}).", err=True)


def restore(
    file: Annotated[Path, typer.Argument(help="An archive from `sectora backup`; - for standard input.")],
    data: DataFolder = None,
) -> None:
    """Load a backup into an empty installation, on either kind of database."""
    from sectora.store.backup import restore_backup

    with installation(data, migrate=False) as (_, database):
        contents = restore_backup(database, None if str(file) == "-" else file)
    typer.echo(f"Restored ({contents}).", err=True)


def register(app: typer.Typer) -> None:
    """Add these commands to the command line."""
    for command in (serve, migrate, backup, restore):
        app.command()(command)
    app.add_typer(users.app, name="users")
