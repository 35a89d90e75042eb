"""What it takes to be repaid in time: the values of one parameter that meet a goal."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import WHOLE_QUARTERS, axis_values, whole_quarters
from debtrec.model.method import is_linear, require_solvable, solvable
from debtrec.model.outcome import SUCCESSES, has_outcome
from debtrec.model.paths import endings
from debtrec.model.search import changes
from debtrec.model.steady import hits
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.axis import Axis
from debtrec.scenario.files import Source, as_scenario
from debtrec.scenario.keys import PARAMETERS, Scenario, read_axis, read_setting
from debtrec.scenario.parameters import Number
from debtrec.scenario.units import Unit

CONFIDENCE = Number("Share of paths", Unit.PERCENT, 0, 1, above_low=True)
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
    scenario: Source,
    name: str,
    years: float | str,
    confidence: float | str | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Search `name` (NAME or NAME=FROM..TO) for values that repay within `years`.

    The goal is that of steady markets or, with a `confidence`, that of this share of paths.
    """
    scenario = as_scenario(scenario)
    within: float = read_setting("horizon_years", years, "years")
    share = None if confidence is None else CONFIDENCE.read_as("confidence", confidence)
    points, precision = _ON_AVERAGE if share is None else _WITH_PATHS
    name, values = _search_values(scenario, name, within, points)
    workers = Workers(threads, progress)
    if name in ("tax_change_years", "later_tax_rate"):
        scenario.replace(**{name: values[0]})  # refuses one without the other
    followed = scenario.replace(horizon_years=max(scenario.horizon_years, within))
    if not is_linear(followed, [name]):
        require_solvable(followed)

    def achieve(trial: Floats) -> Floats:
        if share is None:
            return _quarters_to_repay(followed, name, trial)
        timed = scenario.replace(horizon_years=math.floor(4 * within) / 4)
        probability = endings(timed, {name: trial}, scenario.paths, workers).probability
        repaid = sum(np.rint(probability[outcome] * scenario.paths) for outcome in SUCCESSES)
        return np.where(solvable(timed, **{name: trial}), repaid / scenario.paths, 0.0)

    def meets(achieved: Floats) -> NDArray[np.bool_]:
        return achieved <= 4 * within if share is None else achieved >= share

    achieved = achieve(values)
    if share is not None and len(finer := _near_changes(values, meets(achieved))):
        values, order = np.unique(np.r_[values, finer], return_index=True)
        achieved = np.r_[achieved, achieve(finer)][order]
    met = meets(achieved)
    found = changes(lambda trial: meets(achieve(trial)), values, met, precision)
    boundaries = [change.low if change.before else change.high for change in found]
    if name in WHOLE_QUARTERS:
        boundaries = [whole_quarters(boundary) / 4 for boundary in boundaries]
    ends = [*values[:1][met[:1]], *boundaries, *values[-1:][met[-1:]]]
    own = min(getattr(scenario, name) or 0, values[-1])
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


def _near_changes(values: Floats, met: NDArray[np.bool_]) -> Floats:
    """More values round each boundary, where the curve of a coarse scan is steepest."""
    near = np.convolve(met[1:] != met[:-1], np.ones(5), "same") > 0
    return np.linspace(values[:-1][near], values[1:][near], 7)[1:-1].ravel()


def _quarters_to_repay(scenario: Scenario, name: str, values: Floats) -> Floats:
    codes, quarters, _ = hits(scenario, **{name: values})
    repaid = has_outcome(codes, *SUCCESSES) & solvable(scenario, **{name: values})
    return np.where(repaid, quarters, np.inf)


def _search_values(scenario: Scenario, text: str, years: float, points: int) -> tuple[str, Floats]:
    """The range given, or else all that the parameter can sensibly be."""
    name, ends = read_axis(text)
    parameter = PARAMETERS[name]
    if ends is None and parameter.unit.is_money:
        house = scenario.house_value
        values = np.geomspace(house / 10_000, house * 100, points)
        return name, values if parameter.above_low else np.r_[0.0, values]
    # What happens after the goal changes nothing.
    ends = ends or (parameter.low, years if name in WHOLE_QUARTERS else parameter.high)
    return name, axis_values(Axis(name, *ends), points)
