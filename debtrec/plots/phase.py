"""Phase diagrams: coloured by time, or by strong against weak success."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from debtrec.analysis.boundaries import CENTURY, Contour
from debtrec.analysis.phase import PhaseDiagram, geometry_of, has_horizon
from debtrec.analysis.result import situation_of
from debtrec.model.arrays import Floats
from debtrec.model.outcome import NEVER_ENDS, STEADY_OUTCOMES, SUCCESSES, Outcome, has_outcome
from debtrec.plots import boundaries, style
from debtrec.plots.maps import Layer, Overlay, Pixels, draw_map, packed, palette
from debtrec.plots.picture import TALL_BARS, Picture
from debtrec.plots.style import BEIGE, INK, LIME, OUTCOME_COLOURS, LegendEntry, Style, area
from debtrec.report import picture_text
from debtrec.report.map_text import wording_of_all
from debtrec.report.wording import Wording
from debtrec.report.words import capital

# In quarters.
_TICKS = np.array([1, 2, 4, 8, 12, 20, 40, 60, 100, 200, CENTURY])
# Times that stop at a horizon can span a narrow range, which those would leave in one shade.
_FINE_TICKS = 4 * np.array([1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 25, 30, 40, 50, 70, 100])
_SHADES = 96
_TICK_SPACING = 0.125  # inches, at the least, along a colour bar
_SMALLEST_NAMED_REGION = 0.08  # of the map
_SHORTEST_CONTOUR = 0.02  # of the map's side; the boundary's own line hides any shorter one
_MOST_LABELS = 16  # of contours, which a key that moves in steps can break into hundreds
BOUNDARY_LINE: Style = {"color": INK, "linewidth": 0.6, "zorder": 2.2}


class TimeScale:
    """The shades of some outcomes' times. Darker is faster, on a logarithmic scale."""

    def __init__(
        self,
        label: str,
        outcomes: Sequence[Outcome],
        colours: Sequence[str],
        diagrams: Sequence[PhaseDiagram],
    ) -> None:
        self.label, self.outcomes = label, outcomes
        ramp = LinearSegmentedColormap.from_list("", list(colours), _SHADES)
        self.shades: Pixels = ramp(np.arange(_SHADES), bytes=True)
        times = np.concatenate(
            [diagram.quarters[has_outcome(diagram.codes, *outcomes)] for diagram in diagrams]
        )
        # A thin tail of slow cells must not flatten the shading of all the rest.
        fast, slow = times.min(), np.quantile(times[::7], 0.99)
        is_narrow = fast >= _FINE_TICKS[0] and slow < 4 * fast
        ticks = _FINE_TICKS if has_horizon(diagrams[0]) and is_narrow else _TICKS
        first = int(np.clip(np.searchsorted(ticks, fast, "right") - 1, 0, len(ticks) - 3))
        self.ticks = ticks[first : max(int(np.searchsorted(ticks, slow)), first + 2) + 1]
        self.clips_fast, self.clips_slow = fast < self.ticks[0], times.max() > self.ticks[-1]

    def pixels(self, diagram: PhaseDiagram) -> Pixels:
        """Shade the outcomes' cells, and those beside them, into which their curves may reach."""
        inside = has_outcome(diagram.codes, *self.outcomes)
        low, high = np.log(self.ticks[[0, -1]])
        logs = np.log(diagram.quarters[inside].clip(*self.ticks[[0, -1]]), dtype=np.float32)
        depths = np.full(inside.shape, _SHADES - 1, np.uint8)
        depths[inside] = (logs - low) / (high - low) * (_SHADES - 1)
        spread = np.pad(depths, 1, "edge")
        spread = np.minimum(np.minimum(spread[:-2], spread[2:]), spread[1:-1])
        spread = np.minimum(np.minimum(spread[:, :-2], spread[:, 2:]), spread[:, 1:-1])
        return packed(self.shades).take(np.where(inside, depths, spread))[..., None].view(np.uint8)

    def tick_labels(self, length: float, with_quarters: bool) -> dict[float, str]:
        """Return the labels that fit a bar of so many inches, by the logarithm of their time."""
        logs = np.log(self.ticks)
        labels = [f"{style.tick_text(quarters / 4)} y" for quarters in self.ticks]
        if with_quarters:
            labels = list(map("{} ({})".format, self.ticks, labels))
        if self.clips_fast:
            labels[0] = f"≤ {labels[0]}"
        # Successes that take over a century have another colour.
        if self.clips_slow and (self.outcomes != SUCCESSES or self.ticks[-1] < CENTURY):
            labels[-1] = f"≥ {labels[-1]}"
        return {logs[index]: labels[index] for index in _spaced(logs / np.ptp(logs) * length)}

    def draw_bar(self, ax: Axes, length: float, with_quarters: bool) -> None:
        labels = self.tick_labels(length, with_quarters)
        extent = 0, 1, min(labels), max(labels)
        ax.imshow(self.shades[:, None], extent=extent, origin="lower", aspect="auto")
        ax.set_xticks([])
        ax.set_yticks(list(labels), list(labels.values()))
        ax.yaxis.tick_right()
        ax.yaxis.set_label_position("right")
        style.style_frame(ax)
        after = " after" if length > TALL_BARS / 3 else ""
        units = " after: quarters (years)" if with_quarters else after
        style.label_axis(ax.yaxis, self.label + units)
        ax.yaxis.set_label_coords(6.2 if with_quarters else 4.3, 0.5)  # in widths of the bar


