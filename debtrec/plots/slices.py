"""Curves along one parameter: the hitting time, and how near each value comes to a goal."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from debtrec.analysis.slices import Slice, stretches
from debtrec.analysis.solve import Solution
from debtrec.model.outcome import NEVER_ENDS, STEADY_OUTCOMES
from debtrec.plots import style
from debtrec.plots.picture import Picture
from debtrec.plots.style import INK, LegendEntry, Style, draw_line, draw_tag, shade_span
from debtrec.plots.text import text_width
from debtrec.report import picture_text
from debtrec.report.measures import axis_measure
from debtrec.report.solve import SHOWN_DIGITS, rounded_inward
from debtrec.report.wording import Wording
from debtrec.report.words import capital, years
from debtrec.scenario.keys import PARAMETERS
from debtrec.scenario.units import Unit

_LONGEST = 4_000  # quarters shown; next to the permanent phase, times grow without bound
_TAG_ROOM = 0.6  # inches between transitions whose labels can both be centred
_MOST_LABELLED_JUMPS = 4
_JUMP = 0.2  # a step in log(time) that no line is drawn across
_ENDLESS_COLOUR, _GOAL_MET_COLOUR = "#dedede", "#fde6c8"
_TRANSITION: Style = {"color": INK, "linewidth": 0.7, "linestyle": ":"}
_LIMIT, _DIVERGES = style.marker("o", 4.5), style.marker("^", 6, INK)
_DOTS: Style = {"marker": "o", "ms": 1, "ls": "", "path_effects": []}
_ACHIEVED: Style = {"color": style.ORANGES[1], "linewidth": 1.8}
_GOAL: Style = {"color": INK, "linewidth": 0.8, "linestyle": "--"}
_SCENARIO: Style = {"color": style.BLUE, "linewidth": 1.1, "linestyle": ":"}


class SliceCurve(Picture[Slice]):
    room_above, gap = 0.17, 0.3
    header = staticmethod(picture_text.slice_header)

    def __init__(self, results: Sequence[Slice]) -> None:
        super().__init__(results)
        self.aspect = 0.55 if len(results) == 1 else 0.9
        changes = [change for result in results for change in result.transitions]
        both_times = [[result.quarters, result.quarters_without_recycling] for result in results]
        times = np.r_[np.concatenate(both_times, axis=None), *(one.quarters for one in changes)]
        times = times[np.isfinite(times) & (times > 0)]
        low, high = (times.min(), times.max()) if len(times) else (1, _LONGEST)
        headroom = 2 if any(change.kind == "divergence" for change in changes) else 1.25
        self.limits = low / 1.25, min(high, max(_LONGEST, 10 * low)) * headroom

    def draw(self, axes: Sequence[Axes], result: Slice) -> list[LegendEntry]:
        ax, values, wording = axes[0], result.values, Wording(result)
        legend = [
            *_draw_times(ax, result, wording),
            *_draw_transitions(ax, result, wording),
            *_mark_limits(ax, result, wording, self.limits[1]),
        ]
        if np.isfinite(twin_times := result.quarters_without_recycling).any():
            underneath = style.TWIN_LINE | {"zorder": 1.5}
            legend.append(draw_line(ax, capital(wording.twin), underneath, values, twin_times))
        ax.set_xlim(values[0], values[-1])
        style.parameter_axis(ax.xaxis, result.name, result.scenario)
        style.log_time_axis(ax, picture_text.HITTING_TIME, *self.limits)
        if wording.situation.is_household:
            style.count_in_years(ax.yaxis, "Years to the end")
        elif result is self.results[-1]:
            style.add_years_axis(ax, "right")
        return legend


def _draw_times(ax: Axes, result: Slice, wording: Wording) -> list[LegendEntry]:
    """Draw one line for each stretch that cannot hold a jump. Each runs on to its limits."""
    legend = []
    for outcome, values, quarters in stretches(result):
        if outcome in NEVER_ENDS:
            continue
        line_style = style.haloed(style.OUTCOME_COLOURS[outcome], 1.9, "#00000040")
        dots = _DOTS if PARAMETERS[result.name].in_whole_quarters or len(values) == 1 else {}
        # A time that diverges leaves the picture by its top.
        ax.plot(values, quarters.clip(max=1e9), **line_style | dots)
        legend.append(LegendEntry(picture_text.outcome_name(outcome, wording), line_style))
    return legend


def _mark_limits(ax: Axes, result: Slice, wording: Wording, top: float) -> list[LegendEntry]:
    """Put a labelled dot on each side of a jump, and an arrowhead at the top of a divergence."""
    legend = []
    for change in result.transitions:
        if change.kind == "divergence":
            legend.append(
                draw_line(ax, "Time grows without limit", _DIVERGES, change.at, top / 1.12)
            )
        sides = zip((-1, 1), (change.before, change.after), change.quarters, strict=True)
        for side, outcome, limit in sides:
            if change.kind in ("jump", "divergence") and 0 < limit < top:
                ax.plot(change.at, limit, **style.marker("o", 4.5, style.OUTCOME_COLOURS[outcome]))
                legend.append(LegendEntry("Limit at a jump", _LIMIT))
                if len(result.transitions) <= _MOST_LABELLED_JUMPS:
                    text = years(limit) if wording.situation.is_household else f"{limit:,.0f}"
                    at = change.at, limit
                    # Across the transition, where its own curve is not.
                    draw_tag(ax, text, at, xytext=(-6 * side, 0), ha={1: "right", -1: "left"}[side])
    return legend


def _draw_transitions(ax: Axes, result: Slice, wording: Wording) -> list[LegendEntry]:
    """Shade the stretches that never end, and mark and label each change of outcome."""
    changes, legend = [change.at for change in result.transitions], []
    edges = [result.values[0], *changes, result.values[-1]]
    outcomes = [STEADY_OUTCOMES[result.codes[0]], *(change.after for change in result.transitions)]
    for (start, stop), outcome in zip(pairwise(edges), outcomes, strict=True):
        if outcome in NEVER_ENDS:
            name = picture_text.outcome_name(outcome, wording)
            legend.append(shade_span(ax, name, _ENDLESS_COLOUR, start, stop))
    labels = [picture_text.axis_value(result.name, at, result.scenario, 3) for at in changes]
    room = max([_TAG_ROOM, *(text_width(label, style.TAG_SIZE) for label in labels)])
    too_near = room * np.ptp(result.values) / style.size_in_inches(ax)[0]
    # The frame is a neighbour too, though a label may come nearer to it.
    places = [edges[0] - too_near / 2, *changes, edges[-1] + too_near / 2]
    crowded = (np.diff(places) < too_near).tolist()
    for at, label, (on_left, on_right) in zip(changes, labels, pairwise(crowded), strict=True):
        ax.axvline(at, **_TRANSITION)
        # Close neighbours lean apart, and a label between two such drops inside the frame.
        lean = on_left - on_right
        if on_left and on_right:  # where it leans away from a near side of the frame
            lean = int(at < edges[0] + too_near / 2) - int(at > edges[-1] - too_near / 2)
        placing: Style = {
            "xycoords": ("data", "axes fraction"),
            "xytext": (2 * lean, -8 if on_left and on_right else 7),
            "ha": {-1: "right", 0: "center", 1: "left"}[lean],
        }
        draw_tag(ax, label, (at, 1), "none", **placing)
        legend.append(LegendEntry("Transition", _TRANSITION))
    return legend


class GoalCurve(Picture[Solution]):
    aspect = 0.55
    header = staticmethod(picture_text.solution_header)

    def draw(self, axes: Sequence[Axes], result: Solution) -> list[LegendEntry]:
        ax, values, achieved = axes[0], result.values, result.achieved
        if result.confidence is None:
            goal, wording = 4 * result.years, Wording(result)
            jumps = np.abs(np.diff(np.log1p(achieved.clip(max=1e9)), prepend=np.nan)) > _JUMP
            achieved = np.where(jumps, np.nan, achieved)
            legend = [draw_line(ax, wording.steady.household, _ACHIEVED, values, achieved)]
            style.log_time_axis(ax, "Quarters to repay", goal / 8, goal * 8)
            if wording.situation.is_household:
                style.count_in_years(ax.yaxis, "Years to repay")
            else:
                style.add_years_axis(ax, "right")
        else:
            goal = result.confidence
            legend = [draw_line(ax, "Random paths", _ACHIEVED, values, achieved)]
            ax.set_ylim(-0.02, 1.02)
            style.number_axis(ax.yaxis, "Share of paths repaid in time", Unit.PERCENT)
        ax.axhline(goal, **_GOAL)
        legend.append(LegendEntry("Goal", _GOAL))
        for ends in result.ranges:
            legend.append(shade_span(ax, "Meets the goal", _GOAL_MET_COLOUR, *ends))
        current, low, high = getattr(result.scenario, result.name), values[0], values[-1]
        if current is not None and low <= current <= high:
            ax.axvline(current, **_SCENARIO)
            legend.append(LegendEntry(picture_text.THIS_SCENARIO, _SCENARIO))
        if result.value is not None:
            _mark_answer(ax, result, result.value, goal)
        if PARAMETERS[result.name].unit.is_money:  # the search spans orders of magnitude
            inner_ends = [end for ends in result.ranges for end in ends if end < high]
            enough = 2.5 * max(current or 0, *inner_ends, 0)
            high = enough if low < enough < high else high
        ax.set_xlim(low, high)
        style.parameter_axis(ax.xaxis, result.name, result.scenario)
        return legend


def _mark_answer(ax: Axes, result: Solution, value: float, goal: float) -> None:
    """Label it on the side that meets the goal, and across the goal line from the curve."""
    ax.plot(value, goal, "o", color=INK, ms=4)
    rightward = any(low == value for low, _ in result.ranges)
    offset = 5 if rightward else -5, 8 if result.confidence is None else -8
    rounded = rounded_inward(result, value, axis_measure(result.name, result.scenario))
    label = picture_text.axis_value(result.name, rounded, result.scenario, SHOWN_DIGITS)
    draw_tag(ax, label, (value, goal), xytext=offset, ha="left" if rightward else "right")
