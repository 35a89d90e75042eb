"""The household replayed on what markets did, from every start quarter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import NamedTuple

from debtrec.analysis.result import Result
from debtrec.errors import InputError
from debtrec.model import ledger, markets
from debtrec.model.arrays import Floats
from debtrec.model.equation import horizon, parameters
from debtrec.model.history import File, History, asset_files, read_history, with_dividends
from debtrec.model.leads import lead, read_years
from debtrec.model.markets import Markets
from debtrec.model.outcome import SUCCESSES, Outcome
from debtrec.model.steady import first_time, is_repaid
from debtrec.model.weights import Weights
from debtrec.scenario.files import Source, as_scenario
from debtrec.scenario.keys import Scenario
from debtrec.scenario.strategies import TWIN
from debtrec.series.dates import DateOrder


@dataclass(frozen=True)
class Run:
    """One replay. `start` is the first quarter whose return applies.

    A time is `inf` if the `quarters_available` of data, or the horizon, ran out before it.
    `quarters_without_recycling` is the time that the mortgage takes, whatever the equity does.
    `lead` is wealth less that of repaying after the backtest's `years`, if the data reach so far.
    """

    start: str
    outcome: Outcome
    quarters: float
    quarters_without_recycling: float
    default_without_recycling: bool
    quarters_available: int
    lead: float | None = None


@dataclass(frozen=True, eq=False)
class Backtest(Result):
    """One of the `runs` for each start quarter.

    `best`, `median` and `worst` rank the runs that ended, and are None if none did: faster
    repayment is better, any default is worse, and an early default is worst.
    `behind` is the share of the runs with a `lead` in which it is below 0; None if none has one.
    """

    runs: tuple[Run, ...]
    best: Run | None
    median: Run | None
    worst: Run | None
    history: History = field(repr=False)
    years: float | None = None
    behind: float | None = None


def backtest(
    scenario: Source,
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
    years: float | str | None = None,
) -> Backtest:
    """Replay historical returns with every payment made. `rates` replaces `mortgage_rate`."""
    scenario = as_scenario(scenario)
    span = None if years is None else read_years(years)
    files = {"house": (house, house_column), **asset_files(asset, asset_column)}
    if rates is not None:
        files["rates"] = rates, rates_column
    elif rates_column is not None:
        raise InputError("--rates-column needs a --rates file.")
    history = read_history(files, first_quarter, last_quarter, dividend_yield, date_order, weights)
    scenario = with_dividends(scenario, history)

    v, count = parameters(scenario), len(history.quarters)
    chosen = 0 if span is None else round(4 * span)
    quarters = min(count, max(horizon(scenario), chosen))
    past = markets.historical(v, history, quarters)
    own, twin = (_Replay.of(v, name, past, quarters) for name in (scenario.strategy, TWIN))
    leads = lead(own.wealth, twin.wealth, scenario)
    runs = []
    for i, start in enumerate(history.quarters):
        end = min(count - i, horizon(scenario))
        (repaid, sunk), (plain, plain_sunk) = (one.walls(scenario, i, end) for one in (own, twin))
        run = Run(
            start,
            _outcome(repaid, sunk, plain),
            min(repaid, sunk),
            plain,
            _outcome(plain, plain_sunk, math.inf) is Outcome.DEFAULT,
            count - i,
            float(leads[chosen, i]) if 0 < chosen <= count - i else None,
        )
        runs.append(run)
    ranked = sorted((run for run in runs if run.outcome is not Outcome.UNRESOLVED), key=_rank)
    best, median, worst = (ranked[i] if ranked else None for i in (0, len(ranked) // 2, -1))
    losses = [run.lead < 0 for run in runs if run.lead is not None]
    behind = sum(losses) / len(losses) if losses else None
    return Backtest(scenario, tuple(runs), best, median, worst, history, span, behind)


class _Replay(NamedTuple):
    """Indexed [quarter, start]."""

    wealth: Floats
    net_debt: Floats

    @classmethod
    def of(cls, v: SimpleNamespace, strategy: str, past: Markets, quarters: int) -> "_Replay":
        rows = ledger.follow(v, strategy, past, quarters)
        return cls(rows.wealth, rows.net_debt.copy())

    def walls(self, scenario: Scenario, start: int, end: int) -> tuple[float, float]:
        """The first quarter with no net debt, and the first with no wealth, up to `end`."""
        wealth, net_debt = (values[: end + 1, start] for values in self)
        return first_time(is_repaid(net_debt, scenario)), first_time(wealth <= 0)


def _outcome(repaid: float, sunk: float, plain_repaid: float) -> Outcome:
    if min(repaid, sunk) == math.inf:
        return Outcome.UNRESOLVED
    if sunk <= repaid:
        return Outcome.DEFAULT
    return Outcome.STRONG_SUCCESS if repaid < plain_repaid else Outcome.WEAK_SUCCESS


def _rank(run: Run) -> tuple[int, float]:
    return (0, run.quarters) if run.outcome in SUCCESSES else (1, -run.quarters)
