"""The phase diagram: steady markets over a plane of two parameters."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import axis_values
from debtrec.model.method import is_linear, require_solvable
from debtrec.model.outcome import AVERAGE_OUTCOMES, Codes, Outcome, to_outcomes
from debtrec.model.steady import grid_hits
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.axis import map_axes
from debtrec.scenario.files import Source, as_scenario


@dataclass(frozen=True, eq=False)
class Plane(Result):
    """A result over the values `x` and `y` of the parameters `x_name` and `y_name`."""

    x_name: str
    y_name: str
    x: Floats
    y: Floats

    @property
    def is_linear(self) -> bool:
        """Whether the paper's equation holds, and with it eigenvalues and `permanent`."""
        return is_linear(self.scenario, (self.x_name, self.y_name))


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
        shares = dict(zip(AVERAGE_OUTCOMES, (counts / self.codes.size).tolist(), strict=True))
        if self.is_linear:
            del shares[Outcome.UNRESOLVED]
        return shares


def phase(
    scenario: Source, *, threads: int | None = None, progress: Progress | None = None
) -> PhaseDiagram:
    """Solve steady markets over the scenario's `x` and `y`, at `points` values of each."""
    scenario = as_scenario(scenario)
    x_axis, y_axis = map_axes(scenario)
    require_solvable(scenario, x_axis, y_axis)
    x, y = axis_values(x_axis, scenario.points), axis_values(y_axis, scenario.points)
    grid = grid_hits(scenario, {x_axis.name: x, y_axis.name: y}, Workers(threads, progress))
    return PhaseDiagram(scenario, x_axis.name, y_axis.name, x, y, *grid)
