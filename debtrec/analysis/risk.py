"""The risk map: the chance of each outcome over a plane of two parameters."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from debtrec.analysis.phase import Plane, phase
from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon
from debtrec.model.outcome import SUCCESSES, Outcome, has_outcome
from debtrec.model.paths import endings, wilson_interval
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.files import Source, as_scenario


@dataclass(frozen=True, eq=False)
class RiskMap(Plane):
    """`probability[outcome]` and `default_without_recycling` are indexed [y, x].

    `sampling_error` is the largest half-width of any probability's 95% interval.
    `success_at_risk` maps 0.1 and 0.5 to the share of the cells that are repaid on average
    within the horizon, yet default more often than that; None if no cell is repaid.
    """

    probability: dict[Outcome, Floats]
    default_without_recycling: Floats
    sampling_error: float
    success_at_risk: dict[float, float | None]


def risk(
    scenario: Source,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> RiskMap:
    """Follow `risk_paths` paths at `risk_points` values of the scenario's `x` and `y`.

    The tiles go to `executor` if there is one, such as Dask's `client.get_executor()`.
    """
    scenario = as_scenario(scenario)
    average = phase(scenario.replace(points=scenario.risk_points), threads=threads)
    varied = {average.x_name: average.x, average.y_name: average.y[:, None]}
    ended = endings(scenario, varied, scenario.risk_paths, Workers(threads, progress, executor))

    shares = (*ended.probability.values(), ended.default_without_recycling)
    nearest_half = 0.5 - min(float(np.abs(share - 0.5).min()) for share in shares)
    low, high = wilson_interval(nearest_half, scenario.risk_paths)
    repaid = has_outcome(average.codes, *SUCCESSES) & (average.quarters <= horizon(scenario))
    defaults = ended.probability[Outcome.DEFAULT][repaid]
    return RiskMap(
        scenario,
        average.x_name,
        average.y_name,
        average.x,
        average.y,
        ended.probability,
        ended.default_without_recycling,
        sampling_error=(high - low) / 2,
        success_at_risk={
            level: float((defaults > level).mean()) if repaid.any() else None
            for level in (0.1, 0.5)
        },
    )
