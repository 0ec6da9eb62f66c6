"""The `sectora` command. It exits with 2 for bad input, and with 3 when no valid design exists."""

from sectora.signals import stopping_quietly
from sectora.starting import importing


def main() -> None:
    with stopping_quietly():
        with importing():
            from sectora.cli.app import run

        run()
