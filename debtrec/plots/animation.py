"""A GIF with a frame for each of a picture's results, on one scale and under one legend."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from debtrec.analysis.result import Result
from debtrec.model.arrays import even_indices
from debtrec.plots import style
from debtrec.plots.files import print_settings
from debtrec.plots.look import Look
from debtrec.plots.picture import Picture, lay_out
from debtrec.plots.style import LegendEntry
from debtrec.plots.text import fitted, fonts_for
from debtrec.report import picture_text

_MOST_DPI = 120  # a GIF is for a screen
_FILM, _LONGEST_FRAME = 6_000, 1_500  # milliseconds; the ends are held for the longer time
_PALETTE_FRAMES, _COMMON_COLOURS = 5, 160


class _Frames(Picture[Any]):
    """Draws all the results on one panel, and notes which marks belong to each."""

    overlaid, room_above = True, 0.24

    def __init__(self, picture: Picture[Any]) -> None:
        super().__init__(picture.results)
        self.picture, self.header, self.aspect = picture, picture.header, picture.aspect
        self.has_colour_bars = picture.has_colour_bars
        self.captions = picture_text.captions([result.scenario for result in self.results])
        self.marks: dict[Result, list[Artist]] = {}

    def draw(self, axes: Sequence[Axes], result: Result) -> list[LegendEntry]:
        (ax,), size = axes, style.TEXT_SIZE + 1
        earlier = set(ax.get_children())
        legend = self.picture.draw(axes, result)
        caption = self.captions[self.results.index(result)][:80]
        caption = fitted(caption, size, style.size_in_inches(ax)[0]).replace("\n", " …\n")
        font: style.Style = {"size": size, "family": fonts_for(caption)[0], "parse_math": False}
        place: style.Style = {"xycoords": "axes fraction", "textcoords": "offset points"}
        ax.annotate(caption.split("\n")[0], (0, 1), (0, 5), color=style.INK, **place, **font)
        self.marks[result] = [mark for mark in ax.get_children() if mark not in earlier]
        return legend

    def draw_colour_bars(self, ax: Axes, height: float) -> None:
        self.picture.draw_colour_bars(ax, height)


def animate(picture: Picture[Any], look: Look, dpi: int, comment: str) -> bytes:
    """Return the GIF of a picture that has one panel for each result, all on the same axes."""
    frames = _Frames(picture)
    figure = lay_out(frames, look=look)
    figure.set_dpi(min(dpi, _MOST_DPI))
    canvas: Any = FigureCanvasAgg(figure)
    ax, images = figure.axes[0], []
    with print_settings(look.font):
        # What no frame changes is drawn once.
        for marks in frames.marks.values():
            for mark in marks:
                mark.set_visible(False)
        canvas.draw()
        background = canvas.copy_from_bbox(figure.bbox)
        for marks in frames.marks.values():
            canvas.restore_region(background)
            for mark in sorted([*marks, *ax.spines.values()], key=Artist.get_zorder):
                mark.set_visible(True)
                ax.draw_artist(mark)
            images.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))

    palette = _palette(images)
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    durations = [min(_FILM // len(images), _LONGEST_FRAME)] * len(images)
    durations[0] = durations[-1] = _LONGEST_FRAME
    options = {"duration": durations, "loop": 0, "comment": comment.encode(errors="replace")}
    first.save(file := io.BytesIO(), "GIF", save_all=True, append_images=rest, **options)
    return file.getvalue()


def _palette(images: Sequence[Image.Image]) -> Image.Image:
    """Return one palette for all the frames, or a colour would flicker between them."""
    chosen = even_indices(len(images), _PALETTE_FRAMES)
    sample = Image.fromarray(np.concatenate([np.asarray(images[at])[::2, ::2] for at in chosen]))
    # The commonest colours keep the shading smooth, and the others serve thin lines and text.
    counted: Any = sample.getcolors(sample.width * sample.height)
    common = [part for _, colour in sorted(counted)[-_COMMON_COLOURS:] for part in colour]
    palette = sample.quantize(256 - _COMMON_COLOURS, Image.Quantize.MAXCOVERAGE)
    colours = np.reshape([*common, *(palette.getpalette() or [])], (-1, 3))[:256]
    colours[colours.min(axis=1) > 248] = 255  # or Pillow's rounding would grey the page
    palette.putpalette(colours.ravel().tolist())
    return palette
