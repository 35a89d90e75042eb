"""What all maps share: an image of cells, and the lines, markers and labels laid over it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, blended_transform_factory
from numpy.typing import NDArray

from debtrec.analysis.phase import Plane
from debtrec.model.arrays import Floats, Mask
from debtrec.plots import boundaries, style
from debtrec.plots.style import BLUE, INK, LIME, LegendEntry, Style, haloed, marker
from debtrec.report import picture_text
from debtrec.report.map_text import household_place
from debtrec.scenario.scenario import is_given

Pixels = NDArray[np.uint8]  # red, green, blue and alpha along the last axis

ZERO_COLOUR = "#f7f7f7"
QUADRANT_MARKERS = {"I": ("o", 6), "II": ("s", 5.5), "III": ("X", 7), "IV": ("*", 9.5)}
_MOST_CELLS = 2_001  # along a side; no page resolves more
_MOST_SPOTS, _MOST_OBSTACLES = 300, 120  # points tried for one mark, and checked on each line
_SHORTEST_CONTOUR = 0.08  # of the map's side; tiny loops are sampling noise
# Inches.
_CLEARANCE = 0.4  # between marks that do not crowd each other; half does for a line
_TAG_SIZE = 0.3, 0.15
_SHORTEST_LABELLED_LINE, _NARROWEST_LABELLED_MAP = 0.45, 3


def palette(colours: Sequence[str]) -> Pixels:
    return np.array(np.rint(to_rgba_array(colours) * 255), np.uint8)


def packed(pixels: Pixels) -> NDArray[np.uint32]:
    """Return a view with one number for each pixel, which is several times faster to index."""
    return pixels.view(np.uint32)[..., 0]


class MapPanel(NamedTuple):
    """One of several small maps, each with a colour bar below it."""

    title: str
    values: Floats
    scale: ScalarMappable
    tick_labels: dict[float, str]  # of its colour bar, by value
    contours: dict[float, str]  # their labels by value, in the order in which those get room


class Overlay(ABC):
    """The marks on a map, whether on a figure or on the page. Later ones avoid earlier ones."""

    def __init__(self, plane: Plane, width: float, height: float) -> None:
        self.plane, self._width, self._height = plane, width, height  # in inches
        self.legend: list[LegendEntry] = []
        self.obstacles: list[Floats] = []  # the points of lines and borders, for marks to avoid
        self._marks = np.empty((0, 2))  # in the unit square

    @abstractmethod
    def plot(self, points: Floats, mark_style: Style) -> None:
        """Draw a line through the (n, 2) points, broken at NaN, or else a marker on each."""

    @abstractmethod
    def tag(self, text: str, at: Floats, fill: str = "white") -> None:
        """Draw a small boxed label."""

    def reserve(self, points: Floats) -> None:
        """Keep later markers and labels well away from these points."""
        self._marks = np.r_[self._marks, boundaries.unit_square(self.plane, points)]

    def add_lines(self, lines: boundaries.Lines, mark_style: Style, label: str) -> None:
        """Draw any lines, and keep later marks off them."""
        if lines:
            self.draw_lines(lines, mark_style)
            self.legend.append(LegendEntry(label, mark_style))
            self.obstacles += lines

    def draw_lines(self, lines: boundaries.Lines, mark_style: Style) -> None:
        gap = [[np.nan, np.nan]]
        self.plot(np.concatenate([part for line in lines for part in (line, gap)]), mark_style)

    def add_contours(self, panel: MapPanel, label: str) -> None:
        """Draw the panel's contours, and label the longest piece of each."""
        plane, longest = self.plane, {}
        for level, name in panel.contours.items():
            lines = boundaries.level_lines(plane.x, plane.y, panel.values, level)
            lines = [line for line in lines if boundaries.length(plane, line) > _SHORTEST_CONTOUR]
            self.add_lines(lines, haloed(LIME, 0.8), label)
            if lines:
                longest[name] = max(lines, key=len)
        for name, line in longest.items():
            self.label_line(line, name, LIME)

    def add_marker(self, at: Floats, mark_style: Style, label: str) -> None:
        self.plot(at[None], mark_style)
        self.legend.append(LegendEntry(label, mark_style))
        self.reserve(at[None])

    def add_eigenvalue_lines(self) -> None:
        """Draw where an eigenvalue is 1 and where the investment breaks even, if anywhere."""
        plane, solid = self.plane, haloed("white", 1.2, "#00000066")
        dashed = haloed(INK, 0.9, "#ffffff99", linestyle=(0, (4, 2.5)), zorder=2.1)
        self.add_lines(boundaries.eigenvalue_lines(plane), solid, picture_text.EIGENVALUE_LINE)
        self.add_lines(boundaries.break_even_lines(plane), dashed, picture_text.BREAK_EVEN_LINE)

    def mark_scenario(self) -> None:
        """Mark the values that the user set: a point for both, or a line for one."""
        plane = self.plane
        x, y = boundaries.scenario_place(plane)
        both_set = all(is_given(plane.scenario, name) for name in (plane.x_name, plane.y_name))
        if x is not None and y is not None:
            self._add_scenario_marker(x, y)
        elif (x, y) != (None, None) and not both_set:
            if y is None:
                name, ends = plane.x_name, [(x, plane.y[0]), (x, plane.y[-1])]
            else:
                name, ends = plane.y_name, [(plane.x[0], y), (plane.x[-1], y)]
            dotted = haloed(BLUE, 1.1, "#ffffffaa", linestyle=(0, (1, 1.5)))
            self.add_lines([np.array(ends)], dotted, f"{picture_text.THIS_SCENARIO}'s {name}")

    def mark_household(self) -> None:
        """Mark the scenario's place even at default values, if it lies on the map."""
        if place := household_place(self.plane):
            self._add_scenario_marker(*place)

    def mark_quadrants(self) -> None:
        quadrants = boundaries.quadrant_cells(self.plane)
        fills_map = len(quadrants) == 1
        for name, cells in quadrants.items():
            # Alone in the middle, a marker would be taken for a household.
            spot = self._free_spot(cells, cells.max(axis=0) if fills_map else cells.mean(axis=0))
            label = picture_text.quadrant_name(name, fills_map)
            self.add_marker(spot, marker(*QUADRANT_MARKERS[name]), label)

    def label_line(self, line: Floats, text: str, fill: str) -> None:
        """Label a line near its middle, unless the label would hide it or another mark."""
        if boundaries.length(self.plane, line) * self._width < _SHORTEST_LABELLED_LINE:
            return
        spot = self._inside_frame(self._free_spot(line, line[len(line) // 2]))
        gaps = np.abs(self._marks - boundaries.unit_square(self.plane, spot))
        if not (gaps * (self._width, self._height) < _TAG_SIZE).all(axis=1).any():
            self.tag(text, spot, fill)
            self.reserve(spot[None])

    def label_region(self, inside: Mask, text: str) -> None:
        """Name a part of the map near its middle, if the map is large enough to read it."""
        step = max(len(inside) // 40, 1)
        cells = np.stack(np.meshgrid(self.plane.x[::step], self.plane.y[::step]), axis=-1)
        cells = cells[inside[::step, ::step]]
        if self._width > _NARROWEST_LABELLED_MAP and len(cells):
            spot = self._free_spot(cells, cells.mean(axis=0), 2 * _CLEARANCE)
            self.tag(text, spot)
            self.reserve(spot[None])

    def _add_scenario_marker(self, x: float, y: float) -> None:
        diamond = marker("D", 6, BLUE, "white") | {"zorder": 7, "clip_on": False}
        self.add_marker(np.array([x, y]), diamond, picture_text.THIS_SCENARIO)

    def _inside_frame(self, spot: Floats) -> Floats:
        """Move a label's centre just far enough that the label does not overhang the map."""
        low, high = (np.array([self.plane.x[end], self.plane.y[end]]) for end in (0, -1))
        margin = (high - low) * 0.6 * _TAG_SIZE / (self._width, self._height)
        return np.asarray(spot.clip(low + margin, high - margin))

    def _free_spot(self, spots: Floats, ideal: Floats, clearance: float = _CLEARANCE) -> Floats:
        """Return the spot nearest the ideal that is clear of the frame, other marks and lines."""
        scaled = partial(boundaries.unit_square, self.plane)
        lines = [_thin(line, _MOST_OBSTACLES) for line in self.obstacles if line is not spots]
        nearest = np.argmin(_distances(scaled(spots), scaled(ideal[None])))
        spots = np.r_[spots[[nearest]], _thin(spots, _MOST_SPOTS)]
        places, enough = scaled(spots), clearance / self._width
        from_frame = 1.8 * np.minimum(places, 1 - places).min(axis=1)
        from_marks = np.minimum(_distances(places, self._marks), from_frame)
        from_lines = 2 * _distances(places, scaled(np.concatenate([np.empty((0, 2)), *lines])))
        # Room from marks counts most, then room from lines, and nearness to the ideal least.
        room = 4 * from_marks.clip(max=enough) + from_lines.clip(max=enough)
        return np.asarray(spots[np.argmax(8 * room - _distances(places, scaled(ideal[None])))])


def _thin(points: Floats, most: int) -> Floats:
    return points[:: len(points) // most + 1]


def _distances(points: Floats, others: Floats) -> Floats:
    """Return the distance from each point to the nearest of the others."""
    squares = (points[:, :1] - others[:, 0]) ** 2 + (points[:, 1:] - others[:, 1]) ** 2
    return np.asarray(np.sqrt(squares.min(axis=1, initial=np.inf)))


class AxesOverlay(Overlay):
    """The marks on a map that `draw_map` drew with matplotlib."""

    def __init__(self, ax: Axes, plane: Plane) -> None:
        super().__init__(plane, *style.size_in_inches(ax))
        self.ax = ax

    def plot(self, points: Floats, mark_style: Style) -> None:
        self.ax.plot(*points.T, **mark_style)

    def tag(self, text: str, at: Floats, fill: str = "white") -> None:
        style.draw_tag(self.ax, text, tuple(at), fill)


def draw_cells(ax: Axes, pixels: Pixels, extent: tuple[float, float, float, float]) -> None:
    """Draw cells as one image, which is far smaller than a mesh. The first row is the lowest."""
    image = CellImage(ax, origin="lower", extent=extent, interpolation="none")
    image.set_data(pixels)
    image.set_clip_box(ax.bbox)  # or a PDF would show the outer half of each edge cell
    ax.add_image(image)
    ax.grid(False)


def draw_map(ax: Axes, plane: Plane, pixels: Pixels) -> AxesOverlay:
    """Draw a plane's cells and label its axes. Return its overlay."""
    x, y = plane.x, plane.y
    if len(x) > _MOST_CELLS:
        kept = np.linspace(0, len(x) - 1, _MOST_CELLS).round().astype(int)
        pixels = pixels[np.ix_(kept, kept)]
    half_x, half_y = (np.ptp(values) / (len(pixels) - 1) / 2 for values in (x, y))
    extent = x[0] - half_x, x[-1] + half_x, y[0] - half_y, y[-1] + half_y
    draw_cells(ax, pixels, extent)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    width, _ = style.size_in_inches(ax)
    most_ticks = 8 if width > 4 else 5 if width > 1.6 else 3
    style.parameter_axis(ax.xaxis, plane.x_name, plane.scenario, most_ticks)
    style.parameter_axis(ax.yaxis, plane.y_name, plane.scenario, most_ticks)
    return AxesOverlay(ax, plane)


def colour_scale(low: float, high: float, *colours: str) -> ScalarMappable:
    ramp = LinearSegmentedColormap.from_list("", list(colours))
    return ScalarMappable(Normalize(low, high), ramp)


def draw_panel(ax: Axes, plane: Plane, panel: MapPanel) -> Overlay:
    """Draw one map with its title and its colour bar, and return its overlay."""
    overlay = draw_map(ax, plane, panel.scale.to_rgba(panel.values, bytes=True))
    ax.set_title(panel.title, fontsize=style.TEXT_SIZE, pad=6)
    ax.xaxis.label.set_fontsize(style.SMALL_SIZE)
    draw_colour_bar(ax, panel.scale, panel.tick_labels)
    return overlay


def draw_colour_bar(ax: Axes, scale: ScalarMappable, tick_labels: dict[float, str]) -> Axes:
    """Draw a colour bar below a panel, and return the bar's axes."""
    # The bar is placed by shares of the panel's width, and by inches below its foot.
    corner: Any = ax.transAxes
    enlarged = Affine2D().scale(style.ENLARGEMENT.get())
    inches = enlarged + ax.figure.dpi_scale_trans + ScaledTranslation(0, 0, corner)
    transform = blended_transform_factory(ax.transAxes, inches)
    space = ax.inset_axes((0.08, -0.54, 0.84, 0.09), transform=transform)
    bar = ax.figure.colorbar(scale, space, orientation="horizontal")
    bar.set_ticks(list(tick_labels), labels=list(tick_labels.values()))
    style.style_frame(space)
    return space


class CellImage(AxesImage):
    """An image that is enlarged by indexing, to hold memory down.

    Under any setting matplotlib resamples in floats: 90 MB more at 300 dpi, and 340 MB at 600.
    """

    def make_image(self, renderer: Any, magnification: float = 1, unsampled: bool = False) -> Any:
        assert self.axes
        whole = self.get_window_extent()
        visible = Bbox.intersection(self.axes.bbox, whole)
        if unsampled or magnification != 1 or visible is None or not self.axes.transData.is_affine:
            return super().make_image(renderer, magnification, unsampled)
        cells = packed(np.ascontiguousarray(self.get_array()))
        for axis, (low, high), (start, stop) in (
            (1, visible.intervalx, whole.intervalx),
            (0, visible.intervaly, whole.intervaly),
        ):
            pixel_centres = np.arange(math.floor(low), math.ceil(high)) + 0.5
            indices = (pixel_centres - start) / (stop - start) * cells.shape[axis]
            cells = cells.take(indices.astype(int), axis, mode="clip")
        corner = math.floor(visible.x0), math.floor(visible.y0)
        return cells[..., None].view(np.uint8), *corner, Affine2D()
