"""What each kind of picture provides, and how any of them is laid out. Lengths are in inches.

A figure has a title, notes, panels, colour bars on the right, and one legend below the data.
Text keeps its size at any width: panels stack, labels wrap, and margins follow the labels.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from string import ascii_lowercase
from typing import Any, Generic, NamedTuple, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from debtrec.analysis.result import Result
from debtrec.plots import style
from debtrec.plots.files import PrintFigure, print_settings
from debtrec.plots.look import FULL_WIDTH, USUAL_LOOK, Look
from debtrec.plots.style import (
    INK,
    MUTED,
    SMALL_SIZE,
    TAG_SIZE,
    TEXT_SIZE,
    TITLE_SIZE,
    LegendEntry,
)
from debtrec.plots.text import fitted, fonts_for, text_width, with_fallback, wrap, wrap_title
from debtrec.report import picture_text
from debtrec.report.map_text import is_special
from debtrec.report.picture_text import Header
from debtrec.report.words import capital

ResultType = TypeVar("ResultType", bound=Result)

_TICKS_AND_LABEL = 0.44  # the room that an axis takes
_TICK_OVERHANG = 0.04  # of a short label under a panel's right edge
_BAR_GAP, _BAR_WIDTH, _BAR_LABELS, _SHORT_BAR_LABELS = 0.14, 0.14, 0.86, 0.6
TALL_BARS = 3.9  # shorter colour bars are labelled in years alone
_NARROW = 5.0  # a page with less width than this has tighter margins and a smaller title
_NARROW_TITLE_SIZE = 9.5
_CLEARANCE = 0.04  # between a label and the page's edge, or another panel's label
_TALLEST_STACK = 7.0  # of panels, which with a title and a legend fills a journal's page
_FLATTEST_STACKED = 0.6  # of a panel's usual aspect
_LINE = 0.0185  # the height of a line of text, for each point of its size
_LEGEND_LINE = 0.165
_LEGEND_SAMPLE = 0.42  # an entry's width, besides its label
_LEGEND_AREA_EDGE: style.Style = {"edgecolor": MUTED, "linewidth": 0.3}
_MOST_FOR_LEGEND = 0.42  # of the height of a user's axes


class Picture(Generic[ResultType]):
    """One way to draw results. It gets them all at once, so that they can share scales."""

    header: Callable[[ResultType], Header]  # returns the words above a result
    panels = 1  # for each result
    panels_across: int | None = None  # how many of those stand in one row; by default, all
    aspect = 0.75  # of a panel, height over width
    narrowest = 1.5  # of a panel; where they would be narrower, fewer stand in a row
    label_overhang = 0.3  # by which a y axis's label may be longer than its panel is high
    has_colour_bars = False
    colour_bar_rows = 2  # the most rows of panels that they stand beside
    has_own_notes = True  # under each caption, for what the results do not share
    overlaid = False  # all results share the same panels
    gap = 0.72  # between panels; with less than _TICKS_AND_LABEL, a row shares one y axis
    # For each panel, beyond its ticks and labels. A page measures its rows, so `room_below` only
    # limits the height of stacked panels, and places a legend under a user's axes.
    room_above = room_below = 0.0

    def __init__(self, results: Sequence[ResultType]) -> None:
        self.results = results

    def leave_out_empty_panels(self) -> None:
        """Drop any panel with nothing in it. A user's own axes still get them all, in order."""

    def draw(self, axes: Sequence[Axes], result: ResultType) -> list[LegendEntry]:
        """Draw the result's first panels, one on each of the axes, and return their legend."""
        raise NotImplementedError

    def draw_colour_bars(self, ax: Axes, height: float) -> None:
        """Fill a narrow space of this height with colour bars."""
        raise NotImplementedError


