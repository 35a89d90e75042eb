"""What all maps share: layers of colour, and the lines, markers and labels laid over them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, ScaledTranslation, blended_transform_factory
from numpy.typing import NDArray

from debtrec.analysis.phase import Plane
from debtrec.analysis.result import situation_of
from debtrec.model.arrays import Floats, Mask, even_indices
from debtrec.model.tracing import Lines
from debtrec.plots import boundaries, style
from debtrec.plots.room import Room
from debtrec.plots.style import BLUE, INK, LIME, LegendEntry, Style, haloed, marker
from debtrec.plots.text import text_width
from debtrec.report import picture_text
from debtrec.report.map_text import household_place
from debtrec.scenario.scenario import is_given

Pixels = NDArray[np.uint8]  # red, green, blue and alpha along the last axis

ZERO_COLOUR = "#f7f7f7"
_PLAIN_CONTOUR = haloed("#3c3c3c", 0.55, "#ffffff70")
QUADRANT_MARKERS = {"I": ("o", 6), "II": ("s", 5.5), "III": ("X", 7), "IV": ("*", 9.5)}
SHARE_TICKS = {share: f"{share:.0%}" for share in (0, 0.25, 0.5, 0.75, 1)}
_MOST_CELLS = 2_001  # along a side; no page resolves more
_SHORTEST_CONTOUR = 0.08  # of the map's side; tiny loops are sampling noise
_MOST_LABELS = 3  # of one level, which few paths can break into many pieces
_WIDEST_NAME = 0.35  # of a region, as a share of the map
_LEADER = haloed(INK, 0.5, "#ffffffaa", zorder=5.5)
_LEADER_END = marker("o", 1.8, INK) | {"mew": 0, "zorder": 5.6}


def palette(colours: Sequence[str]) -> Pixels:
    return np.array(np.rint(to_rgba_array(colours) * 255), np.uint8)


def packed(pixels: Pixels) -> NDArray[np.uint32]:
    """Return a view with one number for each pixel, which is several times faster to index."""
    return pixels.view(np.uint32)[..., 0]


class Layer(NamedTuple):
    """One colour, or one for each cell. Its edge is a curve, and so is smooth at any zoom."""

    paint: str | Pixels
    region: Lines | None = None  # the loops around it; by default, cells cover the whole map


class MapPanel(NamedTuple):
    """One of several small maps, each with a colour bar below it."""

    title: str
    values: Floats
    scale: ScalarMappable
    tick_labels: dict[float, str]  # of its colour bar, by value
    contours: dict[float, str]  # their labels by value, in the order in which those get room

    @property
    def layer(self) -> Layer:
        return Layer(self.scale.to_rgba(self.values, bytes=True))


class Overlay(ABC):
    """The marks on a map, whether on a figure or on the page. Later ones avoid earlier ones."""

    def __init__(self, plane: Plane, width: float, height: float) -> None:
        self.plane, self._room = plane, Room(width, height)  # in inches
        self.legend: list[LegendEntry] = []

    @abstractmethod
    def plot(self, points: Floats, mark_style: Style) -> None:
        """Draw a line through the (n, 2) points, broken at NaN, or else a marker on each."""

    @abstractmethod
    def tag(self, text: str, at: Floats, fill: str = "white") -> None:
        """Draw a small boxed label."""

    def reserve(self, points: Floats, size: float = 6) -> None:
        """Keep later markers and labels away from marks of this size, in points."""
        self._room.add_boxes(self._inches(points), np.full(2, size / 144))

    def add_lines(
        self, lines: Lines, mark_style: Style, label: str, are_walls: bool = False
    ) -> None:
        """Draw any lines, and keep later marks off them. No label ever covers a wall."""
        if lines:
            self.draw_lines(lines, mark_style)
            self.legend.append(LegendEntry(label, mark_style))
            self._room.add_lines(map(self._inches, lines), are_walls)

    def draw_lines(self, lines: Lines, mark_style: Style) -> None:
        gap = [[np.nan, np.nan]]
        self.plot(np.concatenate([part for line in lines for part in (line, gap)]), mark_style)

    def add_contours(self, panel: MapPanel, label: str, is_plain: bool = False) -> None:
        """Draw the panel's contours. The longest piece of each is the first to get a label.

        Those of money are plain, since green would read as a gain.
        """
        plane, pieces = self.plane, []
        for level, name in panel.contours.items():
            lines = boundaries.level_lines(plane.x, plane.y, panel.values, level)
            lines = [line for line in lines if boundaries.length(plane, line) > _SHORTEST_CONTOUR]
            self.add_lines(lines, _PLAIN_CONTOUR if is_plain else haloed(LIME, 0.8), label)
            lines.sort(key=len, reverse=True)
            pieces += [(rank, name, line) for rank, line in enumerate(lines[:_MOST_LABELS])]
        for _, name, line in sorted(pieces, key=lambda piece: piece[0]):
            self.label_line(line, name, "white" if is_plain else LIME)

    def add_marker(self, at: Floats, mark_style: Style, label: str) -> None:
        self.plot(at[None], mark_style)
        self.legend.append(LegendEntry(label, mark_style))
        self.reserve(at[None], mark_style["ms"])

    def add_eigenvalue_lines(self) -> None:
        """Draw where an eigenvalue is 1 and where the investment breaks even, if anywhere."""
        plane, solid = self.plane, haloed("white", 0.7, "#00000055", zorder=1.8)
        dashed = haloed(INK, 0.9, "#ffffff99", linestyle=(0, (4, 2.5)), zorder=2.1)
        self.add_lines(boundaries.eigenvalue_lines(plane), solid, picture_text.EIGENVALUE_LINE)
        self.add_lines(boundaries.break_even_lines(plane), dashed, "Investment breaks even")

    def mark_scenario(self) -> None:
        """Mark the values that the user set: a point for both, or a line for one.

        A household's defaults are its own figures too.
        """
        plane = self.plane
        place = household_place(plane) if situation_of(plane).is_household else None
        x, y = place or boundaries.scenario_place(plane)
        both_set = all(is_given(plane.scenario, name) for name in (plane.x_name, plane.y_name))
        if x is not None and y is not None:
            self._add_scenario_marker(x, y)
        elif (x, y) != (None, None) and not both_set:
            if y is None:
                name, ends = plane.x_name, [(x, plane.y[0]), (x, plane.y[-1])]
            else:
                name, ends = plane.y_name, [(plane.x[0], y), (plane.x[-1], y)]
            dotted = haloed(BLUE, 1.1, "#ffffffaa", linestyle=(0, (1, 1.5)))
            label = f"{picture_text.THIS_SCENARIO}'s {picture_text.short_name(name)}"
            self.add_lines([np.array(ends)], dotted, label)

    def mark_household(self) -> None:
        """Mark the scenario's place even at default values, if it lies on the map."""
        if place := household_place(self.plane):
            self._add_scenario_marker(*place)

    def mark_quadrants(self) -> None:
        quadrants = boundaries.quadrant_cells(self.plane)
        fills_map = len(quadrants) == 1
        for name, cells in quadrants.items():
            # Alone in the middle, a marker would be taken for a household.
            ideal = cells.max(axis=0) if fills_map else cells.mean(axis=0)
            spot = self._free_spot(cells, ideal, np.full(2, 0.05))
            label = picture_text.quadrant_name(name, fills_map)
            self.add_marker(spot, marker(*QUADRANT_MARKERS[name]), label)

    def label_line(self, line: Floats, text: str, fill: str, home: Mask | None = None) -> None:
        """Label a line. If that would cover a wall, the frame or a mark, lead the label away.

        It is then best placed among the cells of its `home`.
        """

        def is_home(spots: Floats) -> Mask:
            assert home is not None
            last_cell = np.array(home.shape[::-1]) - 1
            columns, rows = np.rint(spots / self._room.size * last_cell).astype(int).T
            return np.asarray(home[rows, columns])

        half = _half_size(text)
        place = self._room.for_label(self._inches(line), half, None if home is None else is_home)
        if place:
            leader = np.array(place)  # from the line to the label, in inches
            anchor, spot = ends = self._values(leader)
            if (anchor != spot).any():
                self.plot(ends, _LEADER)
                self.plot(ends[:1], _LEADER_END)
                self._room.add_lines([leader], are_walls=True)
            self._add_tag(text, spot, fill)

    def label_region(self, inside: Mask, text: str) -> None:
        """Name a part of the map near its middle, if the map is large enough to read it."""
        up, across = (max(count // 40, 1) for count in inside.shape)
        cells = np.stack(np.meshgrid(self.plane.x[::across], self.plane.y[::up]), axis=-1)
        cells = cells[inside[::up, ::across]]
        if 2 * _half_size(text)[0] < _WIDEST_NAME * self._room.size[0] and len(cells):
            self._add_tag(text, self._free_spot(cells, cells.mean(axis=0), _half_size(text)))

    def _add_tag(self, text: str, at: Floats, fill: str = "white") -> None:
        self.tag(text, at, fill)
        self._room.add_boxes(self._inches(at[None]), _half_size(text))

    def _add_scenario_marker(self, x: float, y: float) -> None:
        diamond = marker("D", 6, BLUE, "white") | {"zorder": 7, "clip_on": False}
        self.add_marker(np.array([x, y]), diamond, picture_text.THIS_SCENARIO)

    def _free_spot(self, spots: Floats, ideal: Floats, half: Floats) -> Floats:
        return self._values(self._room.among(self._inches(spots), self._inches(ideal), half))

    def _inches(self, points: Floats) -> Floats:
        return np.asarray(boundaries.unit_square(self.plane, points) * self._room.size)

    def _values(self, inches: Floats) -> Floats:
        low, high = (np.array([self.plane.x[end], self.plane.y[end]]) for end in (0, -1))
        return np.asarray(low + inches / self._room.size * (high - low))


def _half_size(tag: str) -> Floats:
    """Return half the width and height of a boxed label, in inches."""
    height = 1.2 * style.TAG_SIZE / 72 * len(tag.split("\n"))
    return np.array([text_width(tag, style.TAG_SIZE) / 2 + 0.015, height / 2 + 0.015])


class AxesOverlay(Overlay):
    """The marks on a map that `draw_map` drew with matplotlib."""

    def __init__(self, ax: Axes, plane: Plane) -> None:
        super().__init__(plane, *style.size_in_inches(ax))
        self.ax = ax

    def plot(self, points: Floats, mark_style: Style) -> None:
        self.ax.plot(*points.T, **mark_style)

    def tag(self, text: str, at: Floats, fill: str = "white") -> None:
        style.draw_tag(self.ax, text, tuple(at), fill)


def draw_cells(ax: Axes, pixels: Pixels, extent: tuple[float, float, float, float]) -> AxesImage:
    """Draw cells as one image, which is far smaller than a mesh. The first row is the lowest."""
    image = CellImage(ax, origin="lower", extent=extent, interpolation="none")
    image.set_data(pixels)
    image.set_clip_box(ax.bbox)  # or a PDF would show the outer half of each edge cell
    ax.add_image(image)
    ax.grid(False)
    return image


def draw_map(ax: Axes, plane: Plane, *layers: Layer) -> AxesOverlay:
    """Draw a plane's layers, the lowest first, and label its axes. Return its overlay."""
    for order, (paint, region) in enumerate(layers):
        # Under any line, and in this order whatever their kinds.
        placing: Style = {"zorder": order / len(layers), "in_layout": False}
        outline = None if region is None else _outline(region)
        if isinstance(paint, str):
            assert outline
            ax.add_artist(PathPatch(outline, snap=False, **style.area(paint), **placing))
        else:
            image = _draw_image(ax, plane, paint, outline)
            image.set(**placing)
    ax.grid(False)
    ax.set(xlim=(plane.x[0], plane.x[-1]), ylim=(plane.y[0], plane.y[-1]))
    width, height = style.size_in_inches(ax)
    for axis, name, room in ((ax.xaxis, plane.x_name, width), (ax.yaxis, plane.y_name, height)):
        most_ticks = 8 if width > 4 else 5 if max(width, room) > 1.6 else 3
        style.parameter_axis(axis, name, plane.scenario, most_ticks)
    return AxesOverlay(ax, plane)


def _outline(loops: Lines) -> Path:
    return Path.make_compound_path(*(Path(loop, closed=True) for loop in loops))


def _draw_image(ax: Axes, plane: Plane, pixels: Pixels, outline: Path | None) -> AxesImage:
    """Draw the plane's cells, or only as many as the outline needs, cut to its shape."""
    x, y = plane.x, plane.y
    for axis, count in enumerate(pixels.shape[:2]):
        if count > _MOST_CELLS:
            pixels = pixels.take(even_indices(count, _MOST_CELLS), axis)
    first, last = np.zeros(2, int), np.array(pixels.shape[1::-1]) - 1
    origin, cell = np.array([x[0], y[0]]), np.array([np.ptp(x), np.ptp(y)]) / last
    if outline:
        places = np.rint((np.asarray(outline.vertices) - origin) / cell).astype(int)
        first, last = places.min(axis=0), places.max(axis=0)
    (left, bottom), (right, top) = origin + (first - 0.5) * cell, origin + (last + 0.5) * cell
    window = pixels[first[1] : last[1] + 1, first[0] : last[0] + 1]
    image = draw_cells(ax, window, (left, right, bottom, top))
    if outline:
        image.set_clip_path(outline, ax.transData)
    return image


def colour_scale(low: float, high: float, *colours: str) -> ScalarMappable:
    ramp = LinearSegmentedColormap.from_list("", list(colours))
    return ScalarMappable(Normalize(low, high), ramp)


def draw_panel(ax: Axes, plane: Plane, panel: MapPanel) -> Overlay:
    """Draw one map with its title and its colour bar, and return its overlay."""
    overlay = draw_map(ax, plane, panel.layer)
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
