"""Running all of a study's chains from a program, in this process or on several cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.context import ForkContext, SpawnContext
from multiprocessing.process import BaseProcess
from typing import Any

from sectora.design.report import Result
from sectora.errors import NoValidDesignError, SectoraError
from sectora.messages import Message
from sectora.network import Network
from sectora.signals import die_with_parent, interrupts_held
from sectora.study.context import Observer, P, Progress
from sectora.study.front import merge, sifted
from sectora.study.study import Study

_Report = Callable[[int, Progress], None]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_study(
    study: Study[P, Any],
    network: Network,
    parameters: P,
    observer: Observer | None,
    workers: int,
    preview: Callable[[Sequence[Result]], Result] = merge,
) -> Result:
    """The result does not depend on `workers`. Raises `NoValidDesignError` rather than return no design.

    `preview` joins the designs so far for the observer. One that only counts them needs no more than `sifted`.
    """
    count = study.count_chains(len(network.link_ids), parameters)
    fractions = [0.0] * count
    partials: dict[int, Result] = {}

    def report(index: int, progress: Progress) -> None:
        fractions[index] = progress.fraction
        if progress.result:
            partials[index] = progress.result
        if observer:
            so_far = preview([partials[each] for each in sorted(partials)]) if progress.result else None
            observer(Progress(sum(fractions) / count, progress.stage, so_far))

    if min(workers, count) > 1:
        results = _in_processes(study, network, parameters, count, workers, report)
    else:
        results = [study.run_chain(network, parameters, index, partial(report, index)) for index in range(count)]
    result = merge(results)
    if not result.designs:
        raise NoValidDesignError(result.obstacle or Message("study.no_design"))
    return result


def _chain(study: Study[Any, Any], network: Network, parameters: object, index: int, pipe: Connection) -> None:
    """Sends each design once; the parent has seen the others."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A fork has its parent's handlers.
    die_with_parent()
    sent: set[str] = set()

    def send(progress: Progress) -> None:
        result = progress.result
        if result:
            fresh = [design for design in result.designs if design.key not in sent]
            sent.update(design.key for design in fresh)
            result = result.model_copy(update={"designs": fresh})
        pipe.send(Progress(progress.fraction, progress.stage, result))

    with suppress(BrokenPipeError):  # The parent has ended.
        try:
            pipe.send(study.run_chain(network, parameters, index, send))
        except SectoraError as error:
            pipe.send(error)


def _context() -> ForkContext | SpawnContext:
    """Forking saves a second of imports, but is safe only on Linux and with no other thread."""
    if sys.platform == "linux" and threading.active_count() == 1:
        return multiprocessing.get_context("fork")
    resource_tracker.ensure_running()  # Now, since starting it would undo `interrupts_held`.
    return multiprocessing.get_context("spawn")


def _in_processes(
    study: Study[P, Any], network: Network, parameters: P, count: int, workers: int, report: _Report
) -> list[Result]:
    waiting = list(range(count))
    running: dict[Any, tuple[int, BaseProcess]] = {}
    partials: dict[int, Result] = {}
    results: dict[int, Result] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                context = _context()
                index, (ours, theirs) = waiting.pop(0), context.Pipe(duplex=False)
                process = context.Process(target=_chain, args=(study, network, parameters, index, theirs), daemon=True)
                with theirs, interrupts_held():
                    process.start()
                    running[ours] = index, process
            for pipe in wait(running):
                index, message = running[pipe][0], _receive(pipe)
                if isinstance(message, Result):
                    results[index] = message
                    running.pop(pipe)[1].join()
                    continue
                if message.result:
                    partials[index] = sifted([message.result, partials.get(index, message.result)])
                report(index, Progress(message.fraction, message.stage, message.result and partials[index]))
    finally:
        for _, unfinished in running.values():
            unfinished.kill()
            unfinished.join()
    return [results[index] for index in range(count)]


def _receive(pipe: Any) -> Progress | Result:  # noqa: ANN401
    try:
        message: Progress | Result | SectoraError = pipe.recv()
    except EOFError:
        raise SectoraError(Message("study.process_died")) from None
    if isinstance(message, SectoraError):
        raise message
    return message
