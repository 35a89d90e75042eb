"""The pieces of a plotly figure, from the looks of our own pictures.

A chart has a title, panels and a key. Each panel holds one figure's `data` and `layout`.
"""

import html
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from debtrec.model.arrays import Floats
from debtrec.plots.style import Style, tick_text
from debtrec.scenario.units import Unit

Json = dict[str, Any]

_PIXELS_PER_POINT = 1.6
_SYMBOLS = {"o": "circle", "s": "square", "X": "x", "*": "star", "D": "diamond"}


def numbers(values: Floats, decimals: int | None = None) -> list[Any]:
    """With None, a gap, for what JSON has no number for."""
    values = values if decimals is None else np.round(values, decimals)
    return list(np.where(np.isfinite(values), values, np.array(None)).tolist())


def markup(text: str) -> str:
    """plotly reads a little HTML."""
    return html.escape(text, quote=False).replace("\n", "<br>")


def round_ticks(low: float, high: float) -> Floats:
    """They reach from `low` or below to `high` or above."""
    return np.asarray(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))


def axis(unit: Unit | None, low: float, high: float, title: str = "", **more: Any) -> Json:
    own: Json = {"range": numbers(np.array([low, high])), "title": {"text": markup(title)}}
    if unit and unit.is_percent:
        own["tickformat"] = ".3~%"
    elif unit and unit.is_money:  # as our sentences write them, where plotly has 0.4M
        ticks = round_ticks(low, high)
        own |= {
            "tickvals": numbers(ticks),
            "ticktext": [tick_text(t, unit) for t in ticks],
        }
    return own | more


def trace(x: list[Any], y: list[Any], **more: Any) -> Json:
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "hoverinfo": "skip"} | more


def line_of(look: Style) -> Json:
    dash = "dash" if "linestyle" in look else "solid"
    return {"color": look["color"], "width": _PIXELS_PER_POINT * look["linewidth"], "dash": dash}


def halo_of(look: Style) -> Json | None:
    for halo in look.get("path_effects", ()):
        return line_of(look | {"color": halo.colour, "linewidth": halo.width})
    return None


def marker_of(look: Style) -> Json:
    return {
        "symbol": _SYMBOLS[look["marker"]],
        "size": round(1.2 * _PIXELS_PER_POINT * look["ms"]),
        "color": look["mfc"],
        "line": {"color": look["mec"], "width": _PIXELS_PER_POINT * look["mew"]},
    }


def key_entry(label: str, look: Style) -> Json:
    if "marker" in look:
        return {"label": label, "marker": marker_of(look)}
    return {"label": label, "line": line_of(look), "halo": halo_of(look)}


def area_entry(label: str, colour: str) -> Json:
    return {"label": label, "area": colour}
