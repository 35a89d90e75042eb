"""A comparison's charts, drawn with matplotlib. compare_charts.py says what is in them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from debtrec.analysis.compare import Comparison, plans_of
from debtrec.analysis.result import situation_of
from debtrec.model.arrays import Floats
from debtrec.plots import compare_charts, style
from debtrec.plots.compare_charts import Band, Chart, Line, Marker, Ridge, StackedArea
from debtrec.plots.picture import Picture
from debtrec.plots.style import INK, SMALL_SIZE, TAG_SIZE, TEXT_SIZE, LegendEntry, Style
from debtrec.plots.text import text_width
from debtrec.report.picture_text import Header, short_notes
from debtrec.report.wording import Wording
from debtrec.report.words import counted
from debtrec.scenario.units import Unit

_LEAST_GAP = 0.12  # between strategies' stretches of the time axis, each of which is 1 wide
_BELOW_THE_NAMES = 0.76  # of the chart's height
_RIDGE_HEIGHT = 0.88  # of a row
_LOW_TAIL, _ROOM_FOR_PEAKS = 0.35, 0.55  # of the tallest bar, and of the width


class SideBySide(Picture[Comparison]):
    """The strategies share each chart's axes, since every further one would cost time to draw."""

    panels, panels_across, aspect = 3, 1, 0.25
    room_above, room_below = 0.24, -0.02

    def leave_out_empty_panels(self) -> None:
        if not plans_of(self.results[0]).rivals:
            self.panels, self.aspect = 1, 0.4

    def header(self, result: Comparison) -> Header:
        scenario, plans = result.scenario, plans_of(result)
        basis = "in today's money" if scenario.inflation else "before inflation"
        notes = [
            *short_notes(situation_of(result)),
            counted(scenario.paths, "path"),
            f"after tax, {basis}",
        ]
        wording, years = Wording(plans.featured.situation), counted(result.years, "year")
        if plans.featured.alarm:
            notes.insert(0, f"Warning: {plans.featured.strategy} may not cover {wording.loans}")
        if plans.featured.situation.other:
            notes.insert(0, f"against {wording.baseline.in_full}, on the same cash")
        if not (plans.rivals or plans.featured.is_twin):
            level = f"{wording.subject} is level with {wording.baseline.name}"
            return Header(f"{level} after {years}", notes)
        return Header(f"is it worth it after {years}?", notes)

    def draw(self, axes: Sequence[Axes], result: Comparison) -> list[LegendEntry]:
        legend, gists = [], []
        for ax, chart in zip(axes, compare_charts.describe(result), strict=False):
            if chart.over_time:
                gists = _draw_over_time(ax, chart)
            else:
                _draw_ridges(ax, chart)
            ax.set_title(chart.title, x=0, y=1, ha="left", pad=4, fontsize=TEXT_SIZE, color=INK)
            legend += chart.legend
        return legend + gists


def _draw_over_time(ax: Axes, chart: Chart) -> list[LegendEntry]:
    """Draw the chart, and return what it has no room to say."""
    last_year, starts = chart.x[-1], _divide_time_axis(ax, chart)
    gists = _name_stretches(ax, chart, starts)
    for start, panel in zip(starts, chart.panels, strict=True):
        x = start + chart.x / last_year
        for layer in panel.layers:
            if isinstance(layer, Band | StackedArea):
                ax.fill_between(x, layer.low, layer.high, **layer.style)
            elif isinstance(layer, Line):
                ax.plot(x, layer.values, **layer.style)
            elif isinstance(layer, Marker):
                ax.axvline(start + layer.at / last_year, ymax=_BELOW_THE_NAMES, **layer.style)
    style.number_axis(ax.yaxis, chart.money_label, Unit.MONEY, 5)
    # Either way, the top is raised to make room for the strategies' names.
    if not chart.zero_label:
        ax.set_ylim(0, 1.28 * ax.get_ylim()[1])
        return gists
    ax.axhline(0, **style.TWIN_LINE)
    top = ax.get_ylim()[1]
    # Down to a tick, so that losses can be read too.
    ticks = MaxNLocator(7, steps=style.ROUND_STEPS).tick_values(min(ax.dataLim.y0, -top / 99), top)
    ax.axhspan(ticks[0], 0, zorder=0, **style.area(compare_charts.LOSS_COLOUR))
    ax.set_ylim(ticks[0], top + 0.28 * (top - ticks[0]))
    ax.set_yticks([tick for tick in ticks if tick <= ax.get_ylim()[1]])
    return gists


