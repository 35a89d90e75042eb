"""What it takes to be repaid in time: the values of one parameter that meet a goal."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import axis_values, terms, whole_quarters
from debtrec.model.outcome import SUCCESSES, has_outcome
from debtrec.model.paths import endings
from debtrec.model.search import changes
from debtrec.model.steady import hits
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.axis import Axis
from debtrec.scenario.keys import PARAMETERS, Scenario, read_axis, read_setting
from debtrec.scenario.parameters import Number
from debtrec.scenario.units import Unit

CONFIDENCE = Number("Share of paths", Unit.PERCENT, 0, 1, above_low=True)
SHOWN_DIGITS = 5
# Points of the first scan, and the relative precision of a boundary.
_ON_AVERAGE = 20_001, 1e-13
_WITH_PATHS = 81, 1e-5


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """The `ranges` (low, high) of the parameter `name` that repay within `years`.

    `value` is the boundary nearest the scenario's own value, and itself meets the goal; it is
    None if all of the search does or none does. `achieved` holds, at each of the `values`
    searched, the quarters to repay or, with a `confidence`, the share of paths repaid in time.
    """

    name: str
    years: float
    confidence: float | None
    ranges: tuple[tuple[float, float], ...]
    value: float | None
    values: Floats
    achieved: Floats


def solve(
    scenario: Scenario,
    name: str,
    years: float | str,
    confidence: float | str | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Search `name` (NAME or NAME=FROM..TO) for values that repay within `years`.

    The goal is the average process's or, with a `confidence`, that of this share of paths.
    """
    within: float = read_setting("horizon_years", years, "years")
    share = None if confidence is None else CONFIDENCE.read_as("confidence", confidence)
    points, precision = _ON_AVERAGE if share is None else _WITH_PATHS
    name, values = _search_values(scenario, name, within, points)
    workers = Workers(threads, progress)

    def achieve(trial: Floats) -> Floats:
        if share is None:
            return _quarters_to_repay(scenario, name, trial)
        timed = scenario.replace(horizon_years=math.floor(4 * within) / 4)
        probability = endings(timed, {name: trial}, scenario.paths, workers).probability
        repaid = sum(np.rint(probability[outcome] * scenario.paths) for outcome in SUCCESSES)
        return np.where(terms(scenario, **{name: trial}).solvable, repaid / scenario.paths, 0.0)

    def meets(achieved: Floats) -> NDArray[np.bool_]:
        return achieved <= 4 * within if share is None else achieved >= share

    achieved = achieve(values)
    if share is not None and len(finer := _near_changes(values, meets(achieved))):
        values, order = np.unique(np.r_[values, finer], return_index=True)
        achieved = np.r_[achieved, achieve(finer)][order]
    met = meets(achieved)
    found = changes(lambda trial: meets(achieve(trial)), values, met, precision)
    boundaries = [change.low if change.before else change.high for change in found]
    if name == "credit_years":
        boundaries = [whole_quarters(boundary) / 4 for boundary in boundaries]
    ends = [*values[:1][met[:1]], *boundaries, *values[-1:][met[-1:]]]
    own = min(getattr(scenario, name), values[-1])
    return Solution(
        scenario,
        name,
        within,
        share,
        ranges=tuple((float(a), float(b)) for a, b in zip(ends[::2], ends[1::2], strict=True)),
        value=min(map(float, boundaries), key=lambda end: abs(end - own), default=None),
        values=values,
        achieved=achieved,
    )


def rounded_inward(found: Solution, end: float, per: int = 1) -> float:
    """An end of a range, divided by `per` and rounded so that it still meets the goal.

    Money is to the cent, or to a whole unit when it rests on a sample.
    """
    exact, places = Decimal(repr(end)) / per, 2 if found.confidence is None else 0
    is_money = PARAMETERS[found.name].unit.is_money
    digits = max(exact.adjusted() + 1 + places, 3) if is_money else SHOWN_DIGITS
    is_low = any(end == low for low, _ in found.ranges)
    return float(Context(digits, ROUND_CEILING if is_low else ROUND_FLOOR).plus(exact))


def _near_changes(values: Floats, met: NDArray[np.bool_]) -> Floats:
    """More values round each boundary, where the curve of a coarse scan is steepest."""
    near = np.convolve(met[1:] != met[:-1], np.ones(5), "same") > 0
    return np.linspace(values[:-1][near], values[1:][near], 7)[1:-1].ravel()


def _quarters_to_repay(scenario: Scenario, name: str, values: Floats) -> Floats:
    codes, quarters, _ = hits(scenario, **{name: values})
    repaid = has_outcome(codes, *SUCCESSES) & terms(scenario, **{name: values}).solvable
    return np.where(repaid, quarters, np.inf)


def _search_values(scenario: Scenario, text: str, years: float, points: int) -> tuple[str, Floats]:
    """The range given, or else all that the parameter can sensibly be."""
    name, ends = read_axis(text)
    parameter = PARAMETERS[name]
    if ends is None and parameter.unit.is_money:
        house = scenario.equity + scenario.mortgage
        values = np.geomspace(house / 10_000, house * 100, points)
        return name, values if parameter.above_low else np.r_[0.0, values]
    # Credit that outlasts the goal changes nothing.
    ends = ends or (parameter.low, years if name == "credit_years" else parameter.high)
    return name, axis_values(Axis(name, *ends), points)