class _LegendLayout:
    """The entries, each once, in as few rows as fit the width."""

    def __init__(self, entries: Sequence[LegendEntry], width: float) -> None:
        room = width - _LEGEND_SAMPLE + 0.15
        self.styles = {fitted(label, SMALL_SIZE, room): sample for label, sample in entries}
        widths = np.array([text_width(label, SMALL_SIZE) + _LEGEND_SAMPLE for label in self.styles])
        self.columns = 1
        for rows in range(1, len(widths) + 1):
            self.columns = math.ceil(len(widths) / rows)
            # matplotlib fills its columns in the same way. The last needs no space after it.
            if sum(map(max, np.array_split(widths, self.columns))) <= width + 0.15:
                break
        heights = [_LEGEND_LINE + _LINE * SMALL_SIZE * label.count("\n") for label in self.styles]
        self.height: float = max(map(sum, np.array_split(heights, self.columns)))

    def draw(self, parent: Figure | Axes, corner: Any, at: tuple[float, float]) -> Legend:
        samples = [_legend_sample(label, sample) for label, sample in self.styles.items()]
        options: style.Style = {"handlelength": 1.7, "handletextpad": 0.6, "columnspacing": 1.6}
        options |= {
            "borderaxespad": 0,
            "fontsize": SMALL_SIZE * style.ENLARGEMENT.get(),
            "frameon": False,
        }
        options |= {"ncols": self.columns, "loc": corner, "bbox_to_anchor": at}
        return parent.legend(handles=samples, **options)


def _legend_sample(label: str, sample: style.Style) -> Patch | Line2D:
    """Return an entry's area or line, with an edge where it could be lost on white paper."""
    if "facecolor" in sample:
        return Patch(label=label, **sample if "hatch" in sample else sample | _LEGEND_AREA_EDGE)
    if sample.get("color") == "white":
        sample = sample | {"path_effects": [style.Halo(MUTED, sample["linewidth"] + 1.6)]}
    return Line2D([], [], label=label, **sample)


def lay_out(
    picture: Picture[Any],
    title: str = "",
    captions: Sequence[str] = (),
    columns: int = 1,
    legend: bool = True,
    look: Look = USUAL_LOOK,
) -> PrintFigure:
    """Return a figure of all the picture's results, up to `columns` of them side by side.

    `title` replaces the usual one, and `captions` go over the results, one each. Those are
    lettered, and without them the panels are.
    """
    with print_settings(look.font):
        page = _Page(picture, look, columns, captions, _usual_margins(picture, look.width))
        # Labels are known only once drawn, and they and the marks depend on the panels' size.
        # Margins only grow, so this ends; most pictures need no second page.
        while (needed := page.margins_for_labels()) != page.margins:
            page = _Page(picture, look, columns, captions, needed)
        page.finish(title, legend)
    return page.figure


class _Margins(NamedTuple):
    left: float
    gap: float
    right: float


class _Caption(NamedTuple):
    lines: list[str]
    notes: list[str]

    @property
    def height(self) -> float:
        return 0.07 + _LINE * (TEXT_SIZE * len(self.lines) + TAG_SIZE * len(self.notes))


def _edge(width: float) -> float:
    """Return the blank border of a page of this width."""
    return 0.05 if width < _NARROW else 0.14


def _usual_margins(picture: Picture[Any], width: float) -> _Margins:
    right = _edge(width) + 0.08 * (width < _NARROW)
    if picture.has_colour_bars:
        right = _BAR_GAP + _BAR_WIDTH + (_SHORT_BAR_LABELS if width < _NARROW else _BAR_LABELS)
    gap = min(picture.gap, 0.56) if width < _NARROW else picture.gap
    return _Margins(_edge(width) + 0.54, gap, right + _TICK_OVERHANG)


def _panel_width(width: float, margins: _Margins, columns: int) -> float:
    return (width - margins.left - margins.right - margins.gap * (columns - 1)) / columns


