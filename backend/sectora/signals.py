"""How Sectora's processes end: on a signal without a traceback, and never later than their parent."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_INTERRUPTED = 128 + signal.SIGINT  # The exit status that a shell reports after Ctrl-C.


def _end(number: int) -> None:
    if number == signal.SIGINT:
        os._exit(_INTERRUPTED)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # A container's first process is not ended by a signal.


@contextmanager
def stopping_quietly() -> Iterator[None]:
    """Around a program of our own: Ctrl-C, SIGTERM and a closed terminal run its `finally` blocks, and end it."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        # An exception cannot leave a destructor or an exit hook. Python would print it and carry on.
        sys.unraisablehook = lambda _: _end(number)
        raise SystemExit(_INTERRUPTED)

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            signal.signal(number, stop)
    try:
        yield
    finally:
        # A library that is being imported may have turned the exception into another.
        if received and received[0] == signal.SIGINT:
            raise SystemExit(_INTERRUPTED)
        if received:
            _end(received[0])


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Ctrl-C reaches a whole process group. A process that starts in this block never sees it; the parent decides."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def die_with_parent() -> None:
    """In a child of `multiprocessing`: end as soon as the parent does, even if that is killed."""
    import fcntl
    import multiprocessing
    import threading

    parent = multiprocessing.parent_process()
    assert parent is not None
    # Linux ends a process on SIGIO, which the closing pipe raises even inside a C call that holds the GIL.
    with suppress(OSError):
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, fcntl.fcntl(parent.sentinel, fcntl.F_GETFL) | os.O_ASYNC)

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
