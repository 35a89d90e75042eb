"""The household replayed on what markets really did, from every start quarter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from debtrec.analysis.result import Result
from debtrec.errors import InputError
from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import horizon, terms
from debtrec.model.history import File, History, asset_files, read_history
from debtrec.model.outcome import SUCCESSES, Outcome
from debtrec.model.weights import Weights
from debtrec.scenario.keys import Scenario
from debtrec.series.dates import DateOrder


@dataclass(frozen=True)
class Run:
    """One replay. `start` is the first quarter whose return applies.

    A time is `inf` if the `quarters_available` of data, or the horizon, ran out before it.
    `quarters_without_recycling` is the time that the mortgage takes, whatever the equity does.
    """

    start: str
    outcome: Outcome
    quarters: float
    quarters_without_recycling: float
    default_without_recycling: bool
    quarters_available: int


@dataclass(frozen=True, eq=False)
class Backtest(Result):
    """One of the `runs` for each start quarter.

    `best`, `median` and `worst` rank the runs that ended, and are None if none did: faster
    repayment is better, any default is worse, and an early default is worst.
    """

    runs: tuple[Run, ...]
    best: Run | None
    median: Run | None
    worst: Run | None
    history: History = field(repr=False)


def backtest(
    scenario: Scenario,
    house: File,
    asset: File | Sequence[File],
    rates: File | None = None,
    *,
    house_column: str | None = None,
    asset_column: str | Sequence[str | None] | None = None,
    weights: Weights | None = None,
    rates_column: str | None = None,
    first_quarter: str | None = None,
    last_quarter: str | None = None,
    dividend_yield: float | str = 0.0,
    date_order: DateOrder | None = None,
) -> Backtest:
    """Replay real returns with every payment made. `rates` replaces `mortgage_rate`."""
    files = {"house": (house, house_column), **asset_files(asset, asset_column)}
    if rates is not None:
        files["rates"] = rates, rates_column
    elif rates_column is not None:
        raise InputError("--rates-column needs a --rates file.")
    history = read_history(files, first_quarter, last_quarter, dividend_yield, date_order, weights)

    repaid, sunk = _replay(scenario, history)
    plain_repaid, plain_sunk = _replay(scenario.replace(ltv=0), history)
    runs = tuple(
        Run(
            start,
            _outcome(repaid[i], sunk[i], plain_repaid[i]),
            min(repaid[i], sunk[i]),
            plain_repaid[i],
            _outcome(plain_repaid[i], plain_sunk[i], math.inf) is Outcome.DEFAULT,
            len(history.quarters) - i,
        )
        for i, start in enumerate(history.quarters)
    )
    ranked = sorted((run for run in runs if run.outcome is not Outcome.UNRESOLVED), key=_rank)
    best, median, worst = (ranked[i] if ranked else None for i in (0, len(ranked) // 2, -1))
    return Backtest(scenario, runs, best, median, worst, history)


def _replay(scenario: Scenario, history: History) -> tuple[list[float], list[float]]:
    """For each start, the first quarter with no mortgage, and the first with no equity."""
    from debtrec.kernels.walk import walk

    count = len(history.quarters)
    length = min(count, horizon(scenario))

    def by_start(values: Values) -> Floats:
        """Indexed [quarter, start]. Past the data it is NaN, which reaches no wall."""
        padded = np.r_[np.broadcast_to(values, count), np.full(length - 1, np.nan)]
        return sliding_window_view(padded, count)

    rates = scenario.mortgage_rate if history.rates is None else history.rates
    t = terms(scenario, mu=1.0, mortgage_rate=rates)  # the real return stands for mu * sigma
    credit = np.arange(1, length + 1)[:, None] <= t.cutoff
    gain = credit * by_start(t.stake * history.asset - t.carry)
    drivers = np.array([by_start(t.payment), gain, by_start(t.rho), by_start(history.house)])
    equity, mortgage = walk(t.equity, t.mortgage, drivers)
    return _first(mortgage <= 1e-9 * t.mortgage), _first(equity <= 0)


def _first(reached: NDArray[np.bool_]) -> list[float]:
    return [quarter or math.inf for quarter in reached.argmax(axis=0).tolist()]


def _outcome(repaid: float, sunk: float, plain_repaid: float) -> Outcome:
    if min(repaid, sunk) == math.inf:
        return Outcome.UNRESOLVED
    if sunk <= repaid:
        return Outcome.DEFAULT
    return Outcome.STRONG_SUCCESS if repaid < plain_repaid else Outcome.WEAK_SUCCESS


def _rank(run: Run) -> tuple[int, float]:
    return (0, run.quarters) if run.outcome in SUCCESSES else (1, -run.quarters)
