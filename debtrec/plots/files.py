"""Turning figures into files that journals accept, and that repeat byte for byte."""

import io
import json
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave

from debtrec.model.tiles import submit_or_run
from debtrec.plots.settings import own_settings
from debtrec.scenario.export import to_dict
from debtrec.scenario.keys import Scenario
from debtrec.version import __version__

# Whoever calls savefig themselves still chooses the kind of file that it makes.
_SAVERS_CHOICES = (
    *(f"savefig.{key}" for key in ("dpi", "format", "bbox", "pad_inches", "transparent")),
    *(f"pgf.{key}" for key in ("texsystem", "preamble", "rcfonts")),
    "svg.fonttype",
)


class PrintFigure(Figure):
    """A figure that is saved under our settings, as it was drawn."""

    def __init__(self) -> None:
        super().__init__(facecolor="white")
        self.set_layout_engine("none")

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with own_settings(keep=_SAVERS_CHOICES):
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """Notebooks show this, with no need for pyplot."""
        return render(self, ["png"], 120, ())["png"]


def render(
    figure: Figure, kinds: Collection[str], dpi: int, scenarios: Sequence[Scenario]
) -> dict[str, bytes]:
    """The figure as PNG, PDF or SVG, carrying its scenarios and our version, and no date."""
    values = [to_dict(scenario) for scenario in scenarios]
    about = json.dumps(values[0] if len(values) == 1 else values)
    program = f"debtrec {__version__}"
    metadata: dict[str, dict[str, Any]] = {
        "png": {"Software": program, "Description": about},
        "pdf": {"Creator": program, "Subject": about, "CreationDate": None},
        "svg": {"Creator": program, "Description": about, "Date": None},
    }
    files = {kind: io.BytesIO() for kind in kinds}
    # A PNG is compressed in the background, while the other kinds are drawn.
    with own_settings(), ThreadPoolExecutor(1) as background:
        compressing = []
        for kind in sorted(files, key="png".__ne__):
            options: dict[str, Any] = {"format": kind, "dpi": dpi, "metadata": metadata[kind]}
            if kind == "png":
                options |= {"origin": "upper", "pil_kwargs": {"compress_level": 3}}
                compress = partial(imsave, files[kind], **options)
                compressing.append(submit_or_run(background, compress, _rasterise(figure, dpi)))
            else:
                figure.savefig(files[kind], **options)
        for job in compressing:
            job.result()
    return {kind: file.getvalue() for kind, file in files.items()}


def _rasterise(figure: Figure, dpi: int) -> memoryview:
    own_canvas, own_dpi = figure.canvas, figure.dpi
    try:
        canvas = FigureCanvasAgg(figure)
        figure.set_dpi(dpi)
        canvas.draw()
        return memoryview(canvas.buffer_rgba())
    finally:
        figure.set_dpi(own_dpi)
        figure.set_canvas(own_canvas)
