"""The phase diagram: steady markets over a plane of two parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.boundaries import Boundary, Geometry, Junction, Solver
from debtrec.analysis.first_hit import FirstHit, first_hit
from debtrec.analysis.result import Result, fact
from debtrec.analysis.situation import Situation
from debtrec.model.arrays import Floats, Mask
from debtrec.model.equation import QUADRANTS, horizon
from debtrec.model.method import is_linear, linear_terms, method_for, require_solvable
from debtrec.model.outcome import (
    PATH_OUTCOMES,
    STEADY_OUTCOMES,
    Codes,
    Hits,
    Outcome,
    code_of,
    to_outcomes,
)
from debtrec.model.steady import grid_hits, hits
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.axis import map_axes
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import require_mortgage
from debtrec.scenario.scenario import Scenario

_COARSE_POINTS = 101


@dataclass(frozen=True, eq=False)
class Plane(Result):
    """A result over two parameters. Its grids are indexed [y, x].

    Attributes:
        x_name: The key along the horizontal axis.
        y_name: The key along the vertical axis.
        x: The values of `x_name`, in that key's unit.
        y: The values of `y_name`.
    """

    x_name: str
    y_name: str
    x: Floats
    y: Floats

    @property
    def is_linear(self) -> bool:
        """Whether the paper's equation holds, and with it eigenvalues and `permanent`."""
        return is_linear(self.scenario, (self.x_name, self.y_name))

    def _situation(self) -> Situation:
        return Situation(self.scenario, (self.x_name, self.y_name))


@dataclass(frozen=True, eq=False)
class PhaseDiagram(Plane):
    """How and when a household ends in steady markets, over a `Plane` of `x` and `y`.

    Attributes:
        codes: Each cell's `outcome`, as its place in `Outcome`.
        quarters: When each cell ends; `inf` if it does not.
        quarters_without_recycling: When just repaying clears its mortgage.

    >>> diagram = phase(load("case2a", points=5))
    >>> print(diagram.x[4], diagram.y[2], diagram.outcome[2, 4])
    1.0 0.0 strong_success
    """

    codes: Codes = field(repr=False)
    quarters: Floats
    quarters_without_recycling: Floats
    # What filled the grid, if not the scenario's own method. It must stop at the horizon.
    _solver: Solver | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def outcome(self) -> NDArray[np.object_]:
        """The `Outcome` of each cell."""
        return to_outcomes(self.codes)

    @property
    def shares(self) -> dict[Outcome, float]:
        """The share of the cells that each outcome takes."""
        codes = {outcome: code_of(outcome) for outcome in self._listed_outcomes}
        return {name: float(np.mean(self.codes == code)) for name, code in codes.items()}

    @property
    def areas(self) -> dict[Outcome, float]:
        """The share of the plane that each outcome takes, from the curves of its boundaries."""
        return {outcome: self._geometry.area(outcome) for outcome in self._listed_outcomes}

    @property
    def boundaries(self) -> tuple[Boundary, ...]:
        """The curves between outcomes, each with `outcomes`, `kind`, `x`, `y` and `quarters`."""
        return self._geometry.boundaries

    @property
    def junctions(self) -> tuple[Junction, ...]:
        """Where three phases meet or a boundary changes its kind: `x`, `y` and `outcomes`."""
        return self._geometry.junctions

    @property
    def _listed_outcomes(self) -> list[Outcome]:
        possible = (*possible_outcomes(self), Outcome.PERMANENT)
        return [outcome for outcome in STEADY_OUTCOMES if outcome in possible]

    @cached_property
    def _geometry(self) -> Geometry:
        return Geometry(
            (self.x, self.y),
            Hits(self.codes, self.quarters, self.quarters_without_recycling),
            self._solver or partial(_hits_at, self.scenario, self.x_name, self.y_name),
            horizon(self.scenario) if has_horizon(self) else math.inf,
            self.scenario.contour_years,
        )


class Eigenvalues(NamedTuple):
    """The average process over a plane. Each grid is indexed [y, x]."""

    x: Floats
    y: Floats
    excesses: Floats  # the two eigenvalues, each less 1
    margin: Floats | None  # of the investment over its interest, unless an excess has its sign

    @property
    def quadrants(self) -> dict[str, Mask]:
        signs = np.moveaxis(np.sign(self.excesses), 0, -1)
        return {name: (signs == wanted).all(axis=-1) for name, wanted in QUADRANTS.items()}


