"""The phase diagram: the average process over a plane of two parameters."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import axis_values, require_solvable
from debtrec.model.outcome import AVERAGE_OUTCOMES, Codes, Outcome, to_outcomes
from debtrec.model.steady import grid_hits
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.axis import map_axes
from debtrec.scenario.keys import Scenario


@dataclass(frozen=True, eq=False)
class Plane(Result):
    """A result over the values `x` and `y` of the parameters `x_name` and `y_name`."""

    x_name: str
    y_name: str
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class PhaseDiagram(Plane):
    """`outcome`, `quarters` and `quarters_without_recycling` are indexed [y, x]."""

    codes: Codes = field(repr=False)
    quarters: Floats
    quarters_without_recycling: Floats

    @cached_property
    def outcome(self) -> NDArray[np.object_]:
        return to_outcomes(self.codes)

    @property
    def shares(self) -> dict[Outcome, float]:
        """The share of the cells that each outcome takes."""
        counts = np.bincount(self.codes.ravel(), minlength=len(AVERAGE_OUTCOMES))
        return dict(zip(AVERAGE_OUTCOMES, (counts / self.codes.size).tolist(), strict=True))


def phase(
    scenario: Scenario, *, threads: int | None = None, progress: Progress | None = None
) -> PhaseDiagram:
    """Solve the average process over the scenario's `x` and `y`, at `points` values of each."""
    x_axis, y_axis = map_axes(scenario)
    require_solvable(scenario, x_axis, y_axis)
    x, y = axis_values(x_axis, scenario.points), axis_values(y_axis, scenario.points)
    grid = grid_hits(scenario, {x_axis.name: x, y_axis.name: y}, Workers(threads, progress))
    return PhaseDiagram(scenario, x_axis.name, y_axis.name, x, y, *grid)
