"""A comparison's three charts, described once. compare.py and web/household_charts.py draw them.

To add a line or a dated marker to a chart, add a layer to its panels here. The legend follows.
"""

import math
from typing import NamedTuple

import numpy as np

from debtrec.analysis.compare import Comparison, plans_of
from debtrec.analysis.outlook import Plan
from debtrec.model.arrays import Floats
from debtrec.plots import style
from debtrec.plots.style import LegendEntry, Style, area
from debtrec.report import words
from debtrec.report.changes import what_happens
from debtrec.report.compare_tables import chance
from debtrec.report.wording import Wording

BAND_COLOURS = {(10, 90): "#d5e1f2", (25, 75): "#9dbbe4"}  # by the percentiles of their edges
HOME_LOAN_COLOUR, INVESTMENT_LOAN_COLOUR, LOSS_COLOUR = "#a9adb5", "#f3c37c", "#fcebe7"
_TYPICAL: Style = {"color": style.BLUE, "linewidth": 1.6}
_CHANGE: Style = {"color": style.MUTED, "linewidth": 0.7, "linestyle": (0, (1.5, 1.5))}
_SHARES: Style = {"color": style.EQUITY, "linewidth": 1.6}
_LEVEL = area("#a5ecf5")  # a tint of the twin's line
_CASES = {10: "Bad case", 90: "Good case"}  # by percentile
_MOST_DATES_NAMED = 5  # in a legend
_BINS = 90
_BINNED_PERCENTILES = 0.5, 97  # the far tails would squeeze all the rest


class Line(NamedTuple):
    label: str
    style: Style
    values: Floats
    hover_name: str = ""  # on the page, if it is not the label


class Band(NamedTuple):
    label: str
    style: Style
    low: Floats
    high: Floats
    hover_names: tuple[str, str]  # of its edges on the page, or empty


class StackedArea(NamedTuple):
    """An area from `low`, which is zero or the top of the layer before it."""

    label: str
    style: Style
    low: Floats
    high: Floats


class Ridge(NamedTuple):
    """A histogram, in which the chart's tallest bar is 1."""

    label: str
    style: Style
    heights: Floats


class Marker(NamedTuple):
    """An upright line through the panel, at a year or on a ridge at a sum."""

    label: str
    style: Style
    at: float


Layer = Line | Band | StackedArea | Ridge | Marker


class Panel(NamedTuple):
    name: str
    layers: list[Layer]  # in the legend's order; lines are drawn over areas
    note: str = ""  # beside a ridge, or on the page under the strategy's name
    gist: str = ""  # in a picture, under that name
    is_own: bool = False


class Chart(NamedTuple):
    """A panel for each strategy: side by side over time, or else one ridge over another."""

    title: str
    money_label: str
    x: Floats  # each quarter's year, or the edges of the ridges' bins
    panels: list[Panel]
    over_time: bool = True
    zero_label: str = ""  # if it shows leads: what zero stands for, which has a line

    @property
    def legend(self) -> list[LegendEntry]:
        styles = {layer.label: layer.style for panel in self.panels for layer in panel.layers}
        if self.zero_label:
            styles[self.zero_label] = style.TWIN_LINE
        return [LegendEntry(*entry) for entry in styles.items()]


def describe(result: Comparison) -> list[Chart]:
    """Return the charts. If all strategies tie with the twin, there are no leads to chart."""
    if not plans_of(result).rivals:
        return [_balances(result)]
    rivals, baseline = plans_of(result).rivals, Wording(result).baseline
    label, zero = f"Lead over {baseline.noun}", words.capital(baseline.name)
    over_time = f"How far ahead of {baseline.name}, or behind, year by year"
    at_the_end = f"Where the paths end after {words.counted(result.years, 'year')}, extremes aside"
    panels, years = [_leads(plan) for plan in rivals], plans_of(result).featured.years_by_quarter
    return [
        Chart(over_time, label, years, panels, zero_label=zero),
        Chart(at_the_end, label, *_final_leads(rivals), over_time=False, zero_label=zero),
        _balances(result),
    ]


