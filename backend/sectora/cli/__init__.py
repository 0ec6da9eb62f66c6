"""The `sectora` command. It exits with 2 for bad input, and with 3 when no valid design exists."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from sectora.cli import communities, export, networks, service, studies
from sectora.cli.output import say
from sectora.errors import InputError, NoValidDesignError, SectoraError
from sectora.graph import load_igraph_without_plotting
from sectora.kinds import STUDIES
from sectora.starting import importing

with importing():
    load_igraph_without_plotting()

_app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
_app.command()(networks.inspect)
for _kind, _study in STUDIES.items():
    _app.command(_kind)(studies.command_for(_study))
for _command in (export.export, communities.communities, networks.capacity):
    _app.command()(_command)
service.register(_app)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"sectora {version('sectora')}")
        raise typer.Exit


@_app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Plan districts, reducing valves and pipe renewal. Numbers are SI (m, mm, L/s), whatever the file's units."""


def main() -> None:
    try:
        _app(prog_name="sectora")
    except SectoraError as error:
        say(str(error), "red", stderr=True)
        sys.exit(2 if isinstance(error, InputError) else 3 if isinstance(error, NoValidDesignError) else 1)
