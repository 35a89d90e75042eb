"""What every map shares: its image, its axes, and the marks laid over it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from debtrec.analysis.phase import Plane
from debtrec.model.arrays import Floats, Mask
from debtrec.plots import boundaries, style
from debtrec.plots.boundaries import Lines
from debtrec.plots.cells import Pixels, draw_cells
from debtrec.plots.style import INK, Style, haloed, line_key
from debtrec.scenario.keys import is_given

QUADRANT_MARKS = {
    "I": ("o", 6, "I: λ₁ > 1, λ₂ > 1"),
    "II": ("s", 5.5, "II: λ₁ > 1, λ₂ < 1"),
    "III": ("X", 7, "III: λ₁ < 1, λ₂ < 1"),
    "IV": ("*", 9.5, "IV: λ₁ < 1, λ₂ > 1"),
}
_CLEAR = 0.4  # inches between marks that do not crowd each other; half does for a line
_TAG = 0.3, 0.15  # inches that a label takes
_MOST_SPOTS = 300  # tried for one mark


def palette(colours: Sequence[str]) -> Pixels:
    return np.array(np.rint(to_rgba_array(colours) * 255), np.uint8)


def marker(shape: str, size: float, fill: str = "white", edge: str = INK) -> Style:
    return {
        "marker": shape,
        "ms": size,
        "mfc": fill,
        "mec": edge,
        "mew": 0.7,
        "ls": "",
        "zorder": 5,
    }


class Map:
    """A plane drawn on one axes. It remembers where marks are, to keep later ones clear."""

    def __init__(self, ax: Axes, plane: Plane, pixels: Pixels) -> None:
        self.ax, self.plane = ax, plane
        self.keys: list[Artist] = []
        self._taken = np.empty((0, 2))
        self._traces: list[Floats] = []  # lines and borders, for marks to keep off
        draw_cells(ax, plane.x, plane.y, pixels)
        ax.grid(False)
        self._size = np.array(ax.get_window_extent().size) / ax.figure.dpi
        self._inches = self._size[0]
        ticks = 8 if self._inches > 4 else 5 if self._inches > 1.6 else 3
        style.parameter_axis(ax.xaxis, plane.x_name, ticks)
        style.parameter_axis(ax.yaxis, plane.y_name, ticks)

    def lines(self, lines: Lines, look: Style, label: str) -> None:
        if lines:
            joined = np.concatenate([np.r_[line, [[np.nan, np.nan]]] for line in lines])
            self.ax.plot(*joined.T, **look)
            self.keys.append(line_key(label, look))
            self._traces += lines

    def keep_off(self, points: Floats) -> None:
        self._traces.append(points)

    def eigenvalue_lines(self) -> None:
        if not self.plane.is_linear:
            return
        self.lines(
            boundaries.eigenvalue_lines(self.plane),
            haloed("white", 1.2, "#00000066"),
            "An eigenvalue is 1",
        )
        dashed: Style = haloed(INK, 0.9, "#ffffff99", linestyle=(0, (4, 2.5)), zorder=2.1)
        self.lines(boundaries.break_even_lines(self.plane), dashed, "Investment breaks even")

    def own_point(self) -> None:
        """Mark where the user's own values lie, if they gave any."""
        plane = self.plane
        x, y = boundaries.own_place(plane)
        if x is not None and y is not None:
            look: Style = marker("D", 6, style.BLUE, "white") | {"zorder": 7}
            self.ax.plot(x, y, clip_on=False, **look)
            self.keys.append(line_key("This scenario", look))
            self.avoid(np.array([[x, y]]))
        elif (x, y) != (None, None) and not all(
            is_given(plane.scenario, name) for name in (plane.x_name, plane.y_name)
        ):
            name = plane.x_name if y is None else plane.y_name
            ends = (
                [(x, v) for v in plane.y[[0, -1]]]
                if y is None
                else [(v, y) for v in plane.x[[0, -1]]]
            )
            dotted = haloed(style.BLUE, 1.1, "#ffffffaa", linestyle=(0, (1, 1.5)))
            self.lines([np.array(ends)], dotted, f"This scenario's {name}")

    def quadrant_marks(self) -> None:
        quadrants = boundaries.quadrant_cells(self.plane)
        for name, cells in quadrants.items():
            shape, size, label = QUADRANT_MARKS[name]
            # Alone in the middle, a marker would be taken for a household.
            alone = len(quadrants) == 1
            spot = self._free_spot(cells, cells.max(axis=0) if alone else cells.mean(axis=0))
            self.ax.plot(*spot, **marker(shape, size))
            self.avoid(spot[None])
            self.keys.append(line_key("All in quadrant " * alone + label, marker(shape, size)))

    def label_line(self, line: Floats, words: str, fill: str) -> None:
        """Label a line near its middle, unless the label would hide it or another mark."""
        if boundaries.length(self.plane, line) * self._inches < 0.45:
            return
        spot = self._free_spot(line, line[len(line) // 2])
        gaps = np.abs(self._taken - boundaries.unit_square(self.plane, spot)) * self._size
        if not (gaps < _TAG).all(axis=1).any():
            style.tag(self.ax, words, (spot[0], spot[1]), fill)
            self.avoid(spot[None])

    def label_area(self, inside: Mask, words: str) -> None:
        """Name a part of the map near its middle, if the map is large enough to read it."""
        step = max(len(inside) // 40, 1)
        cells = np.stack(np.meshgrid(self.plane.x[::step], self.plane.y[::step]), axis=-1)
        cells = cells[inside[::step, ::step]]
        if self._inches > 3 and len(cells):
            spot = self._free_spot(cells, cells.mean(axis=0), clear=2 * _CLEAR)
            style.tag(self.ax, words, (spot[0], spot[1]))
            self.avoid(spot[None])

    def avoid(self, points: Floats) -> None:
        self._taken = np.r_[self._taken, boundaries.unit_square(self.plane, points)]

    def _free_spot(self, candidates: Floats, ideal: Floats, clear: float = _CLEAR) -> Floats:
        """The candidate nearest the ideal that is clear of the frame, other marks and lines."""
        square = partial(boundaries.unit_square, self.plane)
        others = [_thin(trace, 120) for trace in self._traces if trace is not candidates]
        nearest = np.argmin(_distances(square(candidates), square(ideal[None])))
        candidates = np.r_[candidates[[nearest]], _thin(candidates, _MOST_SPOTS)]
        unit, clear = square(candidates), clear / self._inches
        from_marks = np.minimum(
            _distances(unit, self._taken), 1.8 * np.minimum(unit, 1 - unit).min(axis=1)
        )
        from_lines = 2 * _distances(unit, square(np.concatenate([np.empty((0, 2)), *others])))
        room = 4 * from_marks.clip(max=clear) + from_lines.clip(max=clear)
        spot = candidates[np.argmax(8 * room - _distances(unit, square(ideal[None])))]
        return np.asarray(spot)


def _thin(points: Floats, most: int) -> Floats:
    return points[:: len(points) // most + 1]


def _distances(points: Floats, others: Floats) -> Floats:
    """From each point to the nearest of the others."""
    squares = (points[:, :1] - others[:, 0]) ** 2 + (points[:, 1:] - others[:, 1]) ** 2
    return np.asarray(np.sqrt(squares.min(axis=1, initial=np.inf)))