def _leads(plan: Plan) -> Panel:
    leads, wording = plan.leads_by_quarter, Wording(plan.situation)
    layers: list[Layer] = [Line("Typical lead", _TYPICAL, leads[50], "Typical")]
    for (low, high), colour in BAND_COLOURS.items():
        label, cases = (
            f"{(high - low) / 10:g} in 10 paths",
            (_CASES.get(low, ""), _CASES.get(high, "")),
        )
        layers.append(Band(label, area(colour), leads[low], leads[high], cases))
    meaning = words.capital(wording.meaning)
    return Panel(_name(plan), [*layers, *_changes(plan)], meaning, wording.gist, plan.is_own)


def _name(plan: Plan) -> str:
    return f"{plan.name} (yours)" if plan.is_own and not plan.situation.other else plan.name


def _changes(plan: Plan) -> list[Layer]:
    """Return a marker for each date that has changes, up to the comparison's end."""
    dated = {at: new for at, new in plan.outlook.scenario.changes.items() if at <= plan.years}
    if len(dated) > _MOST_DATES_NAMED:
        return [Marker("A dated change", _CHANGE, at) for at in dated]
    return [
        Marker(f"After {words.counted(at, 'year')}, {what_happens(new)}", _CHANGE, at)
        for at, new in dated.items()
    ]


def _final_leads(rivals: list[Plan]) -> tuple[Floats, list[Panel]]:
    """Return the edges of bins, one of them 0, and a ridge for each strategy."""
    samples = [plan.leads_over(plan.twin) for plan in rivals]
    ends = [np.percentile(sample[:10_000], _BINNED_PERCENTILES) for sample in samples]
    low, high = np.min(ends, initial=0), np.max(ends, initial=0)
    width = float(high - low) / _BINS or 1.0
    edges: Floats = width * np.arange(math.floor(low / width) - 2.0, math.ceil(high / width) + 3)
    counts = [np.histogram(sample[sample != 0], edges)[0] for sample in samples]
    # A strategy whose paths all end alike is one bar, beside which the others would vanish.
    spread = [count.max() for count in counts if np.count_nonzero(count) > 1]
    tallest = max(spread, default=len(samples[0]))
    behind, panels = edges[1:] <= 0, []
    for plan, sample, count in zip(rivals, samples, counts, strict=True):
        heights, ties = np.minimum(count / tallest, 1), np.count_nonzero(sample == 0)
        beside_zero = (edges[1:] == 0) | (edges[:-1] == 0)
        level = [Ridge("Ends level", _LEVEL, beside_zero * min(ties / 2 / tallest, 1))] * bool(ties)
        layers: list[Layer] = [
            Ridge("Ends behind", area(style.BEHIND), np.where(behind, heights, 0)),
            Ridge("Ends ahead", area(style.AHEAD), np.where(behind, 0, heights)),
            *level,
            Marker("Typical lead", _TYPICAL, plan.leads.typical),
        ]
        share = chance(plan, plan.outlook.behind).of_paths()
        note = f"typically {words.standing(plan.leads.typical)}; behind in {share}"
        panels.append(Panel(_name(plan), layers, note))
    return edges, panels


def _balances(result: Comparison) -> Chart:
    panels, plans = [], plans_of(result)
    for plan in plans.shown:
        home_loan, investment_loan, shares = plan.balances
        debt = home_loan + investment_loan
        layers: list[Layer] = [
            StackedArea("Home loan", area(HOME_LOAN_COLOUR), np.zeros_like(debt), home_loan),
            StackedArea("Investment loan", area(INVESTMENT_LOAN_COLOUR), home_loan, debt),
            Line("Shares held", _SHARES, shares),
        ]
        layers = [layer for layer, sums in zip(layers, plan.balances, strict=True) if sums.any()]
        gist = Wording(plan.situation).gist
        panels.append(Panel(_name(plan), [*layers, *_changes(plan)], gist=gist, is_own=plan.is_own))
    basis = ", in today's money" if result.scenario.inflation else ""
    title = f"Loans and shares, if markets were steady{basis}"
    return Chart(title, "Balance", plans.featured.years_by_quarter, panels)
