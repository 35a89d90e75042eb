"""What every map on a figure shares: its image, its axes, and a way to draw its marks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from debtrec.analysis.phase import Plane
from debtrec.model.arrays import Floats
from debtrec.plots import style
from debtrec.plots.cells import Pixels, draw_cells
from debtrec.plots.overlay import Overlay
from debtrec.plots.style import Style


def palette(colours: Sequence[str]) -> Pixels:
    return np.array(np.rint(to_rgba_array(colours) * 255), np.uint8)


class Map(Overlay):
    """A plane drawn on one axes. `keys` are its entries for the legend."""

    def __init__(self, ax: Axes, plane: Plane, pixels: Pixels) -> None:
        self.ax = ax
        self.keys: list[Artist] = []
        draw_cells(ax, plane.x, plane.y, pixels)
        ax.grid(False)
        size = np.array(ax.get_window_extent().size) / ax.figure.dpi
        super().__init__(plane, size)
        ticks = 8 if size[0] > 4 else 5 if size[0] > 1.6 else 3
        style.parameter_axis(ax.xaxis, plane.x_name, ticks)
        style.parameter_axis(ax.yaxis, plane.y_name, ticks)

    def plot(self, points: Floats, look: Style) -> None:
        self.ax.plot(*points.T, **look)

    def tag(self, words: str, at: Floats, fill: str = "white") -> None:
        style.tag(self.ax, words, (at[0], at[1]), fill)

    def explain(self, label: str, look: Style) -> None:
        self.keys.append(style.line_key(label, look))

    def explain_area(self, label: str, colour: str) -> None:
        self.keys.append(style.area_key(label, colour))
