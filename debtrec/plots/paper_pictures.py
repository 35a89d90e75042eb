"""The pictures that only `debtrec figures` draws."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from debtrec.analysis.bands import BandMap
from debtrec.analysis.first_hit import FirstHit, course_of
from debtrec.analysis.followup import FOLLOWUP_CASES
from debtrec.analysis.phase import PhaseDiagram, eigenvalues_on, geometry_of
from debtrec.analysis.result import situation_of
from debtrec.analysis.risk import RiskSlice
from debtrec.analysis.simulate import Simulation, quarters_to_show
from debtrec.model.arrays import Floats
from debtrec.model.outcome import STEADY_OUTCOMES, SUCCESSES, Outcome, has_outcome
from debtrec.plots import style, trajectories
from debtrec.plots.maps import QUADRANT_MARKERS, Layer, Overlay, draw_map
from debtrec.plots.phase import (
    TimeMap,
    add_boundaries,
    flat_layers,
    outcome_entries,
    visible_contours,
)
from debtrec.plots.picture import Picture
from debtrec.plots.style import INK, ORANGES, PURPLES, LegendEntry, Style, area, draw_line
from debtrec.plots.text import fitted
from debtrec.report import picture_text
from debtrec.report.measures import axis_measure
from debtrec.report.picture_text import Header
from debtrec.report.words import counted, percent
from debtrec.scenario.units import Unit

# Coloured, since a white star marks quadrant IV. One is dark and one light, for printing in grey.
_STARS = {2008: style.marker("*", 10, style.BLUE, "white"), 2025: style.marker("*", 10, "#ffe600")}
_PAST_THE_END: Style = {"linewidth": 0.9, "linestyle": ":"}
_PAST_THE_END_ENTRY = LegendEntry("Past the end", _PAST_THE_END | {"color": INK})
_RELATIVE_BALANCES = {"equity": "Equity, E / E₀", "mortgage": "Mortgage, M / M₀"}
_DEFAULTS_FOLLOWED = 6  # times as long as they take


class EigenvaluePlane(Picture[PhaseDiagram]):
    """Where a diagram's cells fall, with the outcomes that they have in each quadrant."""

    aspect = 0.6
    header = staticmethod(picture_text.time_map_header)

    def draw(self, axes: Sequence[Axes], result: PhaseDiagram) -> list[LegendEntry]:
        ax = axes[0]
        room = style.size_in_inches(ax)[0] / 2 - 0.1
        size = style.TEXT_SIZE if room > 1.7 else style.TAG_SIZE
        grid = eigenvalues_on(result, result.x, result.y)
        assert grid
        first, second = grid.excesses
        for name, inside in grid.quadrants.items():
            shape, marker_size = QUADRANT_MARKERS[name]
            centre = 1 + second[inside].mean(), 1 + first[inside].mean()
            ax.plot(*centre, **style.marker(shape, 1.6 * marker_size, INK))
            outcomes = [STEADY_OUTCOMES[code] for code in np.unique(result.codes[inside])]
            names = [picture_text.OUTCOME_NAMES[outcome] for outcome in outcomes]
            listing = "\n".join(fitted(each, size, room) for each in names)
            font: Style = {"textcoords": "offset points", "ha": "center", "size": size}
            ax.annotate(picture_text.quadrant_name(name), centre, (0, 10), va="bottom", **font)
            ax.annotate(listing, centre, (0, -10), va="top", **font)
        red: Style = {"color": style.MORTGAGE, "linewidth": 1.2}
        ax.axhline(1, **red)
        ax.axvline(1, **red)
        ax.set(xlim=(1 + second.min(), 1 + second.max()), ylim=(1 + first.min(), 1 + first.max()))
        style.number_axis(ax.xaxis, "λ₂ = 1 + ℓμ(2p − 1)")
        style.number_axis(ax.yaxis, "λ₁ = 1 + s")
        return [LegendEntry(picture_text.EIGENVALUE_LINE, red)]


class EquityFan(Picture[FirstHit]):
    """Several households' average equity on one axes, each labelled by its s."""

    aspect, room_above, overlaid = 0.55, trajectories.YEARS_AXIS_ROOM, True
    header = staticmethod(picture_text.first_hit_header)

    def draw(self, axes: Sequence[Axes], result: FirstHit) -> list[LegendEntry]:
        ax, rank = axes[0], self.results.index(result)
        equity = course_of(result, max(map(quarters_to_show, self.results))).wealth
        colour = colormaps["viridis"](0.85 * rank / len(self.results))
        ending = "default" if result.outcome is Outcome.DEFAULT else "repaid"
        label = f"s = {style.tick_text(result.scenario.s, Unit.GROWTH)}: {ending}"
        ax.plot(equity, color=colour, **_PAST_THE_END)
        solid: Style = {"color": colour, "linewidth": 1.5}
        legend = [draw_line(ax, label, solid, *_until_end(equity, result))]
        if result is self.results[-1]:
            trajectories.label_money_over_time(ax, "Average equity", len(equity) - 1)
            style.add_years_axis(ax, "top")
            legend.append(_PAST_THE_END_ENTRY)
        return legend


