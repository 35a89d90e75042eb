"""Files that journals accept, and that repeat byte for byte whatever the user's settings are."""

import io
import json
import math
import os
import threading
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.image import imsave

from debtrec.model.tiles import submit_or_run
from debtrec.plots.look import USUAL_FONT
from debtrec.plots.text import with_fallback
from debtrec.scenario.export import to_dict
from debtrec.scenario.scenario import Scenario
from debtrec.version import __version__

# These concern windows and not figures. Merely reading `backend` would choose one.
_WINDOW_SETTINGS = ("backend", "interactive", "toolbar")
_DEFAULTS: Any = matplotlib.rcParamsDefault
_SETTINGS: dict[str, Any] = {
    **{key: _DEFAULTS[key] for key in _DEFAULTS if not key.startswith(_WINDOW_SETTINGS)},
    # TrueType, since journals refuse the default Type 3 fonts.
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "path.simplify_threshold": 0.01,  # of a point, so that an enlarged curve shows no corners
    "svg.hashsalt": "debtrec",
}
_SETTINGS_LOCK = threading.RLock()  # all threads share matplotlib's settings
# Whoever calls savefig themselves still chooses the kind of file that it makes.
_FILE_SETTINGS = (
    *(f"savefig.{key}" for key in ("dpi", "format", "bbox", "pad_inches", "transparent")),
    *(f"pgf.{key}" for key in ("texsystem", "preamble", "rcfonts")),
    "svg.fonttype",
)
# Each kind of file's fields for the program, the scenario and the recipe, and for a date.
_METADATA_FIELDS = {
    "png": ("Software", "Description", "Comment", None),
    "pdf": ("Creator", "Subject", "Keywords", "CreationDate"),
    "svg": ("Creator", "Description", "Source", "Date"),
}


@contextmanager
def print_settings(font: str = USUAL_FONT, keep: Collection[str] = ()) -> Iterator[None]:
    """Use our matplotlib settings in place of the user's, but for those to `keep`."""
    current: Any = matplotlib.rcParams
    ours = _SETTINGS | {"font.family": with_fallback([font])}
    with _SETTINGS_LOCK:
        differing = [key for key in ours if key not in keep and current[key] != ours[key]]
        users_settings = {key: current[key] for key in differing}
        # Not rc_context, which would also undo whatever another thread sets meanwhile.
        current.update({key: ours[key] for key in differing})
        try:
            yield
        finally:
            current.update(users_settings)


class PrintFigure(Figure):
    """A figure that is saved under our settings, as it was drawn, and with its scenarios."""

    font = USUAL_FONT
    scenarios: Sequence[Scenario] = ()

    def savefig(self, fname: Any, **options: Any) -> None:
        suffix = Path(fname).suffix[1:] if isinstance(fname, str | os.PathLike) else ""
        kind = options.get("format") or suffix or matplotlib.rcParams["savefig.format"]
        # Other backends take other fields, or none.
        if kind.lower() in _METADATA_FIELDS and not options.get("backend"):
            ours = _metadata(kind.lower(), self.scenarios)
            options["metadata"] = ours | (options.get("metadata") or {})
        with print_settings(self.font, keep=_FILE_SETTINGS):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        """Notebooks show this, with no need for pyplot."""
        return render(self, ["png"], 120, self.scenarios)["png"]


def _metadata(kind: str, scenarios: Sequence[Scenario], recipe: str = "") -> dict[str, str | None]:
    program, about, comment, date = _METADATA_FIELDS[kind]
    values = [to_dict(scenario) for scenario in scenarios]
    fields: dict[str, str | None] = {
        program: f"debtrec {__version__}",
        about: json.dumps(values[0] if len(values) == 1 else values),
    }
    return fields | ({comment: recipe} if recipe else {}) | ({date: None} if date else {})


def render(
    figure: Figure,
    kinds: Collection[str],
    dpi: int,
    scenarios: Sequence[Scenario],
    recipe: str = "",
) -> dict[str, bytes]:
    """Return the figure as PNG, PDF or SVG, with no date.

    Each carries our version, its scenarios, and the `recipe` that draws it again.
    """
    metadata = {kind: _metadata(kind, scenarios, recipe) for kind in kinds}
    files = dict.fromkeys(kinds, b"")
    with print_settings(), ThreadPoolExecutor(1) as pool:
        if "png" in kinds:
            # Compressing it frees Python's lock, so the other kinds are drawn meanwhile.
            compress = partial(_compressed, metadata=metadata["png"])
            png = submit_or_run(pool, compress, _rasterised(figure, dpi))
        for kind in (kind for kind in kinds if kind != "png"):
            figure.savefig(file := io.BytesIO(), format=kind, metadata=metadata[kind], dpi=dpi)
            files[kind] = file.getvalue()
        if "png" in kinds:
            files["png"] = png.result()
    return files


def _rasterised(figure: Figure, dpi: int) -> tuple[memoryview, float]:
    """Return the figure's pixels, and how many of them make an inch."""
    # A PNG has whole pixels, so it takes slightly more of them to the inch to keep its width.
    across = math.ceil(round(figure.get_figwidth() * dpi, 6))
    exact_dpi = across / figure.get_figwidth() + 1e-9
    figure.savefig(raw := io.BytesIO(), format="rgba", dpi=exact_dpi)
    return np.frombuffer(raw.getbuffer(), np.uint8).reshape(-1, across, 4).data, exact_dpi


def _compressed(raster: tuple[memoryview, float], metadata: Any) -> bytes:
    pixels, dpi = raster
    # Higher levels of compression are slower, and save little.
    options: dict[str, Any] = {"dpi": dpi, "origin": "upper", "pil_kwargs": {"compress_level": 3}}
    imsave(file := io.BytesIO(), pixels, format="png", metadata=metadata, **options)
    return file.getvalue()
