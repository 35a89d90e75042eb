"""Running pieces of work side by side, on threads or on any executor."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from debtrec.errors import InputError

Tile = TypeVar("Tile")
Value = TypeVar("Value")
Progress = Callable[[int, int], None]

_REMOTE_QUEUE = 256  # enough to keep a cluster busy, and few enough to bound memory


@dataclass(frozen=True)
class Workers:
    """Who does the work, and who hears how far it has got."""

    threads: int | None = None
    progress: Progress | None = None
    executor: Executor | None = None

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads < 1:
            raise InputError(f"threads: {self.threads} is out of range: it must be 1 or more.")

    def run(
        self, work: Callable[[Tile], Value], tiles: Iterable[Tile], count: int
    ) -> Iterator[tuple[Tile, Value]]:
        """Each of the `count` tiles with its result, in order, so that sums repeat exactly."""
        threads = self.threads or cores()
        # A pool for each run, because one that outlived it would not survive a fork.
        executor = self.executor or ThreadPoolExecutor(threads)
        depth = _REMOTE_QUEUE if self.executor else 3 * threads
        waiting = iter(tiles)
        queue: deque[tuple[Tile, Future[Value]]] = deque()
        try:
            for done in range(1, count + 1):
                for tile in islice(waiting, depth - len(queue)):
                    queue.append((tile, executor.submit(work, tile)))
                tile, future = queue.popleft()
                yield tile, future.result()
                if self.progress:
                    self.progress(done, count)
        finally:
            for _, future in queue:
                future.cancel()
            if not self.executor:
                executor.shutdown(wait=not queue)


def spans(length: int, size: int) -> list[slice]:
    """Consecutive slices of at most `size` that cover `length`."""
    return [slice(start, min(start + size, length)) for start in range(0, length, max(size, 1))]


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
