"""Risk maps: the chance of default, what recycling adds to it, and the chance of gaining."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from debtrec.analysis.phase import phase
from debtrec.analysis.risk import RiskMap
from debtrec.model.arrays import Floats
from debtrec.model.outcome import NEVER_ENDS, Outcome, has_outcome
from debtrec.plots import boundaries, style, text
from debtrec.plots.picture import Picture
from debtrec.plots.plane import Map
from debtrec.plots.style import ORANGES, PURPLES, haloed, tick_text
from debtrec.report.maps import voice_of
from debtrec.report.words import counted

_NONE = "#f7f7f7"
_LEVELS = (0.5, 0.05, 0.95)
_OUTLINE_POINTS = 401


class RiskMaps(Picture[RiskMap]):
    panels, aspect = 3, 1.25
    gap, above, below = 0.26, 0.2, 0.42

    def heading(self) -> str:
        return "the chances behind the average"

    def notes(self, result: RiskMap) -> list[str]:
        scenario = result.scenario
        return [
            *text.parameter_notes(scenario, (result.x_name, result.y_name)),
            f"{counted(scenario.risk_paths, 'path')} a cell, followed for "
            + counted(scenario.horizon_years, "year"),
        ]

    def draw(self, axes: Sequence[Axes], result: RiskMap) -> list[Artist]:
        default = result.probability[Outcome.DEFAULT]
        added = default - result.default_without_recycling
        reach = next(limit for limit in (0.1, 0.2, 0.5, 1.0) if np.abs(added).max() <= limit)
        voice = voice_of(result)
        steady = "Average" if result.is_linear else "Steady markets"
        panels = (
            ("Chance of default", default, (_NONE, *PURPLES[:0:-1]), Normalize(0, 1)),
            (
                "Change from just repaying" if voice.holds_shares else "Change due to recycling",
                added,
                ("#00574b", "#5ab8a8", _NONE, PURPLES[3], PURPLES[1]),
                Normalize(-reach, reach),
            ),
            (
                "Chance to be debt-free sooner"
                if voice.holds_shares
                else "Chance of repaying sooner",
                result.probability[Outcome.STRONG_SUCCESS],
                (_NONE, *ORANGES[:0:-1]),
                Normalize(0, 1),
            ),
        )
        edges, level = _average_boundaries(result)
        keys = []
        for ax, (title, values, colours, norm) in zip(axes, panels, strict=False):
            scale = ScalarMappable(norm, LinearSegmentedColormap.from_list("", list(colours)))
            own = Map(ax, result, scale.to_rgba(values, bytes=True))
            own.lines(edges, haloed(style.INK, 0.8, "#ffffffbb"), f"{steady}: phase boundary")
            own.lines(level, style.PLAIN | {"linewidth": 1}, f"{steady}: as fast as {voice.twin}")
            own.own_point()
            if values is default:
                _draw_contours(own, default)
            elif values is not added and not result.is_linear:
                _draw_contours(own, values)
            if not values.any():
                style.tag(ax, "None, anywhere", (0.5, 0.9), xycoords="axes fraction")
            ax.set_title(title, fontsize=style.TEXT, pad=4)
            ax.xaxis.label.set_fontsize(style.SMALL)
            _draw_bar(ax, scale, signed=values is added)
            keys += own.keys
        return keys


def _average_boundaries(result: RiskMap) -> tuple[boundaries.Lines, boundaries.Lines]:
    average = phase(result.scenario.replace(points=_OUTLINE_POINTS))
    default, permanent = (
        has_outcome(average.codes, *own) for own in ([Outcome.DEFAULT], NEVER_ENDS)
    )
    edges = [
        *boundaries.outline(average, default, ~default),
        *boundaries.outline(average, permanent, ~permanent & ~default),
    ]
    return edges, boundaries.equal_time_lines(average)


def _draw_contours(own: Map, chances: Floats) -> None:
    plane = own.plane
    labelled = []
    for level in _LEVELS:
        lines = boundaries.level_lines(plane.x, plane.y, chances, level)
        # Tiny loops are sampling noise.
        lines = [line for line in lines if boundaries.length(plane, line) > 0.08]
        own.lines(lines, haloed(style.LIME, 0.8), "Chance of 5%, 50% and 95%")
        if lines:
            labelled.append((max(lines, key=len), f"{level:.0%}"))
    for line, words in labelled:
        own.label_line(line, words, style.LIME)


def _draw_bar(ax: Axes, scale: ScalarMappable, signed: bool) -> None:
    corner: Any = ax.transAxes
    inches_above = ax.figure.dpi_scale_trans + ScaledTranslation(0, 0, corner)
    frame = blended_transform_factory(ax.transAxes, inches_above)
    space = ax.inset_axes((0.08, -0.54, 0.84, 0.09), transform=frame)
    ticks = np.linspace(scale.norm.vmin or 0, scale.norm.vmax or 1, 3 if signed else 5)
    bar = ax.figure.colorbar(scale, cax=space, orientation="horizontal", ticks=ticks)
    if signed:
        bar.set_ticklabels([f"{'+' * int(t > 0)}{tick_text(100 * t)} pts" for t in ticks])
    else:
        bar.set_ticklabels([f"{tick:.0%}" for tick in ticks])
    style.dress(space)
