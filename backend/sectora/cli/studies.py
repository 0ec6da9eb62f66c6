"""What the commands of all studies do alike."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from sectora.cli.output import progress_bar, say, warn
from sectora.design.phrases import counted
from sectora.design.report import Result
from sectora.errors import InputError
from sectora.export import write_result
from sectora.network import Network
from sectora.study.model import Observer, Progress

OutFolder = Annotated[Path, typer.Option(metavar="DIR", help="Where to write result.json and the designs.")]


def run_and_write(
    network: Network, out: Path, run: Callable[[Observer], Result], print_front: Callable[[Result], None]
) -> None:
    if not next(path for path in (out.absolute(), *out.absolute().parents) if path.exists()).is_dir():
        raise InputError(f"--out: {out} is a file or lies under one, and cannot be a folder.")
    warn(map(str, network.findings))
    with progress_bar() as show:
        result = run(show)
        show(Progress(1, "Done", result))
    write_result(network, result, out)
    warn(result.warnings)
    print_front(result)
    say(f"Wrote {counted(len(result.designs), 'design')}, valid at {result.parameters['min_pressure']:g} m, to {out}")


def figure(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)
