"""Background threads that repeat one action."""

import logging
import threading
from collections.abc import Callable

log = logging.getLogger(__name__)


class Loop:
    """Threads that each call an action when woken, and after any interval given."""

    def __init__(self, action: Callable[[], None], interval_s: float | None, threads: int = 1) -> None:
        self._action, self._interval_s = action, interval_s
        self._stopping = False
        self._alarms = [threading.Event() for _ in range(threads)]
        self._threads = [threading.Thread(target=self._repeat, args=[alarm], daemon=True) for alarm in self._alarms]

    def start(self) -> None:
        """Make the first call now."""
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        """Have the action called soon, without waiting for it."""
        for alarm in self._alarms:
            alarm.set()

    def stop(self) -> None:
        """Wait for the calls under way, and make no more."""
        self._stopping = True
        self.wake()
        for thread in self._threads:
            thread.join()

    def _repeat(self, alarm: threading.Event) -> None:
        while not self._stopping:
            try:
                self._action()
            except Exception:
                log.exception("A background task failed")
            alarm.wait(self._interval_s)
            alarm.clear()
