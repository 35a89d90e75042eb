"""Drawing into axes of the user's own. Bars and legend take their room from those axes."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from debtrec.plots import picture as room
from debtrec.plots import text
from debtrec.plots.key import arrange_key, draw_key, key_inches
from debtrec.plots.picture import Picture
from debtrec.plots.style import TITLE, dress

_MOST_FOR_KEY = 0.42  # of the height


def draw_into(picture: Picture[Any], axes: Sequence[Axes], legend: bool | None) -> None:
    """With `legend` None, it is drawn if that leaves the data most of the space."""
    from mpl_toolkits.axes_grid1 import make_axes_locatable

    result, dpi = picture.results[0], axes[0].figure.dpi
    box, right = axes[0].get_window_extent().frozen(), axes[-1].get_window_extent().x1
    for ax in axes:
        dress(ax)
    entries = picture.draw(axes, result)
    if not axes[0].get_title():
        words = "\n".join(text.wrap_title(result.scenario.title, TITLE, box.width / dpi))
        font: dict[str, Any] = {"size": TITLE, "family": text.fonts_for(words)[0]}
        axes[0].set_title(words, y=1, pad=6 + 72 * picture.above, parse_math=False, **font)

    first, height = make_axes_locatable(axes[0]), box.height / dpi
    entries, columns = arrange_key(entries, (right - box.x0) / dpi)
    tall, pad = key_inches(entries, columns), room.TICKS_AND_LABEL + picture.below
    if entries and (tall + pad < _MOST_FOR_KEY * height if legend is None else legend):
        for divider in (*map(make_axes_locatable, axes[1:]), first):
            (space := divider.append_axes("bottom", tall, pad=pad)).set_axis_off()
        key = draw_key(space, entries, columns, loc="upper left", bbox_to_anchor=(0, 1))
        key.set_in_layout(False)
        height = max(height - tall - pad, 0.5)
    if picture.has_bars:
        picture.draw_bars(first.append_axes("right", room.BAR_WIDTH, pad=room.BAR_GAP), height)
        labels = room.BAR_LABELS if height > room.FULL_BARS else room.SHORT_BAR_LABELS
        first.append_axes("right", labels + 0.05, pad=0).set_axis_off()
