"""A slice: steady markets along one parameter, and where the outcome changes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.boundaries import KINDS, PRECISION, Kind, Limits
from debtrec.analysis.result import Result
from debtrec.analysis.situation import Situation
from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon, terms
from debtrec.model.method import method_for, require_solvable
from debtrec.model.outcome import STEADY_OUTCOMES, Codes, Hits, Outcome, has_outcome, to_outcomes
from debtrec.model.search import NO_WIDTH, Brackets, merged, narrow
from debtrec.model.steady import hits
from debtrec.scenario.axis import Axis
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.household import require_mortgage
from debtrec.scenario.scenario import Scenario, noting_range

_SEARCH_POINTS = 20_001  # so that finding a narrow phase does not depend on `points`
_NEARBY = np.logspace(-8, -1.5, 40)  # distances from a transition, as shares of the axis


@dataclass(frozen=True)
class Transition:
    """The outcome is `before` just below the value `at`, and `after` just above it.

    `quarters` has the time's limit on those two sides, and `kind` is as for a diagram's boundary.
    """

    at: float
    before: Outcome
    after: Outcome
    kind: Kind
    quarters: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Slice(Result):
    """How and when a household ends in steady markets, along one parameter.

    Attributes:
        name: The key that is varied.
        values: Its values, in that key's unit.
        codes: The `outcome` at each value, as its place in `Outcome`.
        quarters: When the household ends; `inf` if it does not.
        quarters_without_recycling: When just repaying clears the mortgage.
        transitions: Each place where the outcome changes, with `at`, `before`, `after`, its
            `kind`, and the `quarters` on its two sides.

    >>> change = slice(load("reference", p=0.4), "s").transitions[0]
    >>> print(f"{change.at:.2%}", change.before, change.after)
    -1.29% default weak_success
    """

    name: str
    values: Floats
    codes: Codes = field(repr=False)
    quarters: Floats
    quarters_without_recycling: Floats
    transitions: tuple[Transition, ...]

    @property
    def outcome(self) -> NDArray[np.object_]:
        """The `Outcome` at each value."""
        return to_outcomes(self.codes)

    def _situation(self) -> Situation:
        return Situation(self.scenario, (self.name,))


def slice(scenario: ScenarioLike, vary: str) -> Slice:
    """Solve steady markets at `points` values of one parameter, and find where the outcome changes.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        vary: The parameter, as NAME or NAME=FROM..TO.

    >>> slice(load("rental", points=3), "mortgage_rate=4%..8%").values.tolist()
    [0.04, 0.06, 0.08]
    """
    scenario = noting_range(as_scenario(scenario), vary)
    axis = Axis.read(vary, scenario)
    require_mortgage(scenario, [axis.name])
    require_solvable(scenario, axis)

    values = axis.values(scenario.points)
    line = hits(scenario, **{axis.name: values})
    return Slice(scenario, axis.name, values, *line, _transitions(scenario, axis, values))


def stretches(line: Slice) -> Iterator[tuple[Outcome, Floats, Floats]]:
    """Yield the outcome, values and quarters of each stretch with no jump, up to its limits.

    A time changes fastest beside a transition, so values are added ever nearer to each.
    """
    start, stop = line.values[[0, -1]]
    places = [change.at for change in line.transitions]
    nearby = np.add.outer(places, np.r_[-_NEARBY, _NEARBY] * (stop - start)).clip(start, stop)
    values = np.union1d(line.values, nearby)
    codes, quarters, _ = hits(line.scenario, **{line.name: values})
    for before, after in pairwise([None, *line.transitions, None]):
        outcome = before.after if before else after.before if after else line.outcome[0]
        low, high = before.at if before else -math.inf, after.at if after else math.inf
        inside = (low < values) & (values < high) & has_outcome(codes, outcome)
        first = [(before.at, before.quarters[1])] if before else []
        last = [(after.at, after.quarters[0])] if after else []
        points = np.array([*first, *zip(values[inside], quarters[inside], strict=True), *last])
        # The time can also jump where the end moves past the lender's cut-off.
        cutoff = terms(line.scenario, **{line.name: points[:, 0]}).cutoff
        for part in np.split(points, np.flatnonzero(np.diff(points[:, 1] > cutoff)) + 1):
            yield outcome, part[:, 0], part[:, 1]


def _transitions(scenario: Scenario, axis: Axis, values: Floats) -> tuple[Transition, ...]:
    span, largest = axis.stop - axis.start, max(abs(axis.start), abs(axis.stop))

    def solve(values: Floats) -> Hits:
        return hits(scenario, **{axis.name: values.clip(axis.start, axis.stop)})

    scan = np.union1d(axis.values(_SEARCH_POINTS), values)
    wide = Brackets.along(scan, solve(scan).codes)
    changes = narrow(lambda _, trials: solve(trials).codes, wide, PRECISION * span)
    changes = merged(changes, np.diff(changes.low) > NO_WIDTH * largest)
    if not len(changes.low):
        return ()
    sides, outward = np.array([changes.low, changes.high]), [[-span], [span]]
    limits = Limits.probe(lambda distances: solve(sides + np.multiply.outer(distances, outward)))
    has_horizon = Outcome.UNRESOLVED in method_for(scenario, [axis.name]).OUTCOMES
    kinds, quarters = limits.kinds(horizon(scenario) if has_horizon else math.inf)
    # Rounding well inside the promised 1e-9 reports p = 0.5 and s = 0 as just that.
    decimals = 11 - min(math.floor(math.log10(span)), 0)
    return tuple(
        Transition(
            round(float(at), decimals) + 0.0,
            STEADY_OUTCOMES[before],
            STEADY_OUTCOMES[after],
            KINDS[kind],
            (float(below), float(above)),
        )
        for at, before, after, kind, below, above in zip(
            changes.low, changes.before, changes.after, kinds, *quarters, strict=True
        )
    )
