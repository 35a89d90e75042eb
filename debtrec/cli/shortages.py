"""Telling a lack of memory or threads from a bug, since each library reports it its own way."""

import errno
import re

_NO_ROOM = re.compile("failed to map segment|cannot allocate memory|paging file", re.IGNORECASE)


def shortage(error: BaseException | None) -> str | None:
    """What to tell the user, if a shortage caused the error."""
    while error is not None:
        if isinstance(error, RuntimeError) and "can't start new thread" in str(error):
            return (
                "Cannot start a thread. Close other programs, or raise the limit on processes "
                "or memory (ulimit -u, ulimit -v)."
            )
        if _is_lack_of_memory(error):
            return (
                "Out of memory. Use fewer --points or --threads or a lower --dpi, "
                "or raise the limit on memory (ulimit -v)."
            )
        error = error.__cause__ or error.__context__
    return None


def _is_lack_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    # A library that does not fit fails to load.
    return isinstance(error, ImportError | OSError) and bool(_NO_ROOM.search(str(error)))
