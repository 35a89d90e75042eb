"""How kernels are compiled."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# No general fastmath: it breaks tests for infinity, and lets results differ between processors.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile an entry point on first use, and keep it on disk if any folder allows."""
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    # A cache that is full or unreadable is no reason to stop. numba shrugs only on Windows.
    if cache := getattr(compiled, "_cache", None):
        cache._guard_against_spurious_io_errors = partial(suppress, OSError)
    return cast(Function, compiled)


def helper(function: Function, **options: Any) -> Function:
    """Compile a function that only kernels call, and that allocates nothing.

    It needs no Python wrapper, which is slow to compile, and no reference counts (`_nrt`),
    which are slow to run.
    """
    lean = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options, **lean, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper of an innermost loop: it is inlined, and may fuse a multiply with an add.

    A processor without that instruction rounds twice instead, which matters only
    to a path that comes within 1e-16 of a wall.
    """
    return helper(function, forceinline=True, fastmath={"contract"})


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(__package__):
            logging.getLogger("debtrec").info(
                "Compiling for this computer, which takes a few seconds. Later runs reuse it."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