class PromiseAndSale(Picture[RiskSlice]):
    """The time to repay in steady markets, beside the chance of a sale at each phi."""

    panels, aspect, overlaid, room_above = 2, 0.95, True, 0.2

    def header(self, result: RiskSlice) -> Header:
        notes = picture_text.scenario_notes(result, spread=True)
        return Header("", [*notes, f"{counted(result.scenario.paths, 'path')} a point"])

    def draw(self, axes: Sequence[Axes], result: RiskSlice) -> list[LegendEntry]:
        (promise, sale), rank, legend = axes, self.results.index(result), []
        if rank == 0:  # steady markets are the same at every phi
            is_repaid = has_outcome(result.codes, *SUCCESSES)
            years = np.where(is_repaid, result.quarters / 4, np.nan)
            twin_years = result.quarters_without_recycling / 4
            solid: Style = {"color": ORANGES[1], "linewidth": 1.8}
            legend += [
                draw_line(promise, "With recycling, at any φ", solid, result.values, years),
                draw_line(promise, "Without recycling", style.TWIN_LINE, result.values, twin_years),
            ]
            titles = "In steady markets", "As prices swing"
            for ax, title, top in zip(axes, titles, (1.15 * twin_years.max(), 1.03), strict=True):
                ax.set(xlim=result.values[[0, -1]], ylim=(-0.02 * top, top))
                ax.set_title(title, fontsize=style.TEXT_SIZE)
                style.parameter_axis(ax.xaxis, result.name, result.scenario, 5)
            style.number_axis(promise.yaxis, "Years to repay")
            style.number_axis(sale.yaxis, "Chance that the lender sells", Unit.PERCENT)
        # Darker and thicker with phi, which also tells them apart in grey.
        curve: Style = {"color": PURPLES[-1 - rank], "linewidth": 1.1 + 0.3 * rank}
        label = picture_text.value_note(result.scenario, "phi")
        return [*legend, draw_line(sale, label, curve, result.values, result.default)]


class Regimes(trajectories.SteadyCurves):
    """A row for each regime. A default is followed far past its wall, as the paper describes it."""

    def last_quarter(self, hit: FirstHit) -> int:
        if hit.outcome is Outcome.DEFAULT:
            return math.ceil(_DEFAULTS_FOLLOWED * hit.quarters)
        return super().last_quarter(hit)

    def draw_curve(
        self, ax: Axes, balance: str, values: Floats, hit: FirstHit
    ) -> list[LegendEntry]:
        ax.plot(values, color=trajectories.BALANCE_COLOURS[balance], **_PAST_THE_END)
        return [
            trajectories.draw_steady(ax, balance, hit, *_until_end(values, hit)),
            _PAST_THE_END_ENTRY,
        ]


def _until_end(values: Floats, hit: FirstHit) -> tuple[Floats, Floats]:
    """Return quarters and values up to the hitting time. The rest only shows a formula's shape."""
    end = min(hit.quarters, len(values) - 1)
    quarters = np.r_[np.arange(end), end]
    return quarters, np.asarray(np.interp(quarters, range(len(values)), values))


class RelativeTrajectories(trajectories.Trajectories):
    """Each balance in units of its value at the start."""

    def curves(self, result: Simulation, balance: str) -> trajectories.Curves:
        return trajectories.curves_of(result, balance, unit=getattr(result.scenario, balance))

    def frame(self, ax: Axes, balance: str, result: Simulation) -> list[LegendEntry]:
        legend = super().frame(ax, balance, result)
        paths = self.curves(result, balance).examples
        if paths.min() > (span := np.ptp(paths)):  # with the wall in sight, they would be a sliver
            ax.set_ylim(paths.min() - 0.05 * span, paths.max() + 0.1 * span)
        style.number_axis(ax.yaxis, _RELATIVE_BALANCES[balance])
        return legend


class Fluctuations(RelativeTrajectories):
    """One balance: the sample alone, then the sample against theory."""

    def __init__(self, results: Sequence[Simulation], balance: str) -> None:
        super().__init__(results)
        self.balance = balance

    def draw(self, axes: Sequence[Axes], result: Simulation) -> list[LegendEntry]:
        left, right = axes
        curves, bands = (
            self.curves(result, self.balance),
            "Mean ± 1 SD: sample in (a), exact in (b)",
        )
        return [
            draw_line(left, picture_text.SAMPLE_PATHS, trajectories.PATH_LINE, curves.examples),
            draw_line(left, "Sample mean, in (a)", {"color": style.BLUE}, curves.sample_mean),
            trajectories.draw_band(left, curves.sample_mean, curves.sample_sd, bands),
            trajectories.draw_band(right, curves.mean, curves.sd, bands),
            trajectories.draw_steady(right, self.balance, result, curves.steady),
            *trajectories.draw_sample(right, curves),
            *self.frame(left, self.balance, result),
            *self.frame(right, self.balance, result),
        ]


