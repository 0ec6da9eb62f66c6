"""Printing. Users' text stays text: no markup in it is obeyed, and no control character reaches the terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table
from rich.text import Text

from sectora.messages import Message
from sectora.study import Observer, Progress

_WIDEST_TABLE = 200  # columns; beyond them, long cells wrap
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def _plain(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub("?", text), style)


def say(text: str, style: str = "", *, stderr: bool = False) -> None:
    Console(stderr=stderr, soft_wrap=True).print(_plain(text, style))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "yellow", stderr=True)


def tabulate(headings: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> None:
    """The first `labels` columns hold words, and the others numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for position, heading in enumerate(headings):
        table.add_column(_plain(heading), justify="left" if position < labels else "right")
    for row in rows:
        table.add_row(*map(_plain, row))
    console = Console()
    # A line that is too long for the terminal is better than a heading or a figure that is cut short.
    needed = console.measure(table, options=console.options.update_width(_WIDEST_TABLE)).maximum
    Console(width=max(console.width, needed)).print(table)


@contextmanager
def progress_bar() -> Iterator[Observer]:
    """The bar's thread starts with the first report, by when the study has forked its workers."""
    columns = TextColumn("{task.description:24}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    bar = Bar(*columns, TextColumn("{task.fields[found]}"), console=Console(stderr=True), refresh_per_second=4)
    task = bar.add_task("Starting", total=1, found="")

    def show(progress: Progress) -> None:
        bar.update(task, completed=progress.fraction, description=progress.stage)
        if progress.result:
            bar.update(task, found=Message("study.found", designs=len(progress.result.designs)))
        bar.start()

    try:
        yield show
    finally:
        bar.stop()