def _divide_time_axis(ax: Axes, chart: Chart) -> Floats:
    """Give each strategy a stretch of the axis, and return where each starts."""
    count, last_year = len(chart.panels), chart.x[-1]
    for most in range(max(20 // count, 3), 0, -1):
        ticks = MaxNLocator(most, steps=style.WHOLE_STEPS).tick_values(0, last_year)
        years = [year for year in ticks if 0 <= year <= last_year]
        labels = [style.tick_text(year) for year in years]
        # A gap as wide as a stretch's last label keeps that clear of the next stretch's 0.
        gap_inches = text_width("\n".join(labels), SMALL_SIZE)
        stretch_inches = (style.size_in_inches(ax)[0] - (count - 1) * gap_inches) / count
        if 1.4 * gap_inches <= stretch_inches * (ticks[1] - ticks[0]) / last_year:
            break
    gap = max((gap_inches + 0.03) / stretch_inches, _LEAST_GAP)
    starts = (1 + gap) * np.arange(count, dtype=float)
    ax.set_xticks([start + year / last_year for start in starts for year in years], labels * count)
    ax.set_xlim(0, starts[-1] + 1)
    style.label_axis(ax.xaxis, "Years")
    for start in starts[1:]:
        ax.axvspan(start - gap, start, zorder=2.5, **style.area("white"))
    ax.spines[["top", "right"]].set_visible(False)
    return starts


def _name_stretches(ax: Axes, chart: Chart, starts: Floats) -> list[LegendEntry]:
    """Write each strategy's name and gist. Gists that do not all fit are left to the legend."""
    room = style.size_in_inches(ax)[0] / (starts[-1] + 1)
    gists_fit = all(text_width(panel.gist, TAG_SIZE) <= room for panel in chart.panels)
    placing: Style = {"xycoords": ("data", "axes fraction"), "textcoords": "offset fontsize"}
    size = TEXT_SIZE if gists_fit else TAG_SIZE
    for start, (name, _, _, gist, _) in zip(starts, chart.panels, strict=True):
        at = start + 0.04, 0.96
        name = name if gists_fit else name.replace(" (", "\n(")
        ax.annotate(name, at, (0, 0), va="top", size=size, color=INK, weight="bold", **placing)
        if gists_fit:
            ax.annotate(gist, at, (0, -1.45), va="top", size=TAG_SIZE, color=style.MUTED, **placing)
    if gists_fit:
        return []
    return [LegendEntry(f"{panel.name}: {panel.gist}", {"ls": ""}) for panel in chart.panels]


def _draw_ridges(ax: Axes, chart: Chart) -> None:
    edges, rows, last_peak = chart.x, chart.panels[::-1], 0.0
    placing: Style = {"xycoords": ("axes fraction", "data"), "ha": "right", "va": "top"}
    width, _ = style.size_in_inches(ax)
    notes, size = [panel.note for panel in rows], SMALL_SIZE
    if text_width("\n".join(notes), size) > width / 2:
        notes, size = [note.replace("; ", ";\n") for note in notes], TAG_SIZE
    for row, panel in enumerate(rows):
        for layer in panel.layers:
            if isinstance(layer, Ridge):
                tops = row + _RIDGE_HEIGHT * layer.heights
                ax.stairs(tops, edges, baseline=row, fill=True, **layer.style)
                last_peak = edges[1:][layer.heights >= _LOW_TAIL].max(initial=last_peak)
            elif isinstance(layer, Marker):
                ax.plot([layer.at] * 2, [row, row + _RIDGE_HEIGHT], **layer.style)
        ax.annotate(notes[row], (0.99, row + 0.93), size=size, color=INK, **placing)
    ax.axvline(0, **style.TWIN_LINE)
    # The notes take the right of the chart, where only low tails may reach.
    room = np.clip(0.97 - text_width("\n".join(notes), size) / width, 0.3, _ROOM_FOR_PEAKS)
    right = max(edges[-1], edges[0] + (last_peak - edges[0]) / room)
    ax.set(xlim=(edges[0], right), ylim=(-0.08, len(rows)))
    ax.set_yticks(np.arange(len(rows)) + 0.35, [panel.name.replace(" ", "\n") for panel in rows])
    ax.tick_params(axis="y", length=0)
    style.number_axis(ax.xaxis, chart.money_label, Unit.MONEY, 8)