class _Page:
    """A figure whose panels are drawn at their final size, and which `finish` then arranges."""

    def __init__(
        self,
        picture: Picture[Any],
        look: Look,
        columns: int,
        captions: Sequence[str],
        margins: _Margins,
    ) -> None:
        self.picture, self.look, self.captions, self.margins = picture, look, captions, margins
        self.figure = PrintFigure(figsize=(look.width, look.width))
        self.figure.set_layout_engine("none")
        self.figure.font = look.font
        self.figure.scenarios = [result.scenario for result in picture.results]
        cells = self._choose_grid(columns)
        # Each panel's row and column.
        self.places = {self.figure.add_axes(self._panel_box(0, 0, cell)): cell for cell in cells}
        self._draw_panels()
        # How far each one's labels reach past its left, bottom, right and top.
        self.overhangs = {ax: self._overhang(ax) for ax in self.places}

    def _choose_grid(self, columns: int) -> list[tuple[int, int]]:
        """Fit as many panels in a row as have room, set their size, and return their places."""
        picture, width = self.picture, self.look.width
        # Each result has a block of panels.
        blocks = 1 if picture.overlaid else len(picture.results)
        across = picture.panels_across or picture.panels
        wanted = columns * across
        while columns * across > 1:
            if _panel_width(width, self.margins, columns * across) >= picture.narrowest:
                break
            columns, across = (columns - 1, across) if columns > 1 else (1, across - 1)
        block_rows = math.ceil(picture.panels / across)
        self.block_columns, self.columns = across, columns * across
        self.rows = math.ceil(blocks / columns) * block_rows

        self.panel_width = _panel_width(width, self.margins, self.columns)
        height = self.panel_width * picture.aspect
        # A flat panel keeps its height as it narrows, since its text needs that.
        usual_width = _panel_width(FULL_WIDTH, _usual_margins(picture, FULL_WIDTH), wanted)
        height = max(height, min(usual_width * picture.aspect, 0.8 * self.panel_width))
        if self.columns < wanted:
            labels = picture.room_above + _TICKS_AND_LABEL + picture.room_below
            room = _TALLEST_STACK / self.rows - labels - 0.3 * bool(self.captions)
            height = min(height, max(room, _FLATTEST_STACKED * min(height, self.panel_width)))
        self.panel_height = height
        return [
            (
                block // columns * block_rows + panel // across,
                block % columns * across + panel % across,
            )
            for block, panel in np.ndindex(blocks, picture.panels)
        ]

    def _draw_panels(self) -> None:
        picture, axes = self.picture, list(self.places)
        for ax in axes:
            style.style_frame(ax)
        self.entries: list[LegendEntry] = []
        for index, result in enumerate(picture.results):
            first = 0 if picture.overlaid else index * picture.panels
            self.entries += picture.draw(axes[first : first + picture.panels], result)
        for ax, (_, column) in self.places.items():
            if column and picture.gap < _TICKS_AND_LABEL:
                ax.set_ylabel("")
                ax.tick_params(labelleft=False)
        if self.columns == 1:
            _name_shared_x_axes_once(axes)
        if not self.captions:
            _letter(_charts(axes), picture.room_above)
        for ax in _charts(axes):
            _fit_labels(ax, picture.label_overhang)

    def _overhang(self, ax: Axes) -> Any:
        frame = ax.get_window_extent()
        labelled = ax.get_tightbbox(bbox_extra_artists=ax.child_axes, for_layout_only=True)
        assert labelled
        return np.subtract(labelled.extents, frame.extents) * (-1, -1, 1, 1) / self.figure.dpi

    def margins_for_labels(self) -> _Margins:
        """Return the margins, each widened if the panels' ticks and labels do not fit in it."""
        # How far labels reach into the space before each column, and after the last.
        reaches = np.zeros((self.rows, self.columns + 1))
        for ax, (row, column) in self.places.items():
            reaches[row, column : column + 2] += self.overhangs[ax][::2]
        left, *gaps, right = reaches.max(axis=0) + _CLEARANCE
        pairs = zip(self.margins, (left, max(gaps, default=0), right), strict=True)
        return _Margins(
            *(room if needed <= room else needed + _CLEARANCE for room, needed in pairs)
        )

    def finish(self, title: str, has_legend: bool) -> None:
        """Make the figure tall enough for all its parts, and put each in its place."""
        picture, margins, width = self.picture, self.margins, self.look.width
        edge, title_size = _edge(width), _NARROW_TITLE_SIZE if width < _NARROW else TITLE_SIZE
        legend = _LegendLayout(self.entries if has_legend else [], width - 2 * edge)
        title_lines, note_lines, captions = self._wrap_headers(title, title_size)
        title_end = edge + _LINE * title_size * len(title_lines)
        header_end = title_end + _LINE * SMALL_SIZE * len(note_lines) + 0.14 * bool(title_lines)
        # Each caption stands over the first panel of its result.
        captioned = dict(zip(list(self.places)[:: picture.panels], captions, strict=False))
        starts, tops = self._stack_rows(header_end, captioned)
        self.figure.set_size_inches(width, height := starts[-1] + legend.height + edge)

        if self.look.has_title:
            self._write(title_lines, edge, edge, title_size, INK)
            self._write(note_lines, edge, title_end + 0.02, SMALL_SIZE, MUTED)
        for ax, (row, column) in self.places.items():
            left = margins.left + column * (self.panel_width + margins.gap)
            ax.set_position(self._panel_box(left, tops[row], (row, column)))
            if ax in captioned:
                (caption, notes), top = captioned[ax], starts[row] + 0.03
                self._write(caption, left, top, TEXT_SIZE, INK)
                self._write(notes, left, top + _LINE * TEXT_SIZE * len(caption), TAG_SIZE, MUTED)
        if picture.has_colour_bars:
            last_row = min(self.rows, picture.colour_bar_rows) - 1
            bar_height = tops[last_row] + self.panel_height - tops[0]
            if width < _NARROW:
                bar_height = min(bar_height, TALL_BARS)
            corner = width - margins.right + _BAR_GAP, tops[0]
            space = self.figure.add_axes(self._box(*corner, _BAR_WIDTH, bar_height))
            picture.draw_colour_bars(space, bar_height)
        if legend.styles:
            legend.draw(self.figure, "lower center", (0.5, edge / 2 / height))

    def _stack_rows(
        self, start: float, captions: dict[Axes, _Caption]
    ) -> tuple[list[float], list[float]]:
        """Return where each row starts and the last ends, and where each row's frames start."""
        starts, tops = [start], []
        for row in range(self.rows):
            axes = [ax for ax, place in self.places.items() if place[0] == row]
            _, below, _, above = np.max([self.overhangs[ax] for ax in axes], axis=0)
            caption = max((captions[ax].height for ax in axes if ax in captions), default=0)
            tops.append(starts[-1] + caption + max(above, self.picture.room_above))
            starts.append(tops[-1] + self.panel_height + below + 2 * _CLEARANCE)
        return starts, tops

    def _wrap_headers(
        self, title: str, title_size: float
    ) -> tuple[list[str], list[str], list[_Caption]]:
        """Return the lines of the title, of the notes that all results share, and of captions."""
        results, margins, width = self.picture.results, self.margins, self.look.width
        headers = [self.picture.header(result) for result in results]
        shared = [note for note in headers[0].notes if all(note in notes for _, notes in headers)]
        room = (self.panel_width + margins.gap) * self.block_columns - margins.gap
        beside = _BAR_GAP if self.picture.has_colour_bars else margins.right
        room += min(margins.gap, beside) - _CLEARANCE
        captions = []
        for letter, caption, header in zip(ascii_lowercase, self.captions, headers, strict=False):
            notes = [note for note in header.notes if note not in shared]
            notes = notes if self.picture.has_own_notes else []
            lines = wrap_title(f"({letter}) {caption}", TEXT_SIZE, room + 0.2, most_lines=5)
            captions.append(_Caption(lines, wrap(notes, TAG_SIZE, room)))
        if not self.look.has_title:
            return [], [], captions
        name, *others = {result.scenario.title for result in results}
        heading = self.picture.header(min(results, key=is_special)).heading
        title = title or (capital(heading) if others else f"{name}: {heading}")
        title_lines = wrap_title(title, title_size, width - 2 * _edge(width))
        return title_lines, wrap(shared, SMALL_SIZE, 0.985 * width - 2 * _edge(width)), captions

    def _box(self, left: float, top: float, width: float, height: float) -> Any:
        """Convert a box measured from the top left into matplotlib's shares of the figure."""
        across, down = self.figure.get_size_inches()
        return left / across, 1 - (top + height) / down, width / across, height / down

    def _panel_box(self, left: float, top: float, place: tuple[int, int]) -> Any:
        """The last panel of a lone result takes the rest of its row."""
        is_last = len(self.picture.results) == 1 and place == divmod(
            self.picture.panels - 1, self.columns
        )
        columns = self.columns - place[1] if is_last and self.picture.panels_across else 1
        width = (
            columns * (self.panel_width + self.margins.gap) - self.margins.gap
            if columns > 1
            else self.panel_width
        )
        return self._box(left, top, width, self.panel_height)

    def _write(self, lines: list[str], left: float, top: float, size: float, colour: str) -> None:
        text = "\n".join(lines)
        font: style.Style = {"size": size, "family": fonts_for(text)[0], "parse_math": False}
        x, y, _, _ = self._box(left, top, 0, 0)
        self.figure.text(x, y, text, color=colour, va="top", linespacing=1.3, **font)


