"""Running pieces of work side by side, on threads or on any executor."""

import math
import os
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from debtrec.errors import InputError, RunError
from debtrec.model.arrays import Floats, Values
from debtrec.scenario.household import rules_of
from debtrec.scenario.scenario import Scenario
from debtrec.version import __version__

Tile = TypeVar("Tile")
Value = TypeVar("Value")
Progress = Callable[[int, int], None]

_PARTS_OF_A_USUAL_CELL = 10  # changes, or steps of formulas
_REMOTE_QUEUE = 256  # enough to keep a cluster busy, and few enough to bound memory


@dataclass(frozen=True)
class Workers:
    """Runs tiles of work on so many threads, or on an executor, and reports the progress."""

    threads: int | None = None
    progress: Progress | None = None
    executor: Executor | None = None

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads < 1:
            raise InputError(f"threads: {self.threads} is out of range: it must be 1 or more.")

    def run(
        self, work: Callable[[Tile], Value], tiles: Iterable[Tile], count: int
    ) -> Iterator[tuple[Tile, Value]]:
        """Yield each of the `count` tiles with its result, in order, so that sums repeat."""
        with closing(self._results(work, tiles)) as results:
            for done, result in enumerate(results, 1):
                yield result
                if self.progress:
                    self.progress(done, count)

    def _results(
        self, work: Callable[[Tile], Value], tiles: Iterable[Tile]
    ) -> Generator[tuple[Tile, Value], None, None]:
        if self.executor:
            yield from _on_executor(self.executor, work, tiles)
        else:
            threads = self.threads or cores()
            # A pool for each run, because one that outlived it would not survive a fork.
            pool = ThreadPoolExecutor(threads)
            try:
                yield from _in_order(partial(submit_or_run, pool, work), tiles, 3 * threads)
            except BaseException:
                pool.shutdown(wait=False)
                raise
            pool.shutdown()


def submit_or_run(
    pool: ThreadPoolExecutor, work: Callable[[Tile], Value], tile: Tile
) -> Future[Value]:
    """Submit the work, or do it at once if the system refuses the pool a thread."""
    try:
        return pool.submit(work, tile)
    except RuntimeError:
        pool.shutdown()  # the refused tile is in its queue, and must not run twice at once
    done: Future[Value] = Future()
    done.set_result(work(tile))
    return done


def _in_order(
    submit: Callable[[Tile], Future[Value]], tiles: Iterable[Tile], depth: int
) -> Iterator[tuple[Tile, Value]]:
    """Yield the results, with `depth` tiles under way at a time."""
    waiting = iter(tiles)
    queue: deque[tuple[Tile, Future[Value]]] = deque()
    try:
        while True:
            for tile in islice(waiting, depth - len(queue)):
                queue.append((tile, submit(tile)))
            if not queue:
                return
            tile, future = queue.popleft()
            yield tile, future.result()
    finally:
        for _, future in queue:
            future.cancel()


def _on_executor(
    executor: Executor, work: Callable[[Tile], Value], tiles: Iterable[Tile]
) -> Iterator[tuple[Tile, Value]]:
    """Yield the results from an executor whose workers may be on other machines.

    Another debtrec could follow other paths and spoil the result unseen, so each tile checks.
    The task is `pickle.loads`, which every worker has. A task of our own could not even be
    received by a debtrec that lacks its module, and that would break the worker or its pool.
    """

    def submit(tile: Tile) -> Future[Value]:
        parcel = _Parcel(__version__, pickle.dumps(partial(work, tile)))
        return executor.submit(pickle.loads, pickle.dumps(parcel))

    try:
        yield from _in_order(submit, tiles, _REMOTE_QUEUE)
    except ImportError as error:
        raise RunError(
            f"a worker has an older debtrec, or none ({error}). "
            f"Install debtrec {__version__} on every machine."
        ) from None


@dataclass(frozen=True)
class _Parcel:
    """A pickled job. Unpickling the parcel runs the job, and gives its result."""

    version: str
    job: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_job, (self.version, self.job)


def _run_job(version: str, job: bytes) -> Any:
    """Run a job of this version. Other versions call this, so its name and place must stay."""
    if version != __version__:
        raise RunError(
            f"a worker has debtrec {__version__}, and this machine has {version}. "
            "Install the same on every machine."
        )
    return pickle.loads(job)()


def cell_weight(scenario: Scenario) -> int:
    """Return how many usual cells one of the scenario's counts as, when tiles are sized.

    Each holds its own copy of every change, and takes time for every step of a formula.
    """
    steps = sum(len(rule.steps) for rule in rules_of(scenario).values())
    return 1 + (len(scenario.changes.listed()) + steps) // _PARTS_OF_A_USUAL_CELL


def spans(length: int, size: int) -> list[slice]:
    """Return consecutive slices of at most `size` that cover `length`."""
    return [slice(start, min(start + size, length)) for start in range(0, length, max(size, 1))]


def map_shape(varied: dict[str, Values]) -> tuple[int, ...]:
    """Return the shape of the map whose keys take these arrays, which broadcast together."""
    return np.broadcast_shapes(*map(np.shape, varied.values()))


def cells_of(varied: dict[str, Floats], span: slice) -> dict[str, Floats]:
    """Return each key's values in some cells of the map, counted row by row."""
    shape = map_shape(varied)
    whole = {name: np.broadcast_to(values, shape) for name, values in varied.items()}
    # `flat` copies entry by entry, which an array that is already in order can do without.
    return {
        name: (values.reshape(-1) if values.flags.c_contiguous else values.flat)[span]
        for name, values in whole.items()
    }


@dataclass(frozen=True)
class MapTile:
    """Some cells and some blocks of paths; small enough to send to another machine."""

    scenario: Scenario
    varied: dict[str, Floats]
    cells: slice
    paths: range


def map_tiles(
    scenario: Scenario, varied: dict[str, Floats], paths: int, tile_cells: int, tile_paths: int
) -> tuple[Iterator[MapTile], int]:
    """Return tiles of at most these sizes that cover every cell and path, and their number."""
    cell_spans = spans(math.prod(map_shape(varied)), tile_cells)
    starts = range(0, paths, tile_paths)

    def tiles() -> Iterator[MapTile]:
        for span in cell_spans:
            in_span = cells_of(varied, span)
            for start in starts:
                yield MapTile(scenario, in_span, span, range(start, min(start + tile_paths, paths)))

    return tiles(), len(cell_spans) * len(starts)


def cores() -> int:
    """Return the number of processors that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
