"""One household: its fate in steady markets, its trajectories, and the chance of each outcome."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.analysis.alarms import Alarm, alarm_in, may_raise_alarm
from debtrec.analysis.cautions import Caution, caution
from debtrec.analysis.costs import steady_costs
from debtrec.analysis.first_hit import FirstHit, first_hit
from debtrec.analysis.result import Result, fact, situation_of
from debtrec.analysis.situation import USUAL_QUARTERS, Situation
from debtrec.model import rules
from debtrec.model.arrays import Floats
from debtrec.model.chances import wilson_interval
from debtrec.model.costs import forced_sale_chance
from debtrec.model.equation import horizon
from debtrec.model.markets import BLOCK, shocks_of
from debtrec.model.method import is_linear, method_for
from debtrec.model.moments import LARGEST, mean_and_sd
from debtrec.model.outcome import Outcome
from debtrec.model.paths import endings
from debtrec.model.steady import course, default_time, first_time, is_repaid
from debtrec.model.tiles import Progress, Workers, spans
from debtrec.scenario.files import ScenarioLike
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.strategies import TWIN

_FEWEST_QUARTERS = 20
_EXAMPLES = 25
_TILE_STEPS = 2**17
SD_AGREES_WITHIN = 0.1
_PERCENTILES = (10, 50, 90)
_MOST_PATHS_COSTED = 100_032  # whole blocks; each one's sums are kept, for their percentiles


@dataclass(frozen=True, eq=False)
class Trajectory(Result):
    """Equity or mortgage by quarter, in money, over paths that are not stopped at the walls.

    For a household that holds shares, they are its wealth and its net debt.

    Attributes:
        mean: The exact mean, or None unless the paper's linear equation holds.
        sd: The exact standard deviation, or None likewise.
        sample_mean: The mean of the random paths.
        sample_sd: Their standard deviation.
        examples: A few of the paths, indexed [quarter, path].
        steady: The course in steady markets.
    """

    mean: Floats | None
    sd: Floats | None
    sample_mean: Floats
    sample_sd: Floats
    examples: Floats
    steady: Floats


@dataclass(frozen=True, eq=False)
class Simulation(FirstHit):
    """A `FirstHit`, with the chances and trajectories of random paths.

    Attributes:
        probability: For each outcome, the share of the paths that end so.
        interval: The 95% interval of each share.
        default_without_recycling: The share that default by just repaying.
        quarter: The quarters that the trajectories cover, from 0.
        equity: Its `Trajectory`.
        mortgage: Its `Trajectory`.
        heavy_tailed: Whether the sample's standard deviation is over 10% from the exact one.
        finish_quarters: The times by which "10", "50" and "90" per cent of all paths are repaid.
        finish_quarters_without_recycling: The same, by just repaying.
        ended_by: The share of the paths that have ended, indexed [with or without recycling,
            repaid or default, by this quarter].
        total_paid: Under a `payment_rule`, the "10", "50" and "90" percentiles of all that is paid
            on the paths that are repaid, less what their last quarter overpays. Else None, as it
            is if none is repaid.
        total_paid_without_recycling: The same, by just following that rule.
        largest_payment: Likewise, of the most that is paid in one quarter.
        largest_payment_without_recycling: The same, by just following that rule.

    >>> run = simulate(load("reference", p=0.4, s="-1%"))
    >>> print(run.outcome, f"{run.probability['default']:.0%}")
    weak_success 68%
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
    total_paid: dict[str, float] | None = None
    total_paid_without_recycling: dict[str, float] | None = None
    largest_payment: dict[str, float] | None = None
    largest_payment_without_recycling: dict[str, float] | None = None

    def _situation(self) -> Situation:
        return Situation(self.scenario, random_years=self.scenario.horizon_years)

    def _doubts(self) -> Iterator[Caution]:
        if self.heavy_tailed:
            yield caution("heavy_tails", within=SD_AGREES_WITHIN)


def simulate(
    scenario: ScenarioLike, *, threads: int | None = None, progress: Progress | None = None
) -> Simulation:
    """Solve steady markets, and follow the scenario's random `paths` for `horizon_years`.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        threads: How many to use; all cores unless given.
        progress: Called with the tiles of work done, and their number.

    >>> simulate(load("australia", paths=10_000)).finish_quarters["50"] / 4
    11.25
    """
    hit = first_hit(scenario)
    scenario, workers = hit.scenario, Workers(threads, progress)
    ended = endings(scenario, {}, scenario.paths, workers)
    probability = {outcome: share.item() for outcome, share in ended.probability.items()}
    finish, twin_finish = (
        {str(level): first_time(100 * repaid >= level - 1e-9) for level in _PERCENTILES}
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
        finish_quarters=finish,
        finish_quarters_without_recycling=twin_finish,
        ended_by=ended.ended_by,
        **_payments(scenario, workers) if scenario.payment_rule else {},
    )


def _payments(scenario: Scenario, workers: Workers) -> dict[str, Any]:
    """Return the fields of a `Simulation` that say what its payment rule costs."""
    tiles = _tiles(min(scenario.paths, _MOST_PATHS_COSTED), horizon(scenario))
    parts = [part for _, part in workers.run(partial(rules.payments, scenario), tiles, len(tiles))]
    fields = {}
    for suffix, sums in zip(("", "_without_recycling"), zip(*parts, strict=True), strict=True):
        for name, values in zip(rules.PathPayments._fields, zip(*sums, strict=True), strict=True):
            if len(repaid := np.concatenate(values)):
                levels = np.percentile(repaid, _PERCENTILES).tolist()
                fields[name + suffix] = dict(zip(map(str, _PERCENTILES), levels, strict=True))
    return fields


