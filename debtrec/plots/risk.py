"""Risk maps: the chance of default, what recycling adds to it, and the chance of gaining."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from debtrec.analysis.phase import PhaseDiagram, geometry_of, on_one_footing, up_to_horizon
from debtrec.analysis.risk import RiskMap, RuleEffect, share_unlike_steady, steady_diagram
from debtrec.model.arrays import Floats
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.model.outcome import NEVER_ENDS, SUCCESSES, Outcome, has_outcome
from debtrec.plots import style
from debtrec.plots.maps import (
    SHARE_TICKS,
    ZERO_COLOUR,
    Layer,
    MapPanel,
    Overlay,
    colour_scale,
    draw_map,
    draw_panel,
    palette,
)
from debtrec.plots.picture import Picture
from debtrec.plots.style import ORANGES, PURPLES, LegendEntry, area, haloed
from debtrec.report import picture_text
from debtrec.report.map_text import is_special
from debtrec.report.wording import Wording
from debtrec.report.words import capital, listed

OUTLINE_POINTS = 201  # along a side of the phase diagram that gives the steady lines
_SAFER_COLOURS = "#00574b", "#5ab8a8"
_LEVELS = (0.5, 0.05, 0.95)  # of contours, in the order in which their labels get room
_BORDER = haloed(style.INK, 0.8, "#ffffffbb")
_FORMER_BORDER = haloed(style.INK, 0.8, "#ffffff66", linestyle=(0, (1.2, 1.6)))
_FAINT_CHANGE = 0.01  # in a chance; a label may cover it
_STEADY_PHASES = {"Owing": NEVER_ENDS, "Repaid": SUCCESSES, "Default": (Outcome.DEFAULT,)}
_PATH_ENDINGS = {
    **dict.fromkeys(SUCCESSES, ("Repaid", ORANGES[2])),
    Outcome.DEFAULT: ("Default", PURPLES[1]),
    Outcome.UNRESOLVED: ("Still owing", "#f0f0f0"),
}
_CONTOURS = f"Chance of {listed([f'{level:.0%}' for level in sorted(_LEVELS)])}"
_ASPECTS = {1: 0.62, 2: 1.05, 3: 1.25}  # by the number of panels


class RiskMaps(Picture[RiskMap]):
    panels, aspect = 3, 1.25
    gap, room_above, room_below = 0.26, 0.2, 0.42
    header = staticmethod(picture_text.risk_header)

    def __init__(self, results: Sequence[RiskMap]) -> None:
        super().__init__(results)
        self._panels_of = risk_panels

    def leave_out_empty_panels(self) -> None:
        (result,) = self.results
        self._panels_of, self.panels = telling_panels, len(telling_panels(result))
        self.aspect = _ASPECTS[self.panels]

    def draw(self, axes: Sequence[Axes], result: RiskMap) -> list[LegendEntry]:
        steady, legend = steady_diagram(result, OUTLINE_POINTS), []
        for ax, panel in zip(axes, self._panels_of(result), strict=False):
            overlay = draw_panel(ax, result, panel)
            annotate(overlay, panel, steady)
            legend += overlay.legend
        return legend


class DefaultChances(Picture[RiskMap]):
    """The chance of default alone, which is what several risk maps are lined up by."""

    gap, has_colour_bars, has_own_notes = 0.3, True, False
    header = staticmethod(picture_text.default_chance_header)

    def __init__(self, results: Sequence[RiskMap]) -> None:
        super().__init__(results)
        self.aspect = _ASPECTS[3] if len(results) == 3 else 0.9
        diagrams = on_one_footing([steady_diagram(result, OUTLINE_POINTS) for result in results])
        self._steady = dict(zip(results, diagrams, strict=True))

    def draw(self, axes: Sequence[Axes], result: RiskMap) -> list[LegendEntry]:
        panel, lines = risk_panels(result)[0], geometry_of(self._steady[result]).between_endings
        overlay = draw_map(axes[0], result, panel.layer)
        overlay.add_lines(lines, _BORDER, "Steady markets: phase boundary", are_walls=True)
        self.mark_scenario(overlay)
        _mark_chances(overlay, panel)
        return overlay.legend

    def mark_scenario(self, overlay: Overlay) -> None:
        overlay.mark_scenario()

    def draw_colour_bars(self, ax: Axes, height: float) -> None:
        _draw_upright_bar(ax, risk_panels(min(self.results, key=is_special))[0])


class MixedEndings(Picture[RiskMap]):
    """A phase diagram's colours, mixed in each cell by the chances of the endings."""

    aspect, gap, narrowest, has_own_notes = 0.8, 0.3, 1.1, False

    def header(self, result: RiskMap) -> picture_text.Header:
        heading, notes = picture_text.default_chance_header(result)
        return picture_text.Header(heading, [*notes, "colours mix by the chance of each ending"])

    def draw(self, axes: Sequence[Axes], result: RiskMap) -> list[LegendEntry]:
        chances = np.stack([result.probability[outcome] for outcome in _PATH_ENDINGS], axis=-1)
        pixels = chances @ palette([colour for _, colour in _PATH_ENDINGS.values()])
        overlay = draw_map(axes[0], result, Layer(np.rint(pixels).astype(np.uint8)))
        lines = geometry_of(up_to_horizon(steady_diagram(result, OUTLINE_POINTS))).between_endings
        label = f"The average's phases, after {Wording(result).horizon}"
        overlay.add_lines(lines, _BORDER, label, are_walls=True)
        inside_default = np.array([np.quantile(result.x, 0.36), np.quantile(result.y, 0.17)])
        overlay.tag(f"{share_unlike_steady(result):.0%} of paths\nend otherwise", inside_default)
        endings = [LegendEntry(name, area(colour)) for name, colour in _PATH_ENDINGS.values()]
        return [*endings, *overlay.legend]


