"""Is it worth it? The strategies side by side, on the same cash and in the same markets."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from debtrec.analysis.result import Result
from debtrec.errors import InputError
from debtrec.model import leads, ledger, markets
from debtrec.model.arrays import Floats
from debtrec.model.costs import loan_costs
from debtrec.model.equation import horizon
from debtrec.model.method import require_solvable
from debtrec.model.outcome import SUCCESSES, has_outcome
from debtrec.model.steady import first_time, hits, is_repaid, peaks
from debtrec.model.tiles import Progress, Workers
from debtrec.scenario.files import ScenarioLike, as_scenario
from debtrec.scenario.keys import DEFAULTS, read_setting
from debtrec.scenario.scenario import Inputs, Scenario
from debtrec.scenario.strategies import RECYCLE, STRATEGIES, TWIN

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
DEFAULT_YEARS = int(DEFAULTS["years"])


@dataclass(frozen=True, eq=False)
class Outlook(Result):
    """One strategy after the comparison's `years`, after tax, in nominal money.

    A lead is wealth less that of `repay` in the same markets. Percentiles are keyed "5" to "95".

    Attributes:
        steady_wealth: Wealth in steady markets.
        steady_lead: The lead in steady markets.
        lead_percentiles: The lead, over the first 100,000 random paths.
        wealth_percentiles: Wealth, over the same paths.
        behind: The chance of a lead below 0.
        behind_at_lower_return: That chance, if shares return 2 points a year less.
        default: The chance that wealth reaches 0 on the way.
        debt_free_quarters: When selling the shares would clear all debt, in steady markets like
            the next five; `inf` past the horizon, or if wealth reaches 0 first.
        home_loan_gone_quarters: When the home loan is repaid; `inf` past the horizon.
        peak_debt: The most that is owed, up to `years` or the home loan's end if that is later.
        peak_lvr: The most that all debt is of the house's value, over the same time.
        break_even_return: The yearly `asset_return` that gives a lead of 0, or None.
        stress: The lead under each stress, by its name.
        ledger: Each column of the steady ledger, by quarter.
        lead_by_quarter: Each percentile of the lead by quarter, over the first 8,192 paths.
        wealth_sample: The wealth of each of the first 100,000 paths.
        loan_payment: The interest, fee and principal due on the investment loan in quarter 1. Like
            the next four, it is for one quarter of steady markets. The paper's bet is no such loan.
        peak_loan_payment: The most that is due in any quarter, up to `years`.
        peak_loan_payment_rates_up: That peak under the stress `rates_up`.
        net_loan_payment: `loan_payment`, less the quarter's dividends after tax and the refund on
            that loan's interest. It may be below 0.
        shortfall: The most by which the payment fails to cover both loans, up to `years`.
        forced_sale: The chance of having to sell shares to meet a shortfall, by `years`.
    """

    steady_wealth: float
    steady_lead: float
    lead_percentiles: dict[str, float]
    wealth_percentiles: dict[str, float]
    behind: float
    behind_at_lower_return: float
    default: float
    debt_free_quarters: float
    home_loan_gone_quarters: float
    peak_debt: float
    peak_lvr: float
    break_even_return: float | None
    stress: dict[str, float]
    ledger: dict[str, Floats] = field(repr=False)
    lead_by_quarter: dict[str, Floats] = field(repr=False)
    wealth_sample: Floats = field(repr=False)
    loan_payment: float
    peak_loan_payment: float
    peak_loan_payment_rates_up: float
    net_loan_payment: float
    shortfall: float
    forced_sale: float


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """The strategies side by side, on the same cash and in the same markets.

    Attributes:
        years: When they are compared.
        strategies: The `Outlook` of each, by name. `repay` is first.

    >>> recycle = compare(load("australia", paths=10_000)).strategies["recycle"]
    >>> print(f"{recycle.break_even_return:.1%}", recycle.lead_percentiles["10"] < 0)
    4.8% True
    """

    years: float
    strategies: dict[str, Outlook]

    @property
    def featured(self) -> str:
        """The strategy that is spoken of first: the scenario's own, if it can be."""
        wanted = (self.scenario.strategy, RECYCLE, *list(self.strategies)[1:], TWIN)
        return next(name for name in wanted if name in self.strategies)


