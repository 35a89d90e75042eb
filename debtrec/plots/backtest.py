"""Outcome and time by start date."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from debtrec.analysis.backtest import Backtest
from debtrec.model.equation import SPREAD_ONLY, horizon
from debtrec.model.outcome import PATH_OUTCOMES, Outcome
from debtrec.plots import style, text
from debtrec.plots.picture import Picture
from debtrec.scenario.units import Unit
from debtrec.series.quarters import parse_quarter

_UNRESOLVED = "#d4d4d4"


class RunsByStart(Picture[Backtest]):
    aspect, right = 0.5, 0.45

    def heading(self) -> str:
        return "replayed from every start quarter"

    def notes(self, result: Backtest) -> list[str]:
        history = result.history
        replaced = ["q", "mu", "p", "s", *SPREAD_ONLY]
        notes = [f"real returns, {history.quarters[0]} to {history.quarters[-1]}"]
        notes.append(f"dividend yield = {Unit.INTEREST.show(history.dividend_yield)}/year")
        if history.rates is not None:
            replaced.append("mortgage_rate")
            notes.append("real interest rates")
        return [*text.parameter_notes(result.scenario, replaced), *notes]

    def draw(self, axes: Sequence[Axes], result: Backtest) -> list[Artist]:
        ax, runs = axes[0], result.runs
        edges = (parse_quarter(runs[0].start) + np.arange(len(runs) + 1)) / 4
        limit = horizon(result.scenario)
        seen = np.array([min(run.quarters, run.quarters_available, limit) for run in runs])
        keys = []
        for outcome in PATH_OUTCOMES:
            if any(own := [run.outcome is outcome for run in runs]):
                name, colour = style.OUTCOME_NAMES[outcome], style.OUTCOME_COLOURS[outcome]
                if outcome is Outcome.UNRESOLVED:
                    name, colour = "Unresolved: still owing after this long", _UNRESOLVED
                ax.stairs(seen * own, edges, fill=True, color=colour, linewidth=0)
                keys.append(style.area_key(name, colour))

        plain = np.array([run.quarters_without_recycling for run in runs])
        if (known := np.isfinite(plain)).any():
            ax.plot(edges.repeat(2)[1:-1], plain.repeat(2), **style.PLAIN)
            keys.append(style.line_key("Repaid without recycling", style.PLAIN))
        if any(sunk := [run.default_without_recycling for run in runs]):
            starts, name = edges[:-1][sunk] + 1 / 8, "Default without recycling"
            keys += ax.plot(
                starts, 0 * starts, "^", color=style.INK, ms=3, label=name, clip_on=False
            )
        ax.set(xlim=edges[[0, -1]], ylim=(0, 1.08 * np.r_[seen, plain[known]].max()))
        style.label(ax.xaxis, "Start")
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
        style.number_axis(ax.yaxis, "Quarters to the end")
        style.years_scale(ax, "right")
        return keys
