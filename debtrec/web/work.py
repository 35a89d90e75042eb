"""Work away from the event loop, which is dropped once nobody waits for it."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from debtrec.model.tiles import Progress

Value = TypeVar("Value")


class Abandoned(Exception):
    """The page has moved on."""


class Lane:
    """A few threads. Quick work has a lane to itself, so that it never waits for slow work."""

    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads)

    async def run(self, work: Callable[[Progress], Value], hang_up: Awaitable[object]) -> Value:
        """After the `hang_up`, the work does not start, or stops at its next tile."""
        unwanted = threading.Event()

        def progress(done: int, count: int) -> None:
            if unwanted.is_set():
                raise Abandoned

        def start() -> Value:
            progress(0, 1)
            return work(progress)

        watch = asyncio.ensure_future(hang_up)
        watch.add_done_callback(lambda _: unwanted.set())
        try:
            return await asyncio.wrap_future(self._pool.submit(start))
        finally:
            watch.cancel()
