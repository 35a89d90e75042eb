"""The best rule over time and mortgage, beside how paths end under it and two other ways."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from debtrec.analysis.optimise import Optimum, rule_map, workings
from debtrec.model.chances import WORTH_A_MENTION
from debtrec.model.outcome import Outcome
from debtrec.plots import style
from debtrec.plots.maps import SHARE_TICKS, colour_scale, draw_cells, draw_colour_bar, palette
from debtrec.plots.picture import Picture
from debtrec.plots.style import INK, OUTCOME_COLOURS, LegendEntry, Style, area, draw_line, haloed
from debtrec.report import picture_text, words
from debtrec.report.chances import Chance
from debtrec.report.optimise import optimum_header, ways
from debtrec.scenario.units import Unit

_LTV_SCALE = colour_scale(0, 1, "#d3e6f5", "#6aaed6", "#1f6db3", "#08265c")
_NO_LOAN, _NO_EQUITY = style.BEIGE, "#dcd2f0"
_REPAID, _OWING, _DEFAULT = (
    OUTCOME_COLOURS[outcome]
    for outcome in (Outcome.STRONG_SUCCESS, Outcome.UNRESOLVED, Outcome.DEFAULT)
)
_ON_SCHEDULE = haloed(INK, 1.2, "#ffffffaa", linestyle=(0, (4, 2)), zorder=4)
_HIGHEST_MORTGAGE = 2  # times the starting one
_NARROWEST_LABELLED = 0.1  # a bar's part, as a share of it


class RuleAndEndings(Picture[Optimum]):
    """The rule's phase diagram with a few paths, and beside it the chances and what is owed."""

    panels, aspect, gap = 2, 1.15, 0.46
    room_above, room_below = 0.2, 0.5
    header = staticmethod(optimum_header)

    def draw(self, axes: Sequence[Axes], result: Optimum) -> list[LegendEntry]:
        legend = [*_draw_rule(axes[0], result), *_draw_examples(axes[0], result)]
        for ax in axes[1:]:
            ax.set_axis_off()
            legend += _draw_chances(ax.inset_axes((0, 0.52, 0.97, 0.48)), result)
            legend += _draw_owing(ax.inset_axes((0, -0.13, 0.97, 0.46)), result)
        return legend


def _draw_rule(ax: Axes, result: Optimum) -> list[LegendEntry]:
    rule = workings(result).rule
    start, house = result.scenario.mortgage, rule.grid.steady_house
    highest = min(1.05 * house.max(), _HIGHEST_MORTGAGE * start)
    _, mortgage, ltv = rule_map(result, highest)
    no_equity = mortgage >= house[:-1, None]
    pixels = _LTV_SCALE.to_rgba(ltv, bytes=True)
    pixels[ltv == 0], pixels[no_equity] = palette([_NO_LOAN, _NO_EQUITY])
    half_cell = mortgage[1] / 2
    draw_cells(ax, pixels.swapaxes(0, 1), (0, result.years, -half_cell, highest + half_cell))
    ax.set(xlim=(0, result.years), ylim=(0, highest))
    ax.set_title("The rule, at the steady house price", fontsize=style.TEXT_SIZE, pad=6)
    style.number_axis(ax.xaxis, "Years")
    inflated = ", not adjusted for inflation" if result.scenario.inflation else ""
    style.number_axis(ax.yaxis, f"Mortgage{inflated}", Unit.MONEY)
    bar = draw_colour_bar(ax, _LTV_SCALE, SHARE_TICKS)
    style.label_axis(bar.xaxis, "Share of the equity borrowed, ℓ")

    years = np.arange(rule.quarters + 1) / 4
    suffice = "Payments alone suffice below" + " (none skipped)" * bool(result.scenario.q)
    return [
        LegendEntry("No loan: on schedule, waiting, or out of reach", area(_NO_LOAN)),
        *[LegendEntry("No equity at this price", area(_NO_EQUITY))] * bool(no_equity.any()),
        draw_line(ax, suffice, _ON_SCHEDULE, years, rule.grid.on_schedule),
    ]