def _charts(axes: Sequence[Axes]) -> list[Any]:
    """Return the panels, with the parts of any that only holds others in its place."""
    return [chart for ax in axes for chart in ([ax] if ax.axison else ax.child_axes)]


def _name_shared_x_axes_once(stack: Sequence[Axes]) -> None:
    """Leave out the label of a panel's x axis where the panel under it has the same."""
    for upper, lower in pairwise(stack):
        # Unless a colour bar stands between them, or years on top would be taken for its name.
        if upper.get_xlabel() == lower.get_xlabel() and not upper.child_axes:
            upper.set_xlabel("")


def _letter(charts: Sequence[Axes], room_above: float) -> None:
    """If there are several, start the title of each with a letter, at its left."""
    for letter, ax in zip(ascii_lowercase, charts if len(charts) > 1 else (), strict=False):
        # With no title, the letter stands level with the label of any axis on top.
        pad = 5 if ax.get_title() else max(72 * room_above - 9, 5)
        font: style.Style = {"size": TEXT_SIZE, "color": INK, "parse_math": False}
        ax.set_title(f"({letter}) {ax.get_title()}".strip(), x=0, y=1, ha="left", pad=pad, **font)


def _fit_labels(ax: Axes, overhang: float) -> None:
    """Wrap a title or an axis's label that is much longer than its side of the panel."""
    width, height = style.size_in_inches(ax)
    for label, room in (
        (ax.title, width + _CLEARANCE),
        (ax.xaxis.label, width + 0.2),
        (ax.yaxis.label, height + overhang),
    ):
        label.set_text(fitted(label.get_text(), float(label.get_fontsize()), room))