def _spaced(heights: Floats) -> list[int]:
    """Return the indices of the first and last rising heights, and those between that have room."""
    shown = [0]
    for index, height in enumerate(heights):
        if min(height - heights[shown[-1]], heights[-1] - height) > _TICK_SPACING:
            shown.append(index)
    return [*shown, len(heights) - 1]


class StrengthMap(Picture[PhaseDiagram]):
    """A phase diagram with one colour for each outcome."""

    aspect, gap = 0.78, 0.3
    header = staticmethod(picture_text.strength_map_header)

    def pixels(self, diagram: PhaseDiagram) -> Pixels:
        """Return each cell's colour, for a screen."""
        colours = palette([OUTCOME_COLOURS[outcome] for outcome in STEADY_OUTCOMES])
        return colours.take(diagram.codes, axis=0)

    def layers(self, diagram: PhaseDiagram) -> list[Layer]:
        return flat_layers(diagram, STEADY_OUTCOMES)

    def draw(self, axes: Sequence[Axes], result: PhaseDiagram) -> list[LegendEntry]:
        overlay = draw_map(axes[0], result, *self.layers(result))
        self.annotate(overlay, result)
        return overlay.legend

    def annotate(self, overlay: Overlay, diagram: PhaseDiagram) -> None:
        overlay.legend += outcome_entries(diagram, STEADY_OUTCOMES)
        add_boundaries(overlay, diagram)
        overlay.add_eigenvalue_lines()
        _add_equal_time_line(overlay, diagram)
        overlay.mark_scenario()
        overlay.mark_quadrants()


