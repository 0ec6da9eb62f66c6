"""`sectora users`: managing accounts."""

import sys
from datetime import UTC, datetime
from typing import Annotated

import typer

from sectora.cli.installation import DataFolder, installation
from sectora.cli.output import warn

app = typer.Typer(help="Manage accounts. Once there is one, everybody must log in.", no_args_is_help=True)

UserName = Annotated[str, typer.Argument(help="The name to log in with.")]

_LOGIN_IS_OFF = (
    "That was the last account, so login is now off. Anyone on this machine can read and delete every network, and a "
    "server that listens beyond loopback lets nobody in. To turn login on again, run `sectora users add NAME`."
)


def _ask_password() -> str:
    """Never from an argument, which other users of the machine could read."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


@app.command()
def add(name: UserName, data: DataFolder = None) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    from sectora.store import accounts

    with installation(data) as (_, database):
        accounts.add(database, name, _ask_password())
    typer.echo(f"Added {accounts.canonical(name)}.")


@app.command("list")
def list_users(data: DataFolder = None) -> None:
    """List the accounts."""
    from sectora.store import accounts

    with installation(data) as (_, database):
        listed = accounts.listed(database)
    for user, networks in listed:
        typer.echo(f"{user.name}\tadded {datetime.fromtimestamp(user.created_at, UTC):%Y-%m-%d}\tnetworks: {networks}")
    if not listed:
        typer.echo("There are no accounts.", err=True)


@app.command()
def remove(
    name: UserName,
    give_to: Annotated[str | None, typer.Option(metavar="NAME", help="The user who gets their networks.")] = None,
    data: DataFolder = None,
) -> None:
    """Remove an account, with its sessions and tokens."""
    from sectora.store import accounts

    with installation(data) as (_, database):
        is_last = [user.name for user, _ in accounts.listed(database)] == [accounts.canonical(name)]
        if is_last and sys.stdin.isatty():
            typer.confirm("This is the last account, and removing it turns login off. Remove it?", abort=True)
        accounts.remove(database, name, give_to)
        is_open = not accounts.exist(database)
    typer.echo(f"Removed {accounts.canonical(name)}.")
    if is_open:
        warn([_LOGIN_IS_OFF])


@app.command()
def password(name: UserName, data: DataFolder = None) -> None:
    """Set a new password. It ends the user's sessions and revokes their tokens."""
    from sectora.store import accounts

    with installation(data) as (_, database):
        accounts.set_password(database, name, _ask_password())
    typer.echo(f"Changed the password of {accounts.canonical(name)}.")
