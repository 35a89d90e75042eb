"""Talking to people: results on stdout; progress, warnings and errors on stderr."""

import io
import logging
import os
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache

from rich.console import Console
from rich.text import Text

from debtrec.cli.tables import table_lines
from debtrec.model.tiles import Progress
from debtrec.report.blocks import GLUE, Block, Command, Heading, Table

# Text is wrapped to the terminal; a Text object is laid out already.
Line = Block | Text

_WIDEST = 100
_PROGRESS_AFTER = 0.3  # seconds; quicker work needs no bar


def escape_unencodable() -> None:
    """Escape what a console's code page lacks, rather than crash on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def restore_cursor() -> None:
    """Bring back the cursor that a progress bar hid. Safe to call from a signal handler."""
    with suppress(OSError):
        if os.isatty(2):
            os.write(2, b"\x1b[?25h\n")


@cache
def console(stderr: bool = False) -> Console:
    """Return a console that prints users' text as it is: no markup, no emoji codes."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def width() -> int:
    """Return the number of columns that text may take."""
    return min(console().width, _WIDEST)


def shows_colour() -> bool:
    return console().color_system in ("256", "truecolor", "standard") and not console().no_color


def show(lines: Iterable[Line]) -> None:
    for line in lines:
        if isinstance(line, Heading):
            console().print(_wrap(line.text, console()), style="bold")
        elif isinstance(line, Table):
            console().print(*table_lines(line, console().width), sep="\n")
        elif isinstance(line, Command):
            console().print(Text(f"  {line.text}"))
        else:
            console().print(_wrap(line, console()) if isinstance(line, str) else line)


def warn(message: str) -> None:
    _print_to_stderr(f"Warning: {message}", "yellow")


def error(message: str) -> None:
    _print_to_stderr(f"Error: {message}", "red")


def show_notices() -> None:
    """Print the library's log messages, such as that it is compiling, each once."""
    logger = logging.getLogger("debtrec")
    logger.handlers = [_Notices()]
    logger.setLevel(logging.INFO)


@contextmanager
def progress(label: str, quiet: bool) -> Iterator[Progress | None]:
    """Yield a callback that shows a progress bar if the work lasts, or None if nobody watches."""
    if quiet or not console(True).is_terminal:
        yield None
        return
    import rich.progress as parts

    columns = parts.BarColumn(), parts.TaskProgressColumn(), parts.TimeRemainingColumn(), "left"
    bar = parts.Progress(label, *columns, console=console(True), transient=True)
    task, start = bar.add_task(label), time.monotonic()

    with ExitStack() as stack:

        def update(done: int, count: int) -> None:
            if done == 1:  # an analysis can have several stages
                bar.reset(task)
            bar.update(task, completed=done, total=count)
            if not bar.live.is_started and time.monotonic() - start > _PROGRESS_AFTER:
                stack.enter_context(bar)

        yield update


class _Notices(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.printed: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self.printed:
            self.printed.add(message)
            _print_to_stderr(message, "dim")


def _print_to_stderr(message: str, style: str) -> None:
    target = console(True)
    # A log keeps one line for each message.
    target.print(_wrap(message, target) if target.is_terminal else message, style=style)


def _wrap(text: str, target: Console) -> str:
    """Wrap each line to the console's width, keeping its indent."""
    lines = []
    for line in text.split("\n"):
        indent = " " * (len(line) - len(line.lstrip(" ")))
        lines += textwrap.wrap(
            line,
            min(target.width, _WIDEST),
            subsequent_indent=indent,
            break_long_words=False,
            break_on_hyphens=False,
        ) or [""]
    return "\n".join(lines).replace(GLUE, " ")
