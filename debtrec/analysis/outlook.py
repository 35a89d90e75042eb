"""One strategy of a comparison: its released `Outlook`, and the `Plan` that is spoken of."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from debtrec.analysis.alarms import Alarm, alarm_in
from debtrec.analysis.costs import Costs
from debtrec.analysis.result import Result
from debtrec.analysis.situation import Situation
from debtrec.model.arrays import Floats
from debtrec.model.contest import Contest
from debtrec.model.leads import TYPICAL_SCAN, BreakEven, lead, typical_break_even
from debtrec.model.ledger import LedgerRows
from debtrec.model.markets import EARLY_QUARTER, Markets
from debtrec.model.steady import Milestones
from debtrec.scenario.against import wealth_before_tax
from debtrec.scenario.household import todays
from debtrec.scenario.scenario import Inputs


class PlanWorkings(NamedTuple):
    """What an outlook was worked out from, for the facts that are not released."""

    costs: Costs
    milestones: Milestones
    rows: LedgerRows  # in steady markets, to the horizon or beyond
    steady: Markets
    pair: Contest  # against its twin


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
    _workings: PlanWorkings = field(repr=False)


class Cases(NamedTuple):
    bad: float
    typical: float
    good: float

    @classmethod
    def among(cls, sample: Floats) -> Self:
        return cls(*np.percentile(sample, CASE_PERCENTILES).tolist())


CASE_PERCENTILES = Cases(10, 50, 90)


class Holding(NamedTuple):
    """What a plan holds and owes in steady markets, in the money of that `quarter`."""

    quarter: int
    shares: float
    investment_loan: float
    home_loan: float


class LoanCourse(NamedTuple):
    """What becomes of the investment loan, or of the paper's bet, in steady markets."""

    first: float
    peak: float
    grows: bool  # by more than 1%
    peaks_later: bool  # than the comparison's end
    paid_down: tuple[int, float] | None  # its last quarter or the comparison's, and what is left


class Sale(NamedTuple):
    """The sale of all the shares that a plan starts with."""

    shares: float
    tax: float
    is_more_than_owed: bool  # so that a household would sell fewer, and pay less tax


