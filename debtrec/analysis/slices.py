"""A slice: steady markets along one parameter, and where the outcome changes."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import axis_values
from debtrec.model.method import require_solvable
from debtrec.model.outcome import AVERAGE_OUTCOMES, Codes, Outcome, to_outcomes
from debtrec.model.search import Change, changes
from debtrec.model.steady import hits
from debtrec.scenario.axis import Axis
from debtrec.scenario.files import Source, as_scenario

_SEARCH_POINTS = 20_001  # so that finding a narrow phase does not depend on `points`
_NO_WIDTH = 1e-12  # as a share of the axis's largest value


@dataclass(frozen=True)
class Transition:
    """The outcome is `before` just below the value `at`, and `after` just above it."""

    at: float
    before: Outcome
    after: Outcome


@dataclass(frozen=True, eq=False)
class Slice(Result):
    """`outcome`, `quarters` and `quarters_without_recycling` at the `values` of `name`."""

    name: str
    values: Floats
    codes: Codes = field(repr=False)
    quarters: Floats
    quarters_without_recycling: Floats
    transitions: tuple[Transition, ...]

    @property
    def outcome(self) -> NDArray[np.object_]:
        return to_outcomes(self.codes)


def slice(scenario: Source, vary: str) -> Slice:
    """Solve steady markets along `vary`, which is NAME or NAME=FROM..TO."""
    scenario = as_scenario(scenario)
    axis = Axis.read(vary, scenario)
    require_solvable(scenario, axis)

    def codes(values: Floats) -> Codes:
        return hits(scenario, **{axis.name: values}).codes

    values, scan = axis_values(axis, scenario.points), axis_values(axis, _SEARCH_POINTS)
    scan = np.union1d(scan, values)
    # Rounding well inside the promised 1e-9 reports p = 0.5 and s = 0 as just that.
    decimals = 11 - min(math.floor(math.log10(axis.stop - axis.start)), 0)
    found = changes(codes, scan, codes(scan), precision=2e-15)
    transitions = tuple(
        Transition(round(float(at), decimals) + 0.0, AVERAGE_OUTCOMES[a], AVERAGE_OUTCOMES[b])
        for at, _, a, b in _merged(found, _NO_WIDTH * max(abs(axis.start), abs(axis.stop)))
    )
    return Slice(scenario, axis.name, values, *hits(scenario, **{axis.name: values}), transitions)


def _merged(found: list[Change], width: float) -> list[Change]:
    """An outcome that holds only on the boundary between two others is no phase of its own."""
    kept: list[Change] = []
    for change in found:
        if kept and change.low - kept[-1].low <= width:
            change = kept.pop()._replace(after=change.after)
        if change.before != change.after:
            kept.append(change)
    return kept
