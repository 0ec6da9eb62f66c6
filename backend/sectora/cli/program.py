"""What all commands share: the program's own options, and its exit statuses."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from sectora.cli.output import say
from sectora.disk import is_full_disk
from sectora.errors import InputError, NoValidDesignError, SectoraError
from sectora.graph import load_igraph_without_plotting

load_igraph_without_plotting()


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"sectora {version('sectora')}")
        raise typer.Exit


def _options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Plan districts, reducing valves and pipe renewal. Numbers are SI (m, mm, L/s), whatever the file's units."""


def empty_app() -> typer.Typer:
    """The program without its commands."""
    return typer.Typer(callback=_options, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def run(app: typer.Typer) -> None:
    try:
        app(prog_name="sectora")
    except SectoraError as error:
        say(str(error), "red", stderr=True)
        sys.exit(2 if isinstance(error, InputError) else 3 if isinstance(error, NoValidDesignError) else 1)
    except OSError as error:
        if not is_full_disk(error):
            raise
        say(f"The disk is full, or a quota is reached: {error}", "red", stderr=True)
        sys.exit(1)