def _draw_examples(ax: Axes, result: Optimum) -> list[LegendEntry]:
    """Draw the first paths with each ending that is not rare. Each has its own house prices."""
    examples, legend = workings(result).examples, []
    last = examples[-1]
    for label, line_style, ends_so, most in (
        ("A path that repays", haloed("#f2801e", 1, "white"), last == 0, 3),
        ("A path that misses", haloed("#666666", 1, "white"), (last > 0) & (last < np.inf), 1),
        ("A path until its default", haloed("#a13bd6", 1, "white"), last == np.inf, 1),
    ):
        for course in examples.T[ends_so][: most * (ends_so.mean() >= WORTH_A_MENTION)]:
            until_repaid = course[: np.count_nonzero(course) + 1]
            years = np.arange(len(until_repaid)) / 4
            legend.append(draw_line(ax, label, line_style, years, until_repaid))
    return legend


def _draw_chances(ax: Axes, result: Optimum) -> list[LegendEntry]:
    """Draw a bar for each way to borrow, divided by how its paths end."""
    _frame_rows(ax, result, f"How paths stand after {_date(result)}")
    default = picture_text.OUTCOME_NAMES[Outcome.DEFAULT]
    parts = {"Repaid in time": _REPAID, "Still owing": _OWING, default: _DEFAULT}
    chance = partial(Chance, paths=result.scenario.paths)
    for row, way in enumerate(workings(result).ways):
        shares, left = (way.repaid, way.still_owing, way.default), 0.0
        for share, colour in zip(shares, parts.values(), strict=True):
            ax.barh(row, share, 0.42, left, **area(colour))
            if share >= _NARROWEST_LABELLED:
                font: Style = {"color": "white", "size": style.SMALL_SIZE, "weight": "bold"}
                at = left + share / 2, row
                ax.text(*at, chance(share).cell(), ha="center", va="center_baseline", **font)
            left += share
        _write_above_row(ax, row, f"default: {chance(way.default).cell(1)}", "right")
    ax.set_xlim(0, 1)
    style.number_axis(ax.xaxis, "", Unit.PERCENT, 4)
    return [LegendEntry(label, area(colour)) for label, colour in parts.items()]


def _draw_owing(ax: Axes, result: Optimum) -> list[LegendEntry]:
    """Draw the typical sum that is still owed after a miss, with its range."""
    _frame_rows(ax, result, "What a miss costs")
    shown = workings(result).ways
    typical_dot, spread = style.marker("o", 5, INK), {"color": _OWING, "linewidth": 4}
    legend = []
    for row, way in enumerate(shown):
        if way.owing:
            low, typical, high = way.owing
            legend += [
                draw_line(ax, "Typical sum owed", typical_dot, [typical], [row]),
                draw_line(ax, "Range of 8 in 10 misses", spread, [low, high], [row, row]),
            ]
        note = f"typically {words.money(way.owing[1], 3)}" if way.owing else "none still owes"
        _write_above_row(ax, row, note, "right")
    most = max((way.owing[2] for way in shown if way.owing), default=result.scenario.mortgage)
    ax.set_xlim(0, 1.05 * most)
    basis = ", in today's money" if result.scenario.inflation else ""
    style.number_axis(ax.xaxis, f"Still owed after {_date(result)}{basis}", Unit.MONEY, 5)
    return legend


def _date(result: Optimum) -> str:
    return words.counted(result.years, "year")


def _frame_rows(ax: Axes, result: Optimum, title: str) -> None:
    """Give the axes a named row for each way to borrow, from the top down."""
    style.style_frame(ax)
    ax.spines[["left", "right", "top"]].set_visible(False)
    ax.set(yticks=[], ylim=(len(ways(result)) - 0.6, -0.65))
    ax.set_title(title, fontsize=style.TEXT_SIZE, pad=6)
    for row, name in enumerate(ways(result)):
        _write_above_row(ax, row, name, "left")


def _write_above_row(ax: Axes, row: int, text: str, side: str) -> None:
    placing: Style = {"transform": ax.get_yaxis_transform(), "ha": side, "va": "bottom"}
    ax.text(float(side == "right"), row - 0.25, text, size=style.SMALL_SIZE, color=INK, **placing)