def compare(
    scenario: ScenarioLike = "australia",
    years: float | str | None = None,
    *,
    only: str | Iterable[str] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Follow every strategy through steady markets, the stresses, and the scenario's `paths`.

    Args:
        scenario: A `Scenario`, or the path or bundled name of one.
        years: When to compare wealth, from 0.25 to 100, rounded to quarters. Unless given, it is
            the scenario's `years`, which is 20 by default.
        only: The strategies to run beside `repay`, as "recycle,smith" or a list; all unless given.
        threads: How many to use; all cores unless given.
        progress: Called with the tiles of work done, and their number.

    >>> list(compare(load("canada", paths=1000), years=15, only="smith").strategies)
    ['repay', 'smith']
    """
    scenario, years = with_years(as_scenario(scenario), years)
    names, quarters = chosen_strategies(only), round(4 * years)
    households = [scenario.replace(strategy=name) for name in names]
    for household in households:
        require_solvable(household)
        require_solvable(household, method=ledger)
    sample = leads.sample_paths(scenario, names, quarters, Workers(threads, progress))
    stresses = leads.stress_leads(scenario, names, quarters)
    break_evens = leads.break_even_returns(scenario, names, quarters)
    inputs, followed = Inputs(scenario), max(horizon(scenario), quarters) + 1
    steady = list(ledger.follow_each(inputs, names, markets.steady(inputs), followed))
    dearer = ledger.follow_each(inputs, names, markets.rates_up(inputs), quarters)

    outlooks = {}
    for index, (household, rows) in enumerate(zip(households, steady, strict=True)):
        gone = first_time(is_repaid(rows.home_loan[: horizon(scenario) + 1, 0], scenario))
        most = peaks(rows.course(), quarters if gone == math.inf else max(quarters, int(gone)))
        steady_wealth, wealth = rows.wealth[quarters], sample.final_wealth[index]
        costs = loan_costs(inputs, rows, quarters)
        dearer_costs = loan_costs(inputs, next(dearer), quarters)
        outlooks[household.strategy] = Outlook(
            household,
            steady_wealth=steady_wealth.item(),
            steady_lead=leads.lead(steady_wealth, steady[0].wealth[quarters], scenario).item(),
            lead_percentiles=_percentiles(leads.lead(wealth, sample.final_wealth[0], scenario)),
            wealth_percentiles=_percentiles(wealth),
            behind=int(sample.behind[index]) / scenario.paths,
            behind_at_lower_return=int(sample.behind_at_lower_return[index]) / scenario.paths,
            default=int(sample.default[index]) / scenario.paths,
            debt_free_quarters=_debt_free(household),
            home_loan_gone_quarters=gone,
            peak_debt=most.debt,
            peak_lvr=most.share,
            break_even_return=break_evens[index],
            stress=stresses[index],
            ledger={
                name: getattr(rows, name)[: quarters + 1, 0].copy() for name in ledger.RELEASED_ROWS
            },
            lead_by_quarter=_percentiles(sample.leads[index]),
            wealth_sample=wealth,
            loan_payment=costs.payment[1].item(),
            peak_loan_payment=float(costs.payment.max()),
            peak_loan_payment_rates_up=float(dearer_costs.payment.max()),
            net_loan_payment=costs.net_payment[1].item(),
            shortfall=float(costs.shortfall.max()),
            forced_sale=int(sample.forced_sale[index]) / scenario.paths,
        )
    return Comparison(scenario, years, outlooks)


def with_years(scenario: Scenario, years: float | str | None) -> tuple[Scenario, float]:
    """Return the scenario with any `years` in place of its own, and those rounded to quarters."""
    if years is not None:
        scenario = scenario.replace(years=leads.read_years(years))
    return scenario, leads.read_years(scenario.years)


def chosen_strategies(only: str | Iterable[str] | None, where: str = "only") -> list[str]:
    """Return `repay`, then the others that are asked for, in their usual order."""
    if only is None:
        return list(STRATEGIES)
    asked = _split_names(only) if isinstance(only, str) else list(only)
    wanted = {read_setting("strategy", name, where) for name in asked or [""]}
    return [name for name in STRATEGIES if name in {TWIN, *wanted}]


def _split_names(text: str) -> list[str]:
    """Split at commas, and at the spaces that are not inside a name such as "smith maneuver"."""
    names = []
    for item in filter(str.strip, text.split(",")):
        try:
            names.append(read_setting("strategy", item))
        except InputError:
            names += item.split()
    return names


def _debt_free(scenario: Scenario) -> float:
    code, quarters, _ = hits(scenario)
    in_time = has_outcome(code, *SUCCESSES) and quarters <= horizon(scenario)
    return float(quarters) if in_time else math.inf


def _percentiles(values: Floats) -> dict[str, Any]:
    """Return each percentile along the last axis: a float, or else an array."""
    # NumPy sorts with vector instructions, which more than pays for itself here.
    levels = np.percentile(np.sort(values), PERCENTILES, axis=-1, overwrite_input=True)
    return dict(
        zip(map(str, PERCENTILES), levels if values.ndim > 1 else levels.tolist(), strict=True)
    )
