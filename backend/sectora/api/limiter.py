"""Slow work that a request waits for."""

import asyncio
import threading
from collections.abc import Callable
from typing import Literal, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Request

from sectora.errors import SectoraError
from sectora.jobs.isolation import Send
from sectora.store.access import Viewer

T = TypeVar("T")
Line = Literal["upload", "download", "analysis", "workbench"]

AT_ONCE = 3  # For each user, in each line.


class RequestLimiter:
    """Each user queues in lines of their own, on threads apart from those that all requests share."""

    def __init__(self, request: Request, viewer: Viewer) -> None:
        self._request, self._viewer = request, viewer
        self._abandoned = threading.Event()

    async def run(self, line: Line, action: Callable[[Send], T]) -> T:
        """Call `action(attend)`. `attend` raises once nobody waits for the answer; but an upload is seen through."""
        lines: dict[tuple[Line, str | None], CapacityLimiter] = self._request.app.state.lines
        limiter = lines.setdefault((line, self._viewer.id), CapacityLimiter(AT_ONCE))
        watcher = None if line == "upload" else asyncio.create_task(self._notice_leaving())
        try:
            return await to_thread.run_sync(action, self._attend, limiter=limiter)
        finally:
            self._abandoned.set()  # Ends the work if the server is stopping.
            if watcher:
                watcher.cancel()

    def _attend(self, _message: object) -> None:
        if self._abandoned.is_set():
            raise SectoraError("The request was abandoned.")

    async def _notice_leaving(self) -> None:
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
        self._abandoned.set()
