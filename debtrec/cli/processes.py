"""Sharing out work that threads cannot speed up, between this process and some helpers.

A helper is a fresh Python that takes pickled jobs on stdin. It writes no files, and ends when
that pipe closes, so it never outlives us. Helpers only save time: a job that one of them fails
at is done here instead, where its error can be reported. A multiprocessing pool would print
tracebacks on Ctrl-C, and leave its workers behind when we are killed.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from queue import SimpleQueue
from threading import Thread
from typing import Generic, TypeVar

from debtrec.cli.main import economise

Value = TypeVar("Value")

_READY = b"debtrec is ready\n"


def share_out(jobs: Sequence[Callable[[], Value]], helpers: int) -> Generator[Value, None, None]:
    """The result of each job, as it finishes. Jobs start in order, and must pickle."""
    board = _Board(jobs)
    with ExitStack() as stack:
        with suppress(OSError, RuntimeError):  # the system has no more processes or threads
            for _ in range(helpers):
                _start_helper(board, stack)
        for _ in jobs:
            job = board.take() if board.returned.empty() else None
            yield (job or board.returned.get())()


class _Board(Generic[Value]):
    """The jobs that nobody has taken, and for each that a helper took, what gives its result."""

    def __init__(self, jobs: Sequence[Callable[[], Value]]) -> None:
        self.waiting = deque(jobs)
        self.returned: SimpleQueue[Callable[[], Value]] = SimpleQueue()

    def take(self) -> Callable[[], Value] | None:
        try:
            return self.waiting.popleft()
        except IndexError:
            return None


def _start_helper(board: _Board[Value], stack: ExitStack) -> None:
    helper = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # the very same debtrec
    )
    feeder = Thread(target=_feed, args=(helper, board), daemon=True)

    @stack.callback
    def stop() -> None:
        helper.kill()
        if feeder.is_alive():
            feeder.join()
        with suppress(OSError), helper:  # closes its pipes, and waits for it
            pass

    feeder.start()


def _feed(helper: "subprocess.Popen[bytes]", board: _Board[Value]) -> None:
    assert helper.stdin and helper.stdout
    # A site's start-up code may print first.
    if not any(line.endswith(_READY) for line in helper.stdout):
        return
    while job := board.take():
        try:
            pickle.dump(job, helper.stdin)
            helper.stdin.flush()
            board.returned.put(_giving(pickle.load(helper.stdout)))
        except Exception:
            board.returned.put(job)
            return


def _giving(value: Value) -> Callable[[], Value]:
    return lambda: value


def _serve() -> None:
    economise()
    results = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # stray prints must not reach the pipe
    jobs: SimpleQueue[Callable[[], object]] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # even in the middle of a job

    Thread(target=listen, daemon=True).start()
    try:
        results.write(_READY)
        while True:
            results.flush()
            pickle.dump(jobs.get()(), results)
    finally:
        os._exit(1)  # a normal exit would trip over the listener's hold on stdin


if __name__ == "__main__":
    _serve()
