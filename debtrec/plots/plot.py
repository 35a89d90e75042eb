"""The picture of any result."""

from collections.abc import Iterable
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from debtrec.analysis.backtest import Backtest
from debtrec.analysis.calibrate import Calibration
from debtrec.analysis.compare import Comparison
from debtrec.analysis.first_hit import FirstHit
from debtrec.analysis.phase import PhaseDiagram
from debtrec.analysis.result import Result
from debtrec.analysis.risk import RiskMap
from debtrec.analysis.simulate import Simulation
from debtrec.analysis.slices import Slice
from debtrec.analysis.solve import Solution
from debtrec.errors import InputError
from debtrec.plots.backtest import RunsByStart
from debtrec.plots.calibration import FitOnDiagram
from debtrec.plots.compare import SideBySide
from debtrec.plots.embedding import draw_into
from debtrec.plots.phase import VIEWS
from debtrec.plots.picture import Picture
from debtrec.plots.risk import RiskMaps
from debtrec.plots.sheet import sheet
from debtrec.plots.simulation import Household
from debtrec.plots.slices import SliceCurve
from debtrec.plots.solve import GoalCurve
from debtrec.plots.trajectories import MeanCurves

_PICTURES: dict[type[Result], type[Picture[Any]]] = {
    FirstHit: MeanCurves,
    Simulation: Household,
    Comparison: SideBySide,
    Slice: SliceCurve,
    RiskMap: RiskMaps,
    Solution: GoalCurve,
    Calibration: FitOnDiagram,
    Backtest: RunsByStart,
}


def plot(
    result: Result,
    ax: Axes | Iterable[Axes] | Iterable[Iterable[Axes]] | None = None,
    *,
    view: Literal["time", "strength"] = "time",
    legend: bool | None = None,
) -> Figure:
    """Draw any result, on a new figure or on your own axes, and return the figure.

    A result with several panels takes several axes, row by row; given fewer, it draws its first.
    `view` chooses the colouring of a phase diagram. On your own axes the legend is drawn
    if there is room; `legend` overrules that.
    """
    if view not in VIEWS:
        raise InputError(f"view: use {' or '.join(VIEWS)}.")
    kind: Any = VIEWS[view] if isinstance(result, PhaseDiagram) else _PICTURES.get(type(result))
    if kind is None:
        raise TypeError(f"plot() draws the result of an analysis, not a {type(result).__name__}.")
    picture = kind([result])
    if ax is None:
        return sheet(picture, legend=legend is not False)
    axes = _listed(ax)
    if not 1 <= len(axes) <= picture.panels:
        raise InputError(f"ax: this result has {picture.panels} panel(s), not {len(axes)}.")
    draw_into(picture, axes, legend)
    figure = axes[0].figure
    while not isinstance(figure, Figure):  # a subfigure
        figure = figure.figure
    return figure


def _listed(ax: object) -> list[Axes]:
    if isinstance(ax, Axes):
        return [ax]
    if isinstance(ax, str) or not isinstance(ax, Iterable):
        raise InputError(f"ax: give matplotlib axes, or a list of them, not a {type(ax).__name__}.")
    return [own for item in ax for own in _listed(item)]
