"""One household: its fate in steady markets, its trajectories, and the chance of each outcome."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.first_hit import FirstHit, first_hit
from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon
from debtrec.model.markets import BLOCK, shocks_of
from debtrec.model.method import is_linear, method
from debtrec.model.moments import LARGEST, mean_and_sd
from debtrec.model.outcome import Outcome
from debtrec.model.paths import endings, wilson_interval
from debtrec.model.steady import course, first_time
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.files import Source
from debtrec.scenario.keys import Scenario

_FEWEST_QUARTERS = 20
_EXAMPLES = 25
_TILE_STEPS = 2**17
_SD_AGREES_WITHIN = 0.1
_FINISH_PERCENTILES = (10, 50, 90)


@dataclass(frozen=True, eq=False)
class Trajectory(Result):
    """Equity or mortgage by quarter, over paths that are not stopped at the walls.

    For a household that holds shares, they are its wealth and its net debt. `steady` is the
    course in steady markets. `mean` and `sd` are exact, and None unless the paper's linear
    equation holds. `examples` holds a few paths, indexed [quarter, path].
    """

    mean: Floats | None
    sd: Floats | None
    sample_mean: Floats
    sample_sd: Floats
    examples: Floats
    steady: Floats


@dataclass(frozen=True, eq=False)
class Simulation(FirstHit):
    """`probability` and its 95% `interval` are of paths that stop at the walls.

    `heavy_tailed` says that the sample's standard deviation is over 10% from the exact one.
    `finish_quarters` has the times by which "10", "50" and "90" per cent of all paths are
    repaid, or `inf`. `ended_by` is the share of paths that have ended by each quarter, indexed
    [with or without recycling, repaid or default, quarter].
    """

    probability: dict[Outcome, float]
    interval: dict[Outcome, tuple[float, float]]
    default_without_recycling: float
    quarter: NDArray[np.int64]
    equity: Trajectory
    mortgage: Trajectory
    heavy_tailed: bool
    finish_quarters: dict[str, float]
    finish_quarters_without_recycling: dict[str, float]
    ended_by: Floats


def simulate(
    scenario: Source, *, threads: int | None = None, progress: Progress | None = None
) -> Simulation:
    """Solve steady markets, and follow the scenario's `paths` for `horizon_years`."""
    hit = first_hit(scenario)
    scenario, workers = hit.scenario, Workers(threads, progress)
    ended = endings(scenario, {}, scenario.paths, workers)
    probability = {outcome: share.item() for outcome, share in ended.probability.items()}
    own, twin = (
        {str(n): first_time(100 * repaid >= n - 1e-9) for n in _FINISH_PERCENTILES}
        for repaid in ended.ended_by[:, 0]
    )
    quarters = min(max(quarters_to_show(hit), _FEWEST_QUARTERS), horizon(scenario))
    equity, mortgage = _trajectories(scenario, quarters, workers)
    return Simulation(
        **vars(hit),
        probability=probability,
        interval={
            key: wilson_interval(share, scenario.paths) for key, share in probability.items()
        },
        default_without_recycling=ended.default_without_recycling.item(),
        quarter=np.arange(len(equity.steady)),
        equity=equity,
        mortgage=mortgage,
        heavy_tailed=_is_heavy_tailed(equity, mortgage),
        finish_quarters=own,
        finish_quarters_without_recycling=twin,
        ended_by=ended.ended_by,
    )


def quarters_to_show(hit: FirstHit) -> int:
    """A little past the hitting time, and no further than the horizon."""
    end, plain = hit.quarters, hit.quarters_without_recycling
    if not is_linear(hit.scenario) and plain < 2 * end:
        end = max(end, plain)
    return math.ceil(min(1.05 * end + 1, horizon(hit.scenario)))


def _trajectories(scenario: Scenario, quarters: int, workers: Workers) -> list[Trajectory]:
    exact: list[tuple[Floats | None, Floats | None]]
    if is_linear(scenario):
        steady, sd = mean_and_sd(scenario, quarters)
        exact = list(zip(steady, sd, strict=True))
    else:
        steady = np.array(course(scenario, quarters)[:2])
        steady = steady[
            :, : int(min(first_time(np.abs(steady).max(axis=0) > LARGEST), quarters + 1))
        ]
        exact = [(None, None)] * 2
    sample = _sample_moments(scenario, steady, workers)
    examples = _walk(scenario, range(min(scenario.paths, _EXAMPLES)), steady.shape[1] - 1)
    return [
        Trajectory(scenario, *moments, *parts)
        for moments, *parts in zip(exact, *sample, examples, steady, strict=True)
    ]


def _is_heavy_tailed(*curves: Trajectory) -> bool:
    rounding = 1e-9 * sum(np.abs(own.steady) for own in curves)
    return any(
        (np.abs(own.sample_sd - own.sd) > _SD_AGREES_WITHIN * own.sd + rounding).any()
        for own in curves
        if own.sd is not None
    )


def _sample_moments(scenario: Scenario, steady: Floats, workers: Workers) -> tuple[Floats, Floats]:
    paths, quarters = scenario.paths, steady.shape[1] - 1

    def sums(start: int) -> Floats:
        own = range(start, min(start + starts.step, paths))
        # Taken about a value near the mean, the squares lose no digits.
        deviations = _walk(scenario, own, quarters) - steady[..., None]
        return np.array([deviations.sum(axis=-1), np.square(deviations).sum(axis=-1)])

    starts = range(0, paths, BLOCK * max(_TILE_STEPS // (BLOCK * quarters), 1))
    totals = np.zeros((2, *steady.shape))
    for _, part in workers.run(sums, starts, len(starts)):
        totals += part
    variance = (totals[1] - totals[0] ** 2 / paths) / max(paths - 1, 1)
    return steady + totals[0] / paths, np.sqrt(np.maximum(variance, 0))


def _walk(scenario: Scenario, paths: range, quarters: int) -> Floats:
    """Equity and mortgage, of shape (2, quarters + 1, paths). `paths` starts on a block."""
    shocks = shocks_of(scenario.seed, paths, quarters)
    return method(scenario).walk(scenario, shocks)[..., : len(paths)]
