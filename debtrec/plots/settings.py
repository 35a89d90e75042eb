"""The matplotlib settings under which our own figures are drawn, whatever the user's are."""

import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib

# These concern windows and not figures. Merely reading `backend` would choose one.
_NOT_OURS = ("backend", "interactive", "toolbar")
_DEFAULTS: Any = matplotlib.rcParamsDefault
_OURS: dict[str, Any] = {
    **{key: _DEFAULTS[key] for key in _DEFAULTS if not key.startswith(_NOT_OURS)},
    # TrueType, since journals refuse the default Type 3 fonts.
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.hashsalt": "debtrec",
}
_LOCK = threading.RLock()  # all threads share the settings


@contextmanager
def own_settings(keep: Collection[str] = ()) -> Iterator[None]:
    """matplotlib's defaults, in place of all but the `keep` of a matplotlibrc or a style."""
    current: Any = matplotlib.rcParams
    with _LOCK:
        theirs = {k: current[k] for k in _OURS if k not in keep and current[k] != _OURS[k]}
        # Not rc_context, which would also undo whatever another thread sets meanwhile.
        current.update({key: _OURS[key] for key in theirs})
        try:
            yield
        finally:
            current.update(theirs)
