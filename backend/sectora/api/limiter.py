"""Limiting the slow work that requests wait for."""

import asyncio
import threading
from collections.abc import Callable
from typing import Literal, TypeVar, TypeVarTuple

from anyio import CapacityLimiter, to_thread
from fastapi import Request

from sectora.errors import SectoraError
from sectora.jobs.isolation import Send
from sectora.messages import Message
from sectora.store.access import Viewer

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Queue = Literal["upload", "download", "analysis", "workbench"]

AT_ONCE = 3  # Requests of one user in one queue. More would let one user take every core.


class RequestLimiter:
    """Each user waits in queues of their own, on threads apart from those that all requests share."""

    def __init__(self, request: Request, viewer: Viewer) -> None:
        self._request = request
        self._viewer = viewer
        self._abandoned = threading.Event()

    async def run(self, queue: Queue, action: Callable[[*Arguments, Send], T], *arguments: *Arguments) -> T:
        """Call `action(*arguments, attend)`. `attend` raises once the client has left, except during an upload."""
        queues: dict[tuple[Queue, str | None], CapacityLimiter] = self._request.app.state.queues
        limiter = queues.setdefault((queue, self._viewer.id), CapacityLimiter(AT_ONCE))
        watcher = None if queue == "upload" else asyncio.create_task(self._notice_leaving())
        try:
            return await to_thread.run_sync(action, *arguments, self._attend, limiter=limiter)
        finally:
            self._abandoned.set()  # Ends the work if the server is stopping.
            if watcher:
                watcher.cancel()

    def _attend(self, _message: object) -> None:
        if self._abandoned.is_set():
            raise SectoraError(Message("service.abandoned"))

    async def _notice_leaving(self) -> None:
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
        self._abandoned.set()