def eigenvalues_on(plane: Plane, x: Floats, y: Floats) -> Eigenvalues | None:
    """Return them on this grid, or None unless the paper's linear equation holds."""
    varied = {plane.x_name: x, plane.y_name: y[:, None]}
    usual = linear_terms(plane.scenario, **varied)
    invested = linear_terms(plane.scenario, **varied | {"ltv": 1.0, "credit_years": np.inf})
    if usual is None or invested is None:
        return None
    *excesses, margin, _ = np.broadcast_arrays(*usual.excesses, invested.drift, x * y[:, None])
    has_own_sign = np.any(usual.rho) and np.any(usual.drift)
    return Eigenvalues(x, y, np.array(excesses), margin if has_own_sign else None)


@fact
def eigenvalues_of(plane: Plane) -> Eigenvalues | None:
    """Return them on a coarse grid, which is enough, since they are linear in each parameter."""
    x, y = (np.linspace(values[0], values[-1], _COARSE_POINTS) for values in (plane.x, plane.y))
    return eigenvalues_on(plane, x, y)


@fact
def households_hit(diagram: PhaseDiagram) -> FirstHit:
    """Return how the scenario itself ends, whether or not it lies on the map."""
    return first_hit(diagram.scenario)


def geometry_of(diagram: PhaseDiagram) -> Geometry:
    """Return the diagram's curves, with the regions and contours that only pictures need."""
    return diagram._geometry


def possible_outcomes(diagram: PhaseDiagram) -> tuple[Outcome, ...]:
    """Return the outcomes that the diagram's solver can give."""
    if diagram._solver:
        return PATH_OUTCOMES
    return method_for(diagram.scenario, (diagram.x_name, diagram.y_name)).OUTCOMES


def has_horizon(diagram: PhaseDiagram) -> bool:
    """Whether the diagram's solver stops at `horizon_years`."""
    return Outcome.UNRESOLVED in possible_outcomes(diagram)


def _hits_at(scenario: Scenario, x_name: str, y_name: str, x: Floats, y: Floats) -> Hits:
    return hits(scenario, **{x_name: x, y_name: y})


def phase(
    scenario: ScenarioLike, *, threads: int | None = None, progress: Progress | None = None
) -> PhaseDiagram:
    """Solve steady markets over the scenario's `x` and `y`, at `points` values of each.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        threads: How many to use; all cores unless given.
        progress: Called with the tiles of work done, and their number.

    >>> phase(load("case2a", x="ltv", y="payment=1000..9000", points=41)).quarters.shape
    (41, 41)
    """
    scenario = as_scenario(scenario)
    x_axis, y_axis = map_axes(scenario)
    require_mortgage(scenario, (x_axis.name, y_axis.name))
    require_solvable(scenario, x_axis, y_axis)
    x, y = x_axis.values(scenario.points), y_axis.values(scenario.points)
    grid = grid_hits(scenario, {x_axis.name: x, y_axis.name: y}, Workers(threads, progress))
    return PhaseDiagram(scenario, x_axis.name, y_axis.name, x, y, *grid)


def phase_by(solver: Solver, scenario: Scenario) -> PhaseDiagram:
    """Return the scenario's diagram by another solver, which stops at the horizon."""
    x_axis, y_axis = map_axes(scenario)
    x, y = x_axis.values(scenario.points), y_axis.values(scenario.points)
    grid = solver(x, y[:, None])
    return PhaseDiagram(scenario, x_axis.name, y_axis.name, x, y, *grid, _solver=solver)


def up_to_horizon(diagram: PhaseDiagram) -> PhaseDiagram:
    """Return the diagram as a solver with a horizon sees it: later ends are unresolved."""
    if has_horizon(diagram):
        return diagram
    geometry, last = diagram._geometry, horizon(diagram.scenario)
    codes, quarters, _ = _cut_off(geometry.cells, last)
    solver = partial(_solve_up_to, geometry.solve, last)
    return replace(diagram, codes=codes, quarters=quarters, _solver=solver)


def on_one_footing(diagrams: Sequence[PhaseDiagram]) -> list[PhaseDiagram]:
    """Stop all the diagrams at their horizons if any solver does, so that they can be compared."""
    if any(map(has_horizon, diagrams)):
        return list(map(up_to_horizon, diagrams))
    return list(diagrams)


def _solve_up_to(solve: Solver, last: int, x: Floats, y: Floats) -> Hits:
    return _cut_off(solve(x, y), last)


def _cut_off(cells: Hits, last: int) -> Hits:
    is_late, unresolved = cells.quarters > last, code_of(Outcome.UNRESOLVED)
    return cells._replace(
        codes=np.where(is_late, np.int8(unresolved), cells.codes),
        quarters=np.where(is_late, math.inf, cells.quarters),
    )
