"""Several maps in one picture: as panels, or along a range of one key."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from debtrec.analysis.first_hit import FirstHit
from debtrec.analysis.phase import (
    PhaseDiagram,
    Plane,
    geometry_of,
    has_horizon,
    on_one_footing,
    possible_outcomes,
)
from debtrec.analysis.result import Result, situation_of
from debtrec.analysis.risk import RISK_LEVELS, RiskMap, share_above
from debtrec.analysis.slices import Slice
from debtrec.errors import InputError
from debtrec.model.arrays import even_indices
from debtrec.model.outcome import ENDINGS, NEVER_ENDS, SUCCESSES, Outcome, has_outcome
from debtrec.plots import boundaries, style
from debtrec.plots.animation import animate
from debtrec.plots.files import PrintFigure, render
from debtrec.plots.look import MOST_PANELS, Look
from debtrec.plots.maps import Overlay, draw_map
from debtrec.plots.phase import COLOURINGS
from debtrec.plots.picture import Picture, lay_out
from debtrec.plots.risk import DefaultChances
from debtrec.plots.slices import SliceCurve
from debtrec.plots.style import INK, PURPLES, LegendEntry, Style, draw_line
from debtrec.plots.trajectories import SteadyCurves
from debtrec.report import picture_text
from debtrec.report.map_text import wording_of_all
from debtrec.report.measures import axis_measure
from debtrec.report.words import capital, listed
from debtrec.scenario.units import Unit

PlaneType = TypeVar("PlaneType", bound=Plane)

_PICTURES: dict[type, Any] = {RiskMap: DefaultChances, Slice: SliceCurve, FirstHit: SteadyCurves}
_VALUES_SHOWN = 5  # of a range, on one plane
_SMALLEST_NAMED_REGION = 0.04  # of the map
_OWN_AXIS_GAP = 0.72
_DOTTED: Style = {"linestyle": (0, (1, 1.5))}


def picture_of_all(results: Sequence[Result], view: str) -> Picture[Any]:
    """Return the picture that gives each result its own panels, on shared scales."""
    kinds = {type(result) for result in results}
    if not 1 <= len(results) <= MOST_PANELS:
        raise InputError(f"A figure holds 1 to {MOST_PANELS} results, not {len(results)}.")
    if len(kinds) > 1:
        names = listed(sorted(kind.__name__ for kind in kinds))
        raise InputError(f"The results of one figure must be of one kind, not {names}.")
    if (kind := kinds.pop()) not in (PhaseDiagram, *_PICTURES):
        raise InputError(
            f"A list may hold results of phase, risk, slice or first_hit, not a {kind.__name__}. "
            "Draw each on your own axes, with ax."
        )
    of_one_kind: Any = list(results)
    if kind is PhaseDiagram:
        return COLOURINGS[view](on_one_footing(of_one_kind))
    picture: Picture[Any] = _PICTURES[kind](of_one_kind)
    return picture


def in_panels(picture: Picture[Any], look: Look, legend: bool = True) -> PrintFigure:
    """Return a figure with a lettered panel for each result, titled by what sets it apart."""
    results = picture.results
    columns = 1 if picture.panels > 1 else 2 if len(results) in (2, 4) else min(len(results), 3)
    if columns == 3:
        picture.aspect = max(picture.aspect, 1.25 if len(results) == 3 else 1)
    if len(set(map(_vertical_axis, results))) > 1:
        picture.gap = _OWN_AXIS_GAP
    # A caption that is only a title does not say how the values differ.
    picture.has_own_notes = len({result.scenario.title for result in results}) == len(results)
    captions = picture_text.captions([result.scenario for result in results])
    return lay_out(picture, captions=captions, columns=columns, legend=legend, look=look)


def _vertical_axis(result: Result) -> object:
    if isinstance(result, Plane):
        return axis_measure(result.y_name, result.scenario), *result.y[[0, -1]]
    return situation_of(result).is_household


def render_line_up(
    maps: Sequence[Any],
    view: str,
    along: str | None,
    kinds: Sequence[str],
    dpi: int,
    look: Look,
    recipe: str,
) -> dict[str, bytes]:
    """Return each kind of file, for phase diagrams on one footing or for risk maps.

    A GIF has a frame for each. The others have a panel for each, unless they are `along` a range.
    """
    is_phase, files = isinstance(maps[0], PhaseDiagram), {}
    picture_class: Any = COLOURINGS[view] if is_phase else DefaultChances
    if stills := [kind for kind in kinds if kind != "gif"]:
        if along:
            figure = lay_out(
                (PhasesAlongRange if is_phase else RisksAlongRange)(maps, along), look=look
            )
        else:
            figure = in_panels(picture_class(maps), look)
        files = render(figure, stills, dpi, figure.scenarios, recipe)
    if "gif" in kinds:
        files["gif"] = animate(picture_class(maps), look, dpi, recipe)
    return files


class AlongRange(Picture[PlaneType]):
    """The lines of a few values on one plane, beside shares of the map against the key."""

    panels, aspect, overlaid, room_above = 2, 1.0, True, 0.2
    titles: tuple[str, str]

    def __init__(self, results: Sequence[PlaneType], key: str) -> None:
        super().__init__(results)
        self.key = key
        self.values = [getattr(result.scenario, key) for result in results]

    def add_lines(self, overlay: Overlay, result: PlaneType, line_style: Style) -> None:
        raise NotImplementedError

    def finish_plane(self, overlay: Overlay) -> None:
        """Add whatever all the values have in common."""

    def draw_shares(self, ax: Axes) -> list[LegendEntry]:
        raise NotImplementedError

    def draw(self, axes: Sequence[Axes], result: PlaneType) -> list[LegendEntry]:
        if result is not self.results[0]:
            return []
        left, right = axes
        overlay, legend = draw_map(left, result), []
        shown = even_indices(len(self.results), _VALUES_SHOWN)
        names = picture_text.captions([each.scenario for each in self.results])
        for rank, index in enumerate(shown):
            colour = to_hex(colormaps["viridis"](0.85 * rank / max(len(shown) - 1, 1)))
            # Later lines are thinner, so that all show where they coincide.
            line_style: Style = {"color": colour, "linewidth": 2.3 - 0.35 * rank}
            self.add_lines(overlay, self.results[index], line_style)
            legend.append(LegendEntry(names[index], line_style))
            foot: Style = style.marker("^", 6, colour, colour) | {"clip_on": False}
            right.plot(self.values[index], 0, transform=right.get_xaxis_transform(), **foot)
        self.finish_plane(overlay)
        legend += [entry for entry in overlay.legend if entry.label] + self.draw_shares(right)
        right.set_xlim(self.values[0], self.values[-1])
        top = min(max(right.dataLim.y1 * 1.08, 0.01), 1.02)
        right.set_ylim(-0.02 * top, top)
        style.parameter_axis(right.xaxis, self.key, result.scenario, 5)
        style.number_axis(right.yaxis, "Share of the map", Unit.PERCENT)
        for ax, title in zip(axes, self.titles, strict=True):
            ax.set_title(title, fontsize=style.TEXT_SIZE)
        return legend


class PhasesAlongRange(AlongRange[PhaseDiagram]):
    header = staticmethod(picture_text.time_map_header)
    titles = "Phase boundaries", "Area of each phase"

    @cached_property
    def _has_endings(self) -> bool:
        """Whether any line parts more than strong from weak success, which is then only dotted."""
        return any(geometry_of(diagram).between_endings for diagram in self.results)

    def add_lines(self, overlay: Overlay, result: PhaseDiagram, line_style: Style) -> None:
        geometry, dots = geometry_of(result), _DOTTED if self._has_endings else {}
        overlay.add_lines(geometry.between_endings, line_style, "", are_walls=True)
        overlay.add_lines(geometry.as_fast_as_twin, line_style | dots | {"zorder": 1.9}, "")

    def finish_plane(self, overlay: Overlay) -> None:
        wording = wording_of_all(self.results)
        endless = "Still owing" if has_horizon(self.results[0]) else "Permanent"
        names = capital(wording.repaid), wording.security.label, endless
        regions: dict[Sequence[Outcome], str] = dict(
            zip((*ENDINGS, NEVER_ENDS), names, strict=True)
        )
        if any(geometry_of(diagram).as_fast_as_twin for diagram in self.results):
            if self._has_endings:
                sample = _DOTTED | {"color": INK, "linewidth": 1.5}
                overlay.legend.append(LegendEntry(picture_text.as_fast(wording), sample))
            else:
                regions = {(one,): picture_text.success_region(one, wording) for one in SUCCESSES}
        for outcomes, name in regions.items():
            always = np.all([has_outcome(each.codes, *outcomes) for each in self.results], axis=0)
            if always.mean() > _SMALLEST_NAMED_REGION:
                overlay.label_region(always, name)

    def draw_shares(self, ax: Axes) -> list[LegendEntry]:
        wording, legend = wording_of_all(self.results), []
        all_areas = [diagram.areas for diagram in self.results]
        for outcome, shape in zip(possible_outcomes(self.results[0]), "osvD", strict=True):
            if any(shares := [areas[outcome] for areas in all_areas]):
                curve = {"color": style.OUTCOME_COLOURS[outcome], "marker": shape, "ms": 2.8}
                name = picture_text.outcome_name(outcome, wording)
                legend.append(draw_line(ax, name, curve | {"linewidth": 1.2}, self.values, shares))
        return legend


class RisksAlongRange(AlongRange[RiskMap]):
    header = staticmethod(picture_text.default_chance_header)

    def __init__(self, results: Sequence[RiskMap], key: str) -> None:
        super().__init__(results, key)
        # The highest level that some of the maps reach.
        reached = [level for level in RISK_LEVELS if any(share_above(r, level)[0] for r in results)]
        self.level = max(reached, default=RISK_LEVELS[0])
        lines = "Where the chance is" if reached else "Nowhere is the chance"
        self.titles = f"{lines} {self.level:.0%}", "Area at risk"

    def add_lines(self, overlay: Overlay, result: RiskMap, line_style: Style) -> None:
        default = result.probability[Outcome.DEFAULT]
        lines = boundaries.level_lines(result.x, result.y, default, self.level)
        overlay.add_lines(lines, line_style, "", are_walls=True)

    def finish_plane(self, overlay: Overlay) -> None:
        above = np.array([each.probability[Outcome.DEFAULT] > self.level for each in self.results])
        for name, always in (("Over", above.all(axis=0)), ("Under", ~above.any(axis=0))):
            if always.mean() > _SMALLEST_NAMED_REGION:
                overlay.label_region(np.asarray(always), f"{name} {self.level:.0%}")

    def draw_shares(self, ax: Axes) -> list[LegendEntry]:
        wording, legend = wording_of_all(self.results), []
        for level, colour in zip(RISK_LEVELS, (PURPLES[3], PURPLES[1]), strict=True):
            shares = np.transpose([share_above(result, level) for result in self.results])
            names = f"Chance over {level:.0%}", f"Chance over {level:.0%}, {wording.twin}"
            for name, values, dashes in zip(names, shares, ("-", "--"), strict=True):
                curve: Style = {"color": colour, "linewidth": 1.4, "linestyle": dashes}
                legend.append(draw_line(ax, name, curve, self.values, values))
        return legend
