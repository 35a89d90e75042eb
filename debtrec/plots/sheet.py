"""Laying out pictures: a title, panels, shared colour bars, and one legend below the data."""

import math
from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

from matplotlib.figure import Figure

from debtrec.plots import text
from debtrec.plots.files import PrintFigure
from debtrec.plots.key import arrange_key, draw_key, key_inches
from debtrec.plots.picture import BAR_GAP, BAR_LABELS, BAR_WIDTH, TICKS_AND_LABEL, Picture
from debtrec.plots.style import INK, MUTED, SMALL, TEXT, TITLE, dress

Box = tuple[float, float, float, float]

# Inches.
WIDTH = 7.2
_LEFT, _EDGE = 0.68, 0.14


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
    entries, key_columns = arrange_key(entries if legend else [], WIDTH - 2 * _EDGE)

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
    pitch = above + height + TICKS_AND_LABEL + picture.below
    total = head + rows * pitch - min(picture.below, 0) + key_inches(entries, key_columns) + _EDGE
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
        if column and picture.gap < TICKS_AND_LABEL:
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
        draw_key(figure, entries, key_columns, loc="lower center", bbox_to_anchor=anchor)
    return figure