def draw_into(
    picture: Picture[Any], axes: Sequence[Axes], show_legend: bool | None, has_title: bool = True
) -> None:
    """Draw on the user's axes, in their font and sizes. The legend and bars take room from them."""
    first, figure = axes[0], axes[0].figure
    unrelated_axes = set(figure.axes) - set(axes)
    families = with_fallback(first.xaxis.label.get_fontfamily())
    ticks = float(first.xaxis.majorTicks[0].label1.get_fontsize())
    sizes = {
        TITLE_SIZE: float(first.title.get_fontsize()),
        TEXT_SIZE: float(first.xaxis.label.get_fontsize()),
        SMALL_SIZE: ticks,
        TAG_SIZE: max(ticks * TAG_SIZE / SMALL_SIZE, min(ticks, TAG_SIZE)),
    }
    theirs = {text: text.get_text() for ax in axes for text in ax.findobj(Text) if text.get_text()}
    # The picture is drawn as if on smaller axes, and its text is then enlarged.
    token = style.ENLARGEMENT.set(ticks / SMALL_SIZE)
    try:
        _draw_with_legend_and_bars(picture, axes, show_legend, has_title)
    finally:
        style.ENLARGEMENT.reset(token)
    for ax in set(figure.axes) - unrelated_axes:
        legend_texts = legend.get_texts() if (legend := ax.get_legend()) else []
        for text in ax.findobj(Text):
            if theirs.get(text) != text.get_text():
                text.set_fontfamily(fonts_for(text.get_text(), families)[0])
                if text not in legend_texts:
                    text.set_fontsize(sizes.get(size := float(text.get_fontsize()), size))
        for part in ax.findobj(Axis):
            part.set_tick_params(labelsize=ticks, labelfontfamily=families)
        if sum(to_rgb(text_colour := matplotlib.rcParams["text.color"])) > 1.5:  # it is light
            _suit_dark_style(ax, text_colour)


