"""Turning figures into files that journals accept, and that repeat byte for byte."""

import io
import json
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from debtrec.scenario.export import to_dict
from debtrec.scenario.model import Scenario
from debtrec.version import __version__

# These are read while saving, from settings that all threads share.
_SAVING = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "debtrec"}
_SETTINGS_LOCK = threading.RLock()


class PrintFigure(Figure):
    """A figure that embeds TrueType fonts, since journals refuse the default Type 3."""

    def __init__(self) -> None:
        super().__init__(facecolor="white")
        self.set_layout_engine("none")

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with _SETTINGS_LOCK, matplotlib.rc_context(_SAVING):  # type: ignore[arg-type]
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """Notebooks show this, with no need for pyplot."""
        return render(self, "png", 120, ())


def render(figure: Figure, kind: str, dpi: int, scenarios: Sequence[Scenario]) -> bytes:
    """The figure as PNG, PDF or SVG, carrying its scenarios and our version, and no date."""
    values = [to_dict(scenario) for scenario in scenarios]
    about = json.dumps(values[0] if len(values) == 1 else values)
    program = f"debtrec {__version__}"
    options: dict[str, dict[str, Any]] = {
        # Twice as fast as the usual compression, for a fifth more bytes.
        "png": {
            "metadata": {"Software": program, "Description": about},
            "pil_kwargs": {"compress_level": 3},
        },
        "pdf": {"metadata": {"Creator": program, "Subject": about, "CreationDate": None}},
        "svg": {"metadata": {"Creator": program, "Description": about, "Date": None}},
    }
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, **options[kind])
    return buffer.getvalue()