class RuleEffects(Picture[RuleEffect]):
    """Where each rule lowers the chance of default and where it raises it, on one scale."""

    aspect, gap, has_colour_bars = 1.05, 0.3, True
    header = staticmethod(picture_text.default_chance_header)

    def draw(self, axes: Sequence[Axes], result: RuleEffect) -> list[LegendEntry]:
        panel = self._panel(result)
        overlay = draw_map(axes[0], result, panel.layer)
        free, ruled = on_one_footing(
            [steady_diagram(one, OUTLINE_POINTS) for one in (result.without_rules, result)]
        )
        for diagram, line, name in (
            (free, _FORMER_BORDER, "no rule"),
            (ruled, _BORDER, "the rule"),
        ):
            label = f"Phases in steady markets, with {name}"
            overlay.add_lines(geometry_of(diagram).between_endings, line, label, are_walls=True)
        step = (OUTLINE_POINTS - 1) // (len(result.x) - 1)
        is_blank = np.abs(result.added_default) < _FAINT_CHANGE
        for name, outcomes in _STEADY_PHASES.items():
            overlay.label_region(
                is_blank & has_outcome(ruled.codes[::step, ::step], *outcomes), name
            )
        return overlay.legend

    def draw_colour_bars(self, ax: Axes, height: float) -> None:
        _draw_upright_bar(ax, self._panel(self.results[0]))

    def _panel(self, result: RuleEffect) -> MapPanel:
        largest = max(np.abs(each.added_default).max() for each in self.results)
        title = "Change in the chance of default, in points"
        return _change_panel(title, result.added_default, largest, unit="")


def _draw_upright_bar(ax: Axes, panel: MapPanel) -> None:
    bar = ax.figure.colorbar(panel.scale, ax)
    bar.set_ticks(list(panel.tick_labels), labels=list(panel.tick_labels.values()))
    style.style_frame(ax)
    style.label_axis(ax.yaxis, panel.title)


def _change_panel(title: str, added: Floats, largest: float, unit: str = " pts") -> MapPanel:
    """Return a map of changes in a chance, on a round scale that reaches the `largest`."""
    limit = next(limit for limit in (0.1, 0.2, 0.5, 1.0) if largest <= limit)
    points = style.tick_text(100 * limit)
    ticks = {-limit: f"−{points}{unit}", 0: f"0{unit}", limit: f"+{points}{unit}"}
    diverging = colour_scale(-limit, limit, *_SAFER_COLOURS, ZERO_COLOUR, PURPLES[3], PURPLES[1])
    return MapPanel(title, added, diverging, ticks, {})


def risk_panels(result: RiskMap) -> list[MapPanel]:
    wording, default = Wording(result), result.probability[Outcome.DEFAULT]
    sooner = result.probability[Outcome.STRONG_SUCCESS]
    added = default - result.default_without_recycling
    purple = colour_scale(0, 1, ZERO_COLOUR, *reversed(PURPLES[1:]))
    orange = colour_scale(0, 1, ZERO_COLOUR, *reversed(ORANGES[1:]))
    contours = {level: f"{level:.0%}" for level in _LEVELS}
    # The average's lines, where there are such, already divide the last map.
    last_contours = {} if wording.situation.is_exact else contours
    return [
        MapPanel(capital(wording.security.chance), default, purple, SHARE_TICKS, contours),
        _change_panel(wording.debt.added_risk, added, np.abs(added).max()),
        MapPanel(wording.debt.sooner_chance, sooner, orange, SHARE_TICKS, last_contours),
    ]


def telling_panels(result: RiskMap) -> list[MapPanel]:
    """Return the panels that have something in them, or else the first."""
    panels = risk_panels(result)
    telling = [panel for panel in panels if np.abs(panel.values).max() >= WORTH_A_MENTION]
    return telling or panels[:1]


def annotate(overlay: Overlay, panel: MapPanel, steady: PhaseDiagram) -> None:
    """Add the lines of steady markets, the scenario's place, and the panel's contours."""
    wording = Wording(overlay.plane)
    border_name = f"{wording.steady.line}: phase boundary"
    equal_time_name = f"{wording.steady.line}: as fast as {wording.twin}"
    geometry, twin_line = geometry_of(steady), style.TWIN_LINE | {"linewidth": 1, "zorder": 1.9}
    overlay.add_lines(geometry.between_endings, _BORDER, border_name, are_walls=True)
    overlay.add_lines(geometry.as_fast_as_twin, twin_line, equal_time_name)
    overlay.mark_scenario()
    _mark_chances(overlay, panel)


def _mark_chances(overlay: Overlay, panel: MapPanel) -> None:
    overlay.add_contours(panel, _CONTOURS)
    if not panel.values.any():
        near_top = np.array([overlay.plane.x.mean(), np.quantile(overlay.plane.y, 0.9)])
        overlay.tag("None, anywhere", near_top)