def _draw_with_legend_and_bars(
    picture: Picture[Any], axes: Sequence[Axes], show_legend: bool | None, has_title: bool
) -> None:
    from mpl_toolkits.axes_grid1 import make_axes_locatable

    results, first, scale = picture.results, axes[0], style.ENLARGEMENT.get()
    boxes = {ax: ax.get_window_extent().frozen() for ax in axes}
    width, height = style.size_in_inches(first)
    for ax in axes:
        style.style_frame(ax)
    titles, entries = picture_text.captions([result.scenario for result in results]), []
    for index, (result, title) in enumerate(zip(results, titles, strict=True)):
        panels = axes[index * picture.panels : (index + 1) * picture.panels]
        entries += picture.draw(panels, result)
        if has_title and not (panels[0].get_title() or panels[0].get_title("left")):
            lines = "\n".join(wrap_title(title, TITLE_SIZE, width))
            above = 6 + 72 * picture.room_above * scale
            panels[0].set_title(lines, y=1, pad=above, parse_math=False, size=TITLE_SIZE)

    dividers = {ax: make_axes_locatable(ax) for ax in axes}

    def add_space(ax: Axes, side: str, size: float, pad: float) -> Any:
        return dividers[ax].append_axes(side, size * scale, pad=pad * scale)

    last_row = [ax for ax in axes if boxes[ax].y0 <= boxes[axes[-1]].intervaly.mean()]
    row_width = (boxes[last_row[-1]].x1 - boxes[last_row[0]].x0) / first.figure.dpi
    legend = _LegendLayout(entries, row_width / scale)
    pad = _TICKS_AND_LABEL + picture.room_below
    if show_legend is None:
        show_legend = legend.height + pad < _MOST_FOR_LEGEND * height
    if entries and show_legend:
        # The whole row gives up the same height, and the legend starts under its first panel.
        for ax in (*last_row[1:], last_row[0]):
            (space := add_space(ax, "bottom", legend.height, pad)).set_axis_off()
        legend.draw(space, "upper left", (0, 1)).set_in_layout(False)
        height = max(height - legend.height - pad, 0.5)
    if picture.has_colour_bars and len(results) > 1:
        # Beside the last panel, which must stay as wide as the others.
        box = 1 + _BAR_GAP / width, 0, _BAR_WIDTH / width, 1
        picture.draw_colour_bars(axes[-1].inset_axes(box), height)
    elif picture.has_colour_bars:
        picture.draw_colour_bars(add_space(first, "right", _BAR_WIDTH, _BAR_GAP), height)
        label_room = _BAR_LABELS if height > TALL_BARS else _SHORT_BAR_LABELS
        add_space(first, "right", label_room + 0.05, 0).set_axis_off()


def _suit_dark_style(ax: Any, text_colour: Any) -> None:
    """Put white behind our colours, and give the text outside them the user's light colour."""
    ax.set_facecolor("white")
    ax.tick_params(colors=text_colour)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_color(text_colour)
    if legend := ax.get_legend():
        legend.set_frame_on(True)
        legend.get_frame().set(facecolor="white", edgecolor="none", alpha=1)
        for label in legend.get_texts():
            label.set_color(INK)
    for child in ax.child_axes:
        _suit_dark_style(child, text_colour)
