"""How kernels are compiled."""

import inspect
import logging
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from debtrec.kernels import formulas

Function = TypeVar("Function", bound=Callable[..., Any])

# No general fastmath: it breaks tests for infinity, and lets results differ between processors.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_FORMULAS_CHECKSUM = zlib.crc32(inspect.getsource(formulas).encode())


def kernel(function: Function) -> Function:
    """Compile an entry point on first use, and keep it on disk if any folder allows."""
    # The cache is filed under this name, and watches only the kernel's own file.
    function.__qualname__ += f"_{_FORMULAS_CHECKSUM:08x}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        _NOTICE.can_cache = False
        return cast(Function, numba.njit(**_OPTIONS)(function))
    if cache := getattr(compiled, "_cache", None):
        cache._guard_against_spurious_io_errors = partial(_forgiving, cache)
    return cast(Function, compiled)


@contextmanager
def _forgiving(cache: Any) -> Iterator[None]:
    """Ignore the errors of a cache that is full, unreadable or damaged; numba then compiles."""
    try:
        yield
    except OSError:
        pass
    except Exception:  # a damaged pickle can raise anything
        with suppress(OSError):
            cache.flush()  # or the new code could not be saved either


def helper(function: Function, **options: Any) -> Function:
    """Compile a function that only kernels call, and that allocates nothing.

    It needs no Python wrapper, which is slow to compile, and no reference counts (`_nrt`),
    which are slow to run.
    """
    lean = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options, **lean, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a `helper` of an innermost loop: it is inlined, and may fuse a multiply with an add.

    A processor without that instruction rounds twice instead, which matters only
    to a path that comes within 1e-16 of a wall.
    """
    return helper(function, forceinline=True, fastmath={"contract"})


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Tells the user why a first run is slow, and how to spare the next if nothing is kept."""

    can_cache = True

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(__package__):
            later = (
                "Later runs reuse it."
                if self.can_cache
                else "There is nowhere to keep it, so every run will compile until you set "
                "NUMBA_CACHE_DIR to a folder that you can write to."
            )
            logging.getLogger("debtrec").info(
                "Compiling for this computer, which takes a few seconds. %s", later
            )

    def on_end(self, ended: Any) -> None:
        pass


_NOTICE = _CompileNotice()
event.register("numba:compile", _NOTICE)