class TimeMap(StrengthMap):
    """A phase diagram shaded by the time to repay or to default."""

    aspect = 0.9
    header = staticmethod(picture_text.time_map_header)

    def __init__(self, results: Sequence[PhaseDiagram]) -> None:
        super().__init__(results)
        wording = wording_of_all(results)
        self.scales = [
            TimeScale(label, outcomes, colours, results)
            for label, outcomes, colours in (
                (capital(wording.repaid), SUCCESSES, style.ORANGES),
                (wording.security.label, (Outcome.DEFAULT,), style.PURPLES),
            )
            if any(has_outcome(diagram.codes, *outcomes).any() for diagram in results)
        ]
        self.has_colour_bars = bool(self.scales)

    def pixels(self, diagram: PhaseDiagram) -> Pixels:
        pixels = super().pixels(diagram)
        for scale in self.scales:
            inside = has_outcome(diagram.codes, *scale.outcomes)
            np.copyto(packed(pixels), packed(scale.pixels(diagram)), where=inside)
        is_slow = has_outcome(diagram.codes, *SUCCESSES) & (diagram.quarters > CENTURY)
        pixels[is_slow] = palette([BEIGE])
        return pixels

    def layers(self, diagram: PhaseDiagram) -> list[Layer]:
        geometry = geometry_of(diagram)
        shaded = [
            Layer(scale.pixels(diagram), region)
            for scale in self.scales
            if (region := geometry.region(scale.outcomes))
        ]
        slow = [Layer(BEIGE, geometry.slow_region)] if geometry.slow_region else []
        flat = set(STEADY_OUTCOMES).difference(*(scale.outcomes for scale in self.scales))
        return [*shaded, *slow, *flat_layers(diagram, sorted(flat))]

    def annotate(self, overlay: Overlay, diagram: PhaseDiagram) -> None:
        if geometry_of(diagram).slow_region:
            overlay.legend.append(
                LegendEntry(f"Takes over {CENTURY / 4:g} years to repay", area(BEIGE))
            )
        overlay.legend += outcome_entries(diagram, NEVER_ENDS)
        add_boundaries(overlay, diagram)
        contours = visible_contours(diagram)
        lines = [contour.points for contour in contours]
        overlay.add_lines(lines, style.haloed(LIME, 1.0), "Equal time, in years")
        # Either kind of line shows where the strategy starts to beat just repaying.
        if has_eigenvalues := situation_of(diagram).is_exact:
            overlay.add_eigenvalue_lines()
        else:
            _add_equal_time_line(overlay, diagram)
        self.mark_scenario(overlay)
        overlay.mark_quadrants()
        homes = {ending: has_outcome(diagram.codes, *ending) for _, ending, _ in contours}
        for years, ending, line in reversed(contours[:_MOST_LABELS]):  # the short have less choice
            overlay.label_line(line, f"{years:g} y", LIME, homes[ending])
        if not has_eigenvalues:
            _name_success_regions(overlay, diagram)

    def mark_scenario(self, overlay: Overlay) -> None:
        overlay.mark_scenario()

    def draw_colour_bars(self, ax: Axes, height: float) -> None:
        ax.set_axis_off()
        gap = max(0.06, 0.16 / height)  # as a share of the height
        share = (1 + gap) / len(self.scales)
        with_quarters = height > TALL_BARS and not situation_of(self.results[0]).is_household
        for index, scale in enumerate(reversed(self.scales)):
            space = ax.inset_axes((0, index * share, 1, share - gap))
            scale.draw_bar(space, height * (share - gap), with_quarters)


def flat_layers(diagram: PhaseDiagram, outcomes: Sequence[Outcome]) -> list[Layer]:
    """Return a layer of one colour for each of the outcomes that the diagram has."""
    regions = {outcome: geometry_of(diagram).region([outcome]) for outcome in outcomes}
    return [Layer(OUTCOME_COLOURS[outcome], loops) for outcome, loops in regions.items() if loops]


def outcome_entries(diagram: PhaseDiagram, outcomes: Sequence[Outcome]) -> list[LegendEntry]:
    """Return legend entries for those of the outcomes that the diagram has."""
    wording, areas = Wording(diagram), diagram.areas
    return [
        LegendEntry(picture_text.outcome_name(outcome, wording), area(OUTCOME_COLOURS[outcome]))
        for outcome in outcomes
        if areas.get(outcome)
    ]


def add_boundaries(overlay: Overlay, diagram: PhaseDiagram) -> None:
    lines = geometry_of(diagram).between_endings
    overlay.add_lines(lines, BOUNDARY_LINE, "Phase boundary", are_walls=True)


def visible_contours(diagram: PhaseDiagram) -> list[Contour]:
    """Return the lines of equal time, the longest first."""

    def length(contour: Contour) -> float:
        return boundaries.length(diagram, contour.points)

    contours = sorted(geometry_of(diagram).contours, key=length, reverse=True)
    return [contour for contour in contours if length(contour) > _SHORTEST_CONTOUR]


def _add_equal_time_line(overlay: Overlay, diagram: PhaseDiagram) -> None:
    """Draw where the twin is as fast. Without eigenvalues it is the main line, and bolder."""
    width = 1.0 if situation_of(diagram).is_exact else 1.8
    line_style = style.TWIN_LINE | {"linewidth": width, "zorder": 1.85}
    label = picture_text.as_fast(Wording(diagram))
    overlay.add_lines(geometry_of(diagram).as_fast_as_twin, line_style, label, are_walls=True)


def _name_success_regions(overlay: Overlay, diagram: PhaseDiagram) -> None:
    """Say where the strategy beats just repaying, since colour shows only the time."""
    wording = Wording(diagram)
    for outcome in SUCCESSES:
        if not wording.situation.idleness and diagram.shares[outcome] > _SMALLEST_NAMED_REGION:
            name = picture_text.success_region(outcome, wording)
            overlay.label_region(has_outcome(diagram.codes, outcome), name)


COLOURINGS = {"time": TimeMap, "strength": StrengthMap}
