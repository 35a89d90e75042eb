"""Laying out pictures: a title, panels, shared colour bars, and one legend below the data."""

import math
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any, Generic, TypeVar

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from debtrec.analysis.result import Result
from debtrec.plots import text
from debtrec.plots.files import PrintFigure
from debtrec.plots.style import INK, MUTED, SMALL, TEXT, TITLE, dress

Shown = TypeVar("Shown", bound=Result)
Box = tuple[float, float, float, float]

# Inches.
WIDTH = 7.2
_LEFT, _EDGE = 0.68, 0.14
_TICKS_AND_LABEL = 0.44
BAR_GAP, BAR_WIDTH, BAR_LABELS = 0.14, 0.14, 0.86
_KEY_ROW = 0.165


class Picture(Generic[Shown]):
    """One way to draw results. It is given them all, so that they can share scales."""

    panels = 1  # for each result
    aspect = 0.75  # of a panel, height over width
    has_bars = False
    overlaid = False  # all results share the same panels
    # Inches between panels, and beyond the usual room on each side of them.
    gap, above, below, right = 0.72, 0.0, 0.0, 0.04

    def __init__(self, results: Sequence[Shown]) -> None:
        self.results = results

    def heading(self) -> str:
        """What the picture shows, after the scenario's title."""
        raise NotImplementedError

    def notes(self, result: Shown) -> list[str]:
        """The pieces of the subtitle."""
        raise NotImplementedError

    def draw(self, axes: Sequence[Axes], result: Shown) -> list[Artist]:
        """Draw the result's first panels, one on each of the axes. Returns legend entries."""
        raise NotImplementedError

    def draw_bars(self, ax: Axes, inches: float) -> None:
        """Fill a narrow space, so many inches tall, with colour bars."""
        raise NotImplementedError