class Timings(NamedTuple):
    """What is said of a simulation's times, beyond its own fields."""

    home_loan_gone: float | None  # with the shares kept, if it has any
    twin_default: float  # in steady markets
    # As `finish_quarters`. Where markets make no difference, these are the steady times.
    finishes: dict[str, float]
    twin_finishes: dict[str, float]


@fact
def timings_of(run: Simulation) -> Timings:
    def finishes(percentiles: dict[str, float], steady: float) -> dict[str, float]:
        is_certain = steady < math.inf and set(percentiles.values()) == {math.ceil(steady - 1e-9)}
        return dict.fromkeys(percentiles, steady) if is_certain else percentiles

    scenario, situation, home_loan_gone = run.scenario, situation_of(run), None
    if situation.has_shares:
        home_loan_gone = first_time(is_repaid(course(scenario).home_loan, scenario))
    return Timings(
        home_loan_gone,
        default_time(scenario.replace(strategy=TWIN)),
        finishes(run.finish_quarters, run.quarters),
        finishes(run.finish_quarters_without_recycling, run.quarters_without_recycling),
    )


def alarm_of(run: Simulation, threads: int | None = None) -> Alarm | None:
    """Return any alarm in a comparison's usual span, or until the debt is cleared if later."""
    scenario, situation = run.scenario, situation_of(run)
    if not may_raise_alarm(situation):
        return None
    cleared = 0 if run.quarters == math.inf else 4 * math.ceil(run.quarters / 4)
    quarters = min(max(cleared, USUAL_QUARTERS), horizon(scenario))
    forced_sale = forced_sale_chance(scenario, quarters, Workers(threads))
    return alarm_in(situation, steady_costs(scenario, quarters), forced_sale)


def twin_balances(run: Simulation, quarters: int) -> tuple[Floats, Floats]:
    """Return the twin's steady wealth and net debt, by the scenario's own method."""
    twin = method_for(run.scenario).course(run.scenario.replace(strategy=TWIN), quarters)
    # Past its last payment, the paper's equation would run into a negative mortgage.
    end = int(min(first_time(is_repaid(twin.net_debt, run.scenario)), quarters)) + 1
    return twin.wealth[:end], twin.net_debt[:end]


def quarters_to_show(hit: FirstHit) -> int:
    """Return a time a little past the hitting time, and no further than the horizon."""
    end, twin_end = hit.quarters, hit.quarters_without_recycling
    # The paper's figures stop at the hitting time. Others take in the twin's end, if it is near.
    if hit.eigenvalues is None and twin_end < 2 * end:
        end = max(end, twin_end)
    return math.ceil(min(1.05 * end + 1, horizon(hit.scenario)))


def _trajectories(scenario: Scenario, quarters: int, workers: Workers) -> list[Trajectory]:
    """Return those of equity and mortgage. They stop early if they would outgrow floating point."""
    exact: list[tuple[Floats | None, Floats | None]] = [(None, None)] * 2
    if is_linear(scenario):
        steady, sd = mean_and_sd(scenario, quarters)
        exact = list(zip(steady, sd, strict=True))
    else:
        balances = course(scenario, quarters)
        steady = np.array([balances.wealth, balances.net_debt])
        too_large = first_time(np.abs(steady).max(axis=0) > LARGEST)
        steady = steady[:, : int(min(too_large, quarters + 1))]
    mean, spread = _sample_moments(scenario, steady, workers)
    examples = _walk(scenario, range(min(scenario.paths, _EXAMPLES)), steady.shape[1] - 1)
    return [
        Trajectory(scenario, *exact[row], mean[row], spread[row], examples[row], steady[row])
        for row in range(2)
    ]


def _is_heavy_tailed(*curves: Trajectory) -> bool:
    rounding = 1e-9 * sum(np.abs(curve.steady) for curve in curves)
    return any(
        (np.abs(curve.sample_sd - curve.sd) > SD_AGREES_WITHIN * curve.sd + rounding).any()
        for curve in curves
        if curve.sd is not None
    )


def _sample_moments(scenario: Scenario, steady: Floats, workers: Workers) -> tuple[Floats, Floats]:
    """Return the paths' mean and standard deviation, shaped like `steady`."""
    paths, quarters = scenario.paths, steady.shape[1] - 1

    def sums(tile: range) -> tuple[Floats, Floats]:
        # Taken about a value near the mean, the squares lose no digits.
        deviations = _walk(scenario, tile, quarters) - steady[..., None]
        return deviations.sum(axis=-1), np.square(deviations).sum(axis=-1)

    tiles, total, squares = _tiles(paths, quarters), *np.zeros((2, *steady.shape))
    for _, (tile_total, tile_squares) in workers.run(sums, tiles, len(tiles)):
        total += tile_total
        squares += tile_squares
    variance = (squares - total**2 / paths) / max(paths - 1, 1)
    return steady + total / paths, np.sqrt(np.maximum(variance, 0))


def _tiles(paths: int, quarters: int) -> list[range]:
    """Cut the paths into runs of whole blocks, each of which fits in memory with every quarter."""
    size = BLOCK * max(_TILE_STEPS // (BLOCK * quarters), 1)
    return [range(span.start, span.stop) for span in spans(paths, size)]


def _walk(scenario: Scenario, paths: range, quarters: int) -> Floats:
    """Return [equity or mortgage, quarter from 0, path], for paths that start on a block."""
    shocks = shocks_of(scenario.seed, paths, quarters, with_dips=scenario.margin_lvr is not None)
    return method_for(scenario).walk(scenario, shocks)[..., : len(paths)]