class BandCrossings(Picture[BandMap]):
    """The map of where a band of one standard deviation reaches the other wall first."""

    aspect = 0.78

    def header(self, result: BandMap) -> Header:
        followed = f"bands followed for up to {result.scenario.horizon_years:g} years"
        notes = picture_text.scenario_notes(result.diagram, spread=True)
        return Header("", [*notes, f"{followed}, in whole quarters"])

    def draw(self, axes: Sequence[Axes], result: BandMap) -> list[LegendEntry]:
        diagram, legend = result.diagram, []
        layers = flat_layers(diagram, [Outcome.PERMANENT])
        for outcomes, name, other, light, dark in (
            (SUCCESSES, "Repaid", "equity", ORANGES[-1], ORANGES[0]),
            ((Outcome.DEFAULT,), "Default", "mortgage", PURPLES[-1], PURPLES[1]),
        ):
            layers.append(Layer(light, geometry_of(diagram).region(outcomes)))
            layers.append(Layer(dark, result.region(*outcomes)))
            whole, share = f"{name} on average", percent(result.share(*outcomes))
            part = f"… but the {other} band hits 0 first ({share} of them)"
            legend += [LegendEntry(whole, area(light)), LegendEntry(part, area(dark))]
        overlay = draw_map(axes[0], diagram, *layers)
        add_boundaries(overlay, diagram)
        overlay.add_eigenvalue_lines()
        overlay.mark_quadrants()
        return [*legend, *outcome_entries(diagram, [Outcome.PERMANENT]), *overlay.legend]


class FollowupMaps(TimeMap):
    """The follow-up paper's cases: a row for each, of its published diagram and ours.

    Eigenvalue lines and quadrants are left out, since ours do not hold for its equations.
    """

    aspect, colour_bar_rows = 0.42, len(FOLLOWUP_CASES)
    narrowest, label_overhang = 0.5, 3.0

    def header(self, diagram: PhaseDiagram) -> Header:
        """Note the household, and the case's rates as the follow-up paper quotes them."""
        case, shield = FOLLOWUP_CASES[diagram.scenario.title], Unit.PERCENT.show
        household = ("equity", "mortgage", "payment", "q", "ltv", "mu")
        notes = [
            *(picture_text.value_note(diagram.scenario, name) for name in household),
            "left: equations 18 and 19 of von der Osten et al. (arXiv 2511.18614v1)",
            "right: all interest is charged to the equity",
            f"both follow the average household for {situation_of(diagram).horizon} quarters",
            "rates are yearly, with their tax shields in brackets",
            f"mortgage {case.mortgage_rate:.2%} ({shield(case.mortgage_shield)}), "
            f"loan {case.loan_rate:.2%} ({shield(case.loan_shield)})",
        ]
        return Header("", notes)

    def draw(self, axes: Sequence[Axes], result: PhaseDiagram) -> list[LegendEntry]:
        legend = super().draw(axes, result)
        ax, row, rows = axes[0], self.results.index(result) // 2, len(self.results) // 2
        if row < rows - 1:
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)
        # The y axis's title is longer than a panel is high, so the middle row has it for all.
        title = axis_measure(result.y_name, result.scenario).title(result.scenario)
        style.label_axis(ax.yaxis, title if row == rows // 2 else "")
        ax.set_yticks(np.linspace(result.y[0], result.y[-1], 5))
        return legend

    def annotate(self, overlay: Overlay, diagram: PhaseDiagram) -> None:
        # Dashes tell the contours apart, since labels would hide the narrow bands between phases.
        add_boundaries(overlay, diagram)
        contours = visible_contours(diagram)
        for years, dashes in zip(diagram.scenario.contour_years, ("-", (0, (3, 2))), strict=True):
            lines = [line for level, _, line in contours if level == years]
            line_style = style.haloed(style.LIME, 0.8, linestyle=dashes)
            overlay.add_lines(lines, line_style, f"Ends after {years:g} years")
        for year, place in FOLLOWUP_CASES[diagram.scenario.title].stars.items():
            overlay.add_marker(np.array(place), _STARS[year], f"Markets of {year}")
        no_end = (
            f"No end within {situation_of(diagram).horizon} quarters: “permanent re-mortgaging”"
        )
        overlay.legend.append(LegendEntry(no_end, area(style.OUTCOME_COLOURS[Outcome.UNRESOLVED])))
