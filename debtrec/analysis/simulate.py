"""One household: its average fate, its trajectories, and the chance of each outcome."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.first_hit import FirstHit, first_hit
from debtrec.analysis.result import Result
from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon, normal_quantile, terms
from debtrec.model.moments import mean_and_sd
from debtrec.model.outcome import Outcome
from debtrec.model.paths import draw_shocks, endings, wilson_interval
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.keys import Scenario

_FEWEST_QUARTERS = 20
_EXAMPLES = 25
_TILE_STEPS = 2**17
_SD_AGREES_WITHIN = 0.1


@dataclass(frozen=True, eq=False)
class Trajectory(Result):
    """Equity or mortgage by quarter, over paths that are not stopped at the walls.

    `mean` and `sd` are exact. `examples` holds a few paths, indexed [quarter, path].
    """

    mean: Floats
    sd: Floats
    sample_mean: Floats
    sample_sd: Floats
    examples: Floats


@dataclass(frozen=True, eq=False)
class Simulation(FirstHit):
    """`probability` and its 95% `interval` are of paths that stop at the walls.

    `heavy_tailed` says that the sample's standard deviation is over 10% from the exact one.
    """

    probability: dict[Outcome, float]
    interval: dict[Outcome, tuple[float, float]]
    default_without_recycling: float
    quarter: NDArray[np.int64]
    equity: Trajectory
    mortgage: Trajectory
    heavy_tailed: bool


def simulate(
    scenario: Scenario, *, threads: int | None = None, progress: Progress | None = None
) -> Simulation:
    """Solve the average process, and follow the scenario's `paths` for `horizon_years`."""
    hit = first_hit(scenario)
    workers = Workers(threads, progress)
    ended = endings(scenario, {}, scenario.paths, workers)
    probability = {outcome: share.item() for outcome, share in ended.probability.items()}

    quarters = min(max(quarters_to_show(hit), _FEWEST_QUARTERS), horizon(scenario))
    mean, sd = mean_and_sd(scenario, quarters)
    sample_mean, sample_sd = _sample_moments(scenario, mean, workers)
    examples = _walk(scenario, range(min(scenario.paths, _EXAMPLES)), mean.shape[1] - 1)
    equity, mortgage = (
        Trajectory(scenario, *parts)
        for parts in zip(mean, sd, sample_mean, sample_sd, examples, strict=True)
    )
    rounding = 1e-9 * np.abs(mean).sum(axis=0)
    return Simulation(
        **vars(hit),
        probability=probability,
        interval={
            key: wilson_interval(share, scenario.paths) for key, share in probability.items()
        },
        default_without_recycling=ended.default_without_recycling.item(),
        quarter=np.arange(mean.shape[1]),
        equity=equity,
        mortgage=mortgage,
        heavy_tailed=bool((np.abs(sample_sd - sd) > _SD_AGREES_WITHIN * sd + rounding).any()),
    )


def quarters_to_show(hit: FirstHit) -> int:
    """A little past the hitting time, and no further than the horizon."""
    return math.ceil(min(1.05 * hit.quarters + 1, horizon(hit.scenario)))


def _sample_moments(scenario: Scenario, mean: Floats, workers: Workers) -> tuple[Floats, Floats]:
    from debtrec.kernels.passage import LANES

    paths, quarters = scenario.paths, mean.shape[1] - 1

    def sums(start: int) -> Floats:
        own = range(start, min(start + starts.step, paths))
        # Taken about the exact mean, the squares lose no digits.
        deviations = _walk(scenario, own, quarters) - mean[..., None]
        return np.array([deviations.sum(axis=-1), np.square(deviations).sum(axis=-1)])

    starts = range(0, paths, LANES * max(_TILE_STEPS // (LANES * quarters), 1))
    totals = np.zeros((2, *mean.shape))
    for _, part in workers.run(sums, starts, len(starts)):
        totals += part
    variance = (totals[1] - totals[0] ** 2 / paths) / max(paths - 1, 1)
    return mean + totals[0] / paths, np.sqrt(np.maximum(variance, 0))


def _walk(scenario: Scenario, paths: range, quarters: int) -> Floats:
    """Equity and mortgage, of shape (2, quarters + 1, paths). `paths` starts on a block."""
    from debtrec.kernels.passage import LANES
    from debtrec.kernels.walk import walk

    blocks = [draw_shocks(scenario.seed, path // LANES, quarters) for path in paths[::LANES]]
    house, asset, skip = np.concatenate(blocks, axis=-1)[..., : len(paths)].swapaxes(0, 1)
    t = terms(scenario)
    luck = t.correlation * house + math.sqrt(1 - t.correlation**2) * asset
    sigma = np.where(luck > -normal_quantile(t.p), 1.0, -1.0)
    credit = np.arange(1, quarters + 1)[:, None] <= t.cutoff
    paid = np.where(skip < normal_quantile(t.q), 0.0, t.payment)
    gain = credit * (t.stake * sigma - t.carry)
    drivers = np.array([paid, gain, np.full_like(paid, t.rho), t.s + t.phi * house])
    return walk(t.equity, t.mortgage, drivers)