@dataclass(frozen=True, eq=False)
class Plan:
    """All that is said of one strategy. Its leads and wealth are in today's money.

    Its twin is what it is measured against: strategy `repay`, or the other plan.
    """

    name: str
    outlook: Outlook
    situation: Situation
    years: float
    _twin: "Plan | None" = None
    is_own: bool = False  # whether it is what the household means to do

    @property
    def strategy(self) -> str:
        return self.outlook.scenario.strategy

    @property
    def twin(self) -> "Plan":
        return self._twin or self

    @property
    def is_twin(self) -> bool:
        return self._twin is None

    @property
    def has_lead(self) -> bool:
        """Whether it is ever ahead of the twin, or behind."""
        return any(self.outlook.lead_percentiles.values()) or bool(self.outlook.behind)

    @property
    def is_certain(self) -> bool:
        """Whether the investment has no volatility, and so the lead is the same on every path."""
        leads = self.outlook.lead_percentiles.values()
        return not self.outlook.scenario.asset_volatility and max(leads) - min(leads) < 1

    @property
    def workings(self) -> PlanWorkings:
        return self.outlook._workings

    @property
    def costs(self) -> Costs:
        return self.workings.costs

    @cached_property
    def typical_break_even(self) -> BreakEven | None:
        return typical_break_even(self.workings.pair, self.costs.quarters)

    @property
    def is_ahead_at_any_return(self) -> bool | None:
        """Whether it is typically ahead at all the returns tried, or behind; None if neither."""
        was_tried = TYPICAL_SCAN[0] <= self.outlook.scenario.asset_return <= TYPICAL_SCAN[-1]
        if self.typical_break_even or not (was_tried and self.leads.typical):
            return None
        return self.leads.typical > 0

    def compounded(self, average: float) -> float:
        """Return the typical_return that goes with another asset_return."""
        return float(Inputs(self.outlook.scenario, asset_return=average).typical_return)

    @property
    def holding(self) -> Holding:
        """When the home loan is gone, if that happens during the comparison; or else at its end."""
        gone, last = self.workings.milestones.home_loan_gone, self.costs.quarters
        quarter, rows = int(gone) if 0 < gone <= last else last, self.workings.rows
        balances = rows.portfolio, rows.investment_loan, rows.home_loan
        return Holding(quarter, *(balance[quarter].item() for balance in balances))

    @cached_property
    def loan_course(self) -> LoanCourse:
        first, peak = self.costs.first_loan, self.times.peaks.borrowed
        owed, bets = (self.outlook.ledger[name] for name in ("investment_loan", "bet"))
        paid_down = None
        if owed.max() >= 1 and owed[-1] < 0.99 * owed.max():
            quarter = min(int(np.flatnonzero(owed >= 1)[-1]) + 1, self.costs.quarters)
            paid_down = quarter, float(owed[quarter])
        peaks_later = peak > 1.01 * float((owed + bets).max())
        return LoanCourse(first, peak, peak > 1.01 * first, peaks_later, paid_down)

    @property
    def sale(self) -> Sale | None:
        scenario = self.outlook.scenario
        if not self.situation.sells_holdings:
            return None
        tax = wealth_before_tax(scenario) - self.workings.rows.wealth[0].item()
        owed = scenario.mortgage + scenario.investment_loan - scenario.lump_sum
        return Sale(scenario.holdings, tax, scenario.holdings - tax > 1.1 * owed)

    @property
    def extra_payments(self) -> Floats:
        """What it is given in each quarter from 1, so as to spend the same as the other plan."""
        quarters, extra = (
            np.arange(1.0, self.costs.quarters + 1),
            self.workings.steady.extra_payment,
        )
        return extra.at(quarters).ravel() if extra else np.zeros_like(quarters)

    @property
    def first_years_purchases(self) -> float:
        """The shares that it buys in steady markets, with any that it sells and buys again."""
        rows = self.workings.rows
        bought = rows.cost_base[0] if self.situation.sells_holdings else rows.purchases[0].clip(0)
        return float(bought.sum() + rows.purchases[1:5].clip(0).sum())

    @cached_property
    def alarm(self) -> Alarm | None:
        return alarm_in(self.situation, self.costs, self.outlook.forced_sale)

    @property
    def others_alarm(self) -> Alarm | None:
        return self.twin.alarm if self.situation.other else None

    @property
    def times(self) -> Milestones:
        """Unlike the outlook's times, these go on past a short horizon and past zero equity."""
        times = self.workings.milestones
        # With no shares to sell the two times are one, and `debt_free` is known more finely.
        return (
            times if self.situation.has_shares else times._replace(home_loan_gone=times.debt_free)
        )

    @property
    def leads(self) -> Cases:
        return self._cases(self.outlook.lead_percentiles)

    @property
    def wealth(self) -> Cases:
        return self._cases(self.outlook.wealth_percentiles)

    @property
    def steady_lead(self) -> float:
        return self._todays(self.outlook.steady_lead)

    @property
    def stresses(self) -> dict[str, float]:
        return {name: self._todays(amount) for name, amount in self.outlook.stress.items()}

    @property
    def worst_stress(self) -> str:
        """The name of the one that leaves the least lead, of those that have come by then."""
        # The early crash is one of the worst crash's cases.
        unfit = {"early_crash", *["rates_up"] * (self.costs.quarters <= EARLY_QUARTER)}
        return min(
            (name for name in self.stresses if name not in unfit), key=self.stresses.__getitem__
        )

    @property
    def years_by_quarter(self) -> Floats:
        return np.arange(self.costs.quarters + 1) / 4

    @property
    def leads_by_quarter(self) -> dict[int, Floats]:
        """Each percentile of the lead."""
        by_level = self.outlook.lead_by_quarter.items()
        return {int(level): self._todays_by_quarter(leads) for level, leads in by_level}

    @property
    def balances(self) -> tuple[Floats, Floats, Floats]:
        """The steady home loan, investment loan and shares. The paper's bet counts as both."""
        rows = {key: self._todays_by_quarter(sums) for key, sums in self.outlook.ledger.items()}
        bet = np.r_[rows["bet"][1], rows["bet"][1:]]  # no bet is placed in quarter 0
        return rows["home_loan"], rows["investment_loan"] + bet, rows["portfolio"] + bet

    def leads_over(self, other: "Plan") -> Floats:
        """Return its lead over another plan, on each of the paths that they share."""
        scenario = self.outlook.scenario
        gaps = lead(self.outlook.wealth_sample, other.outlook.wealth_sample, scenario)
        return np.asarray(todays(gaps, scenario, self.years))

    def _todays(self, amount: float) -> float:
        return float(todays(amount, self.outlook.scenario, self.years))

    def _todays_by_quarter(self, sums: Floats) -> Floats:
        return np.asarray(todays(sums, self.outlook.scenario, self.years_by_quarter))

    def _cases(self, percentiles: dict[str, float]) -> Cases:
        return Cases(*(self._todays(percentiles[str(level)]) for level in CASE_PERCENTILES))
