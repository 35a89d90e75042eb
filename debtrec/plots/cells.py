"""A grid of coloured cells, as one image."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

from debtrec.model.arrays import Floats

Pixels = NDArray[np.uint8]

_MOST_CELLS = 2_001  # along a side; no page resolves more


def words(pixels: Pixels) -> NDArray[np.uint32]:
    """One number for each RGBA pixel, which is several times faster to index."""
    return pixels.view(np.uint32)[..., 0]


def draw_cells(ax: Axes, x: Floats, y: Floats, pixels: Pixels) -> None:
    """One ready-coloured image is far faster than layers, and far smaller than a mesh."""
    if len(x) > _MOST_CELLS:
        kept = np.linspace(0, len(x) - 1, _MOST_CELLS).round().astype(int)
        pixels = pixels[np.ix_(kept, kept)]
    dx, dy = (np.ptp(values) / (len(pixels) - 1) / 2 for values in (x, y))
    extent = x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy
    image = _Cells(ax, origin="lower", extent=extent, interpolation="none")
    image.set_data(pixels)
    ax.add_image(image)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))


class _Cells(AxesImage):
    """Enlarged by indexing: matplotlib's resampling is far slower, and takes 100 MB more."""

    def make_image(self, renderer: Any, magnification: float = 1, unsampled: bool = False) -> Any:
        assert self.axes
        box = Bbox.intersection(self.axes.bbox, self.get_window_extent())
        if unsampled or magnification != 1 or box is None or not self.axes.transData.is_affine:
            return super().make_image(renderer, magnification, unsampled)
        cells = words(np.ascontiguousarray(self.get_array()))
        whole, picks = self.get_window_extent().get_points(), []
        for (low, high), (start, stop), count in zip(
            box.get_points().T, whole.T, cells.shape[::-1], strict=True
        ):
            centres = np.arange(math.floor(low), math.ceil(high)) + 0.5
            picks.append(((centres - start) / (stop - start) * count).astype(int))
        enlarged = cells.take(picks[0], 1, mode="clip").take(picks[1], 0, mode="clip")
        corner = math.floor(box.x0), math.floor(box.y0)
        return enlarged[..., None].view(np.uint8), *corner, Affine2D()
