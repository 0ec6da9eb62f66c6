"""Letting requests that wait together share one call."""

import asyncio
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from starlette.concurrency import run_in_threadpool

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


class SharedCall(Generic[K, T]):
    """Runs one call at a time, on a thread, for the keys of all who have asked since the last one began.

    Every answer thus comes from a call that began after it was asked for, and none is stale.
    """

    def __init__(self, call: Callable[[set[K]], T]) -> None:
        self._call = call
        self._turn = asyncio.Lock()
        self._keys: set[K] = set()
        self._next: asyncio.Task[T] | None = None

    async def answer(self, key: K) -> T:
        self._keys.add(key)
        self._next = self._next or asyncio.create_task(self._run())
        return await asyncio.shield(self._next)  # One who leaves must not cancel it for the others.

    async def _run(self) -> T:
        async with self._turn:
            keys = self._keys
            self._keys = set()
            self._next = None
            return await run_in_threadpool(self._call, keys)
