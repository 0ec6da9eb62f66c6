"""The `sectora` command. It exits with 2 for bad input, and with 3 when no valid design exists."""

import sys
from typing import TYPE_CHECKING

from sectora.signals import stopping_quietly
from sectora.starting import importing

if TYPE_CHECKING:
    from typer import Typer


def main() -> None:
    with stopping_quietly():
        with importing():
            from sectora.cli.program import run

            app = _app_for(sys.argv[1] if sys.argv[1:] else "")

        run(app)


def _app_for(command: str) -> "Typer":
    """A study starts a quarter sooner without the other commands and all that they import."""
    from sectora.kinds import STUDIES

    if command not in STUDIES:
        from sectora.cli.app import app

        return app

    from sectora.cli.program import empty_app
    from sectora.cli.studies import command_for

    alone = empty_app()
    alone.command(command)(command_for(STUDIES[command]))
    return alone
