"""A phase diagram's boundaries by their kind, beside what the time does near each."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex, to_rgb
from matplotlib.ticker import FuncFormatter

from debtrec.analysis.approaches import DISTANCES, Approaches
from debtrec.analysis.boundaries import Kind
from debtrec.analysis.phase import geometry_of, possible_outcomes
from debtrec.model.arrays import Floats
from debtrec.model.outcome import Outcome
from debtrec.plots import style
from debtrec.plots.maps import Layer, draw_map
from debtrec.plots.picture import Picture
from debtrec.plots.style import BLUE, INK, MUTED, OUTCOME_COLOURS, LegendEntry, Style
from debtrec.report import picture_text
from debtrec.report.wording import Wording

_KINDS: dict[Kind, LegendEntry] = {
    "jump": LegendEntry("The time jumps", {"color": INK, "linewidth": 1.4}),
    "divergence": LegendEntry(
        "The time diverges", {"color": BLUE, "linewidth": 1.8, "linestyle": (0, (3, 1.2))}
    ),
    "smooth": LegendEntry(
        "The time is smooth", {"color": INK, "linewidth": 1.2, "linestyle": (0, (1, 1.4))}
    ),
    "horizon": LegendEntry("The time reaches the horizon", {"color": MUTED, "linewidth": 0.8}),
}
_TITLES = (
    "The boundaries, by kind",
    "Nearing each numbered point",
    "Nearing the limit at a jump",
    "Nearing the change of kind, along s = 0",
)
_TRIPLE_POINT, _CHANGE_OF_KIND = style.marker("o", 4.5), style.marker("D", 4.5, BLUE, "white")
_GUIDE: Style = {"color": MUTED, "linewidth": 0.7}
_WHITENED = 0.35  # the map's colours, so that its lines stand out
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Transitions(Picture[Approaches]):
    panels, panels_across, aspect, room_above = 4, 2, 0.85, 0.2

    @staticmethod
    def header(result: Approaches) -> picture_text.Header:
        return picture_text.strength_map_header(result.diagram)

    def draw(self, axes: Sequence[Axes], result: Approaches) -> list[LegendEntry]:
        plane, times, gaps, meeting = axes
        legend = _draw_kinds(plane, result)
        _draw_times(times, result)
        _draw_gaps(gaps, result)
        for approach in result.to_changes_of_kind:
            for outcome, quarters in approach.sides:
                meeting.plot(DISTANCES, quarters, **_curve(outcome, "divergence"))
        meeting.set_ylim(0)
        style.number_axis(meeting.yaxis, picture_text.HITTING_TIME)
        for ax in axes[1:]:
            ax.set(xscale="log", xlim=DISTANCES[[0, -1]])
            _in_powers_of_ten(ax.xaxis, "Distance, as a share of the axis", range(-8, 0, 2))
        for ax, title in zip(axes, _TITLES, strict=True):
            ax.set_title(title, fontsize=style.TEXT_SIZE)
        return legend


def _draw_kinds(ax: Axes, result: Approaches) -> list[LegendEntry]:
    diagram, layers, legend = result.diagram, [], []
    for outcome in possible_outcomes(diagram):
        pale = np.add(np.multiply(to_rgb(OUTCOME_COLOURS[outcome]), 1 - _WHITENED), _WHITENED)
        layers.append(Layer(colour := to_hex(tuple(pale)), geometry_of(diagram).region([outcome])))
        name = picture_text.outcome_name(outcome, Wording(diagram))
        legend.append(LegendEntry(name, style.area(colour)))
    overlay = draw_map(ax, diagram, *layers)
    lines = [(one.kind, np.stack([one.x, one.y], axis=-1)) for one in diagram.boundaries]
    for kind, (name, line_style) in _KINDS.items():
        lines_of_kind = [line for its_kind, line in lines if its_kind == kind]
        overlay.add_lines(lines_of_kind, line_style, name, are_walls=True)
    for junction in diagram.junctions:
        is_triple = len(junction.outcomes) > 2
        mark = _TRIPLE_POINT if is_triple else _CHANGE_OF_KIND
        name = "Three phases meet" if is_triple else "The kind changes"
        overlay.add_marker(np.array([junction.x, junction.y]), mark, name)
    for number, (_, approach, _) in enumerate(result.to_boundaries, 1):
        overlay.label_line(np.array([approach.place] * 2), f" {number} ", "white")
    return legend + overlay.legend


def _curve(outcome: Outcome, kind: Kind) -> Style:
    return style.haloed(OUTCOME_COLOURS[outcome], 1.5, "#00000050") | {
        "linestyle": _KINDS[kind].style.get("linestyle", "-")
    }


def _draw_times(ax: Axes, result: Approaches) -> None:
    shortest, longest = 3, 3e4
    for number, (boundary, approach, _) in enumerate(result.to_boundaries, 1):
        for side, (outcome, quarters) in enumerate(approach.sides):
            ax.plot(DISTANCES, quarters, **_curve(outcome, boundary.kind))
            # Each number stands in a column of its own, or where its curve comes in.
            first = max(14 * number - 7 * side, int(np.argmax(quarters < longest / 3)))
            if not (side and boundary.kind == "smooth"):  # whose two sides are one line there
                _number(ax, number, quarters, first)
        if boundary.kind == "divergence":
            _guide(ax, quarters / 4, slice(-52, -28), "slope −1", is_above=False)
    ax.set(yscale="log", ylim=(shortest, longest))
    _in_powers_of_ten(ax.yaxis, picture_text.HITTING_TIME, range(1, 5))


def _draw_gaps(ax: Axes, result: Approaches) -> None:
    """Draw how far the time is from its limit at each jump, where powers are straight lines."""
    nearest = []
    for number, (boundary, approach, limits) in enumerate(result.to_boundaries, 1):
        for outcome, quarters in approach.sides if boundary.kind == "jump" else ():
            gaps = abs(quarters - limits[outcome])
            ax.plot(DISTANCES, gaps, **_curve(outcome, "jump"))
            _number(ax, number, gaps, 8 * number)
            nearest.append(gaps[0])
    ratios = DISTANCES / DISTANCES[0]
    _guide(ax, 4 * max(nearest) * ratios**0.5, slice(12, 60), "slope ½")
    _guide(ax, min(nearest) / 6 * ratios, slice(45, 90), "slope 1", is_above=False)
    ax.set(yscale="log")
    _in_powers_of_ten(ax.yaxis, "|t* − its limit|, quarters", range(-4, 3, 2))


def _number(ax: Axes, number: int, values: Floats, index: int) -> None:
    style.draw_tag(ax, str(number), (DISTANCES[index], values[index]))


def _guide(ax: Axes, values: Floats, part: slice, text: str, is_above: bool = True) -> None:
    """Draw part of a power law, and name it on the side that is away from the curves."""
    distances, values = DISTANCES[part], values[part]
    ax.plot(distances, values, **_GUIDE)
    middle, rises = len(values) // 2, values[-1] > values[0]
    rightward, up = (1 if rises != is_above else -1), (1 if is_above else -1)
    placing: Style = {"xytext": (2 * rightward, 2 * up), "va": "bottom" if is_above else "top"}
    placing["ha"] = "left" if rightward > 0 else "right"
    style.draw_tag(ax, text, (distances[middle], values[middle]), "none", **placing)


def _in_powers_of_ten(axis: Axis, label: str, powers: range) -> None:
    def text(value: float, _: object) -> str:
        return "10" + str(round(np.log10(value))).translate(_SUPERSCRIPTS)

    style.number_axis(axis, label)
    axis.set_ticks([10.0**power for power in powers])
    axis.set_major_formatter(FuncFormatter(text))