def sheet(
    picture: Picture[Any],
    title: str = "",
    labels: Sequence[str] = (),
    columns: int = 1,
    legend: bool = True,
) -> Figure:
    """A figure of all the picture's results, `columns` of them side by side."""
    results, figure = picture.results, PrintFigure()
    across = columns * picture.panels
    rows = 1 if picture.overlaid else math.ceil(len(results) / columns)
    right = _EDGE + (BAR_GAP + BAR_WIDTH + BAR_LABELS - 0.1 if picture.has_bars else picture.right)
    width = (WIDTH - _LEFT - right - picture.gap * (across - 1)) / across
    height = width * picture.aspect
    figure.set_size_inches(WIDTH, WIDTH)

    # Axes get their size now, for those who draw on them, and their place at the end.
    count = picture.panels * (1 if picture.overlaid else len(results))
    axes = [figure.add_axes((0, 0, width / WIDTH, height / WIDTH)) for _ in range(count)]
    for ax in axes:
        dress(ax)
    entries = []
    for index, result in enumerate(results):
        entries += picture.draw(axes[index * picture.panels % count :][: picture.panels], result)
    entries, key_columns = _arrange_key(entries if legend else [], WIDTH - 2 * _EDGE)

    notes = [picture.notes(result) for result in results]
    common = [note for note in notes[0] if all(note in own for own in notes)]
    title = title or f"{results[0].scenario.title}: {picture.heading()}"
    title_lines = text.wrap_title(title, TITLE, WIDTH - 2 * _EDGE)
    note_lines = text.wrap(common, text.SEPARATOR, SMALL, WIDTH - 3 * _EDGE)
    captions = [
        [
            f"({letter}) {label}",
            *text.wrap(
                [note for note in own if note not in common],
                text.SEPARATOR,
                SMALL - 0.5,
                (width + picture.gap) * picture.panels - 0.7 * picture.gap,
            ),
        ]
        for letter, label, own in zip(ascii_lowercase, labels, notes, strict=False)
    ]

    head = _EDGE + 0.2 * len(title_lines) + 0.145 * len(note_lines) + 0.12
    above = picture.above + (0.08 + 0.13 * max(map(len, captions)) if captions else 0)
    pitch = above + height + _TICKS_AND_LABEL + picture.below
    total = (
        head
        + rows * pitch
        - min(picture.below, 0)
        + _KEY_ROW * math.ceil(len(entries) / key_columns)
        + _EDGE
    )
    figure.set_size_inches(WIDTH, total)

    def place(left: float, top: float, wide: float, tall: float) -> Box:
        return left / WIDTH, 1 - (top + tall) / total, wide / WIDTH, tall / total

    def write(lines: list[str], left: float, top: float, size: float, colour: str) -> None:
        words = "\n".join(lines)
        family, _ = text.fonts_for(words)
        font: dict[str, Any] = {"size": size, "family": family, "parse_math": False}
        at = left / WIDTH, 1 - top / total
        figure.text(*at, words, color=colour, va="top", linespacing=1.3, **font)

    write(title_lines, _EDGE, _EDGE, TITLE, INK)
    write(note_lines, _EDGE, _EDGE + 0.2 * len(title_lines) + 0.02, SMALL, MUTED)
    for index, ax in enumerate(axes):
        row, column = divmod(index, across)
        left, top = _LEFT + column * (width + picture.gap), head + row * pitch
        ax.set_position(place(left, top + above, width, height))
        if column and picture.gap < _TICKS_AND_LABEL:
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)
        if captions and index % picture.panels == 0:
            caption = captions[index // picture.panels]
            write(caption[:1], left, top + 0.03, TEXT, INK)
            write(caption[1:], left, top + 0.18, SMALL - 0.5, MUTED)
    if picture.has_bars:
        tall = (min(rows, 2) - 1) * pitch + height
        left = WIDTH - right + BAR_GAP
        picture.draw_bars(figure.add_axes(place(left, head + above, BAR_WIDTH, tall)), tall)
    anchor = 0.5, (_EDGE / 2) / total
    if entries:
        _key(figure, entries, key_columns, loc="lower center", bbox_to_anchor=anchor)
    return figure


def draw_into(picture: Picture[Any], axes: Sequence[Axes], legend: bool) -> None:
    """Draw one result on the user's axes. Bars and legend take their room from those axes."""
    from mpl_toolkits.axes_grid1 import make_axes_locatable

    result, dpi = picture.results[0], axes[0].figure.dpi
    box, right = axes[0].get_window_extent().frozen(), axes[-1].get_window_extent().x1
    for ax in axes:
        dress(ax)
    entries = picture.draw(axes, result)
    if not axes[0].get_title():
        words = "\n".join(text.wrap_title(result.scenario.title, TITLE, box.width / dpi))
        axes[0].set_title(words, size=TITLE, family=text.fonts_for(words)[0], parse_math=False)

    first, height = make_axes_locatable(axes[0]), box.height / dpi
    if legend and entries:
        entries, columns = _arrange_key(entries, (right - box.x0) / dpi)
        tall, pad = _KEY_ROW * math.ceil(len(entries) / columns), _TICKS_AND_LABEL + picture.below
        for divider in (*map(make_axes_locatable, axes[1:]), first):
            (space := divider.append_axes("bottom", tall, pad=pad)).set_axis_off()
        _key(space, entries, columns, loc="upper left", bbox_to_anchor=(0, 1)).set_in_layout(False)
        height -= tall + pad
    if picture.has_bars:
        picture.draw_bars(first.append_axes("right", BAR_WIDTH, pad=BAR_GAP), height)
        first.append_axes("right", BAR_LABELS + 0.05, pad=0).set_axis_off()


def _arrange_key(entries: list[Artist], width: float) -> tuple[list[Artist], int]:
    """The entries, each once, and the most columns that fit the width."""
    distinct = {str(entry.get_label()): entry for entry in entries}
    widths = [text.inches(label, SMALL) + 0.42 for label in distinct]
    for rows in range(1, len(widths) + 1):
        columns = math.ceil(len(widths) / rows)
        # matplotlib fills columns in turn, and makes the first ones the longer.
        size, longer = divmod(len(widths), columns)
        cuts = [i * size + min(i, longer) for i in range(columns + 1)]
        if sum(max(widths[cuts[i] : cuts[i + 1]]) for i in range(columns)) <= width + 0.15:
            return list(distinct.values()), columns
    return list(distinct.values()), 1


def _key(parent: Figure | Axes, entries: list[Artist], columns: int, **where: Any) -> Legend:
    where |= {"handlelength": 1.7, "handletextpad": 0.6, "columnspacing": 1.6, "borderaxespad": 0}
    return parent.legend(handles=entries, ncols=columns, fontsize=SMALL, frameon=False, **where)
