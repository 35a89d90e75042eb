"""What the investment loan costs each month, where that money comes from, and when it runs out.

These sums are as paid at the time, not in today's money, since the payment is too.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from debtrec.analysis.compare import DEFAULT_YEARS
from debtrec.model.arrays import Floats
from debtrec.model.costs import (
    LoanCosts,
    forced_sale_chance,
    historical_costs,
    own_payments,
    payment_at_higher_rates,
    steady_costs,
)
from debtrec.model.equation import horizon
from debtrec.model.markets import EARLY_QUARTER, RATE_RISE
from debtrec.model.steady import course
from debtrec.model.tiles import Workers
from debtrec.report import words
from debtrec.report.blocks import Block, Heading
from debtrec.report.chances import Chance
from debtrec.report.wording import Wording
from debtrec.scenario.household import ever_has, pays_on_top, values_of
from debtrec.scenario.scenario import Scenario
from debtrec.scenario.units import Unit

if TYPE_CHECKING:  # a command loads only the analysis that it runs
    from debtrec.analysis.backtest import Backtest
    from debtrec.analysis.simulate import Simulation

RATES_RISE = f"rates rise {words.points(RATE_RISE)} next year"
_SHOWS_AS_A_MONTHS = 1.5  # a quarter's sum below this would be shown as 0 a month


class Alarm(NamedTuple):
    """A sign that the plan cannot be paid for. It is said before anything else."""

    headline: str
    detail: str

    @property
    def text(self) -> str:
        return f"{self.headline} {self.detail}"


def alarm_blocks(alarms: Sequence[Alarm]) -> list[Block]:
    return [block for alarm in alarms for block in (Heading(alarm.headline), alarm.detail, "")]


class CostText(NamedTuple):
    """What a strategy pays for its loan, in three parts. Any may be empty."""

    cost: str = ""
    source: str = ""  # where that money comes from
    terms: str = ""  # how the loan is repaid


def cost_text(scenario: Scenario, quarters: int) -> CostText:
    wording = Wording(scenario)
    costs = steady_costs(scenario, quarters)
    if wording.traits.bets:
        return CostText(_cost_of_the_bet(scenario), *_idle_top_up(costs))
    if not _shows(costs.payment):
        return CostText("", *_idle_top_up(costs))
    dearer = steady_costs(scenario, quarters, rates_up=True)
    cost = _first_cost(wording, costs), *_peak_cost(scenario, costs, dearer)
    source = *_source(wording, costs), *_dearer_payment(scenario, quarters), *_gaps(costs, dearer)
    terms = _repayment(scenario, quarters)
    if wording.traits.reborrows and scenario.mortgage:
        terms += " While the home loan lasts, the interest is borrowed back after it is paid."
    return CostText(" ".join(cost), " ".join(source), terms)


def cost_in_brief(scenario: Scenario, quarters: int) -> list[str]:
    """Return a sentence or two on the loan's cost in steady markets, if there is any."""
    if not (Wording(scenario).holds_shares or pays_on_top(scenario)):
        return []
    costs = steady_costs(scenario, quarters)
    if not _shows(costs.payment):
        return _idle_top_up(costs)
    first, most = words.monthly(costs.payment[1]), words.a_months(costs.payment.max())
    sentences = [f"The loan costs {first} at the start, and {most} at most if rates hold."]
    if words.a_months(costs.payment[1]) == most:
        sentences = [f"The loan costs {first} at the start, and never more if rates hold."]
    if _shows(costs.top_up):
        where = "on top" if scenario.payment else "out of your income"
        sentences.append(f"You pay {_amounts(costs.top_up)} for it {where}.")
    return sentences


def _idle_top_up(costs: LoanCosts) -> list[str]:
    """Tell of the top-up to a strategy that has no loan, since its answer depends on that too."""
    if not _shows(costs.top_up):
        return []
    return [
        f"You also put in {_amounts(costs.top_up)}, which is what the investment loan would cost "
        "on top (loan_payments: extra)."
    ]


def _amounts(sums: Floats) -> str:
    """Such as "312 a month (later up to 625)", from the first quarter that has any."""
    first = _first_quarter(sums)
    text = words.monthly(sums[first]) + (f" from year {math.ceil(first / 4)}" if first > 4 else "")
    if sums.max() - sums[first] >= _SHOWS_AS_A_MONTHS:
        text += f" (later up to {words.a_months(sums.max())})"
    return text


def _your_payment(scenario: Scenario, quarters: int) -> str:
    """Such as "your payment of 3,874 a month (later 4,630)"."""
    first, *others = dict.fromkeys(map(round, own_payments(scenario, quarters).tolist()))
    later = dict.fromkeys(map(words.a_months, (min(others), max(others)) if others else ()))
    text = f"your payment of {words.monthly(first)}"
    return f"{text} (later {' to '.join(later)})" if later else text


def _shows(sums: Floats) -> bool:
    return bool(sums.max() >= _SHOWS_AS_A_MONTHS)


def _first_quarter(sums: Floats) -> int:
    return int((sums >= _SHOWS_AS_A_MONTHS).argmax())


def _when(quarter: int) -> str:
    return "at the start" if quarter <= 1 else f"in year {math.ceil(quarter / 4)}"


def _cost_of_the_bet(scenario: Scenario) -> str:
    if not (bet := course(scenario, 1).borrowed[0]):
        return ""
    interest = words.monthly(bet * scenario.loan_rate / 4)
    return (
        f"The first quarter's loan, of {bet:,.0f}, costs {interest} in interest. That is settled "
        "on the home loan with the gain or loss, so your payment stays as it is."
    )


def _first_cost(wording: Wording, costs: LoanCosts) -> str:
    first = _first_quarter(costs.payment)
    if first == 2:  # the loan grows from the first savings, so its first cost says nothing
        return "The investment loan costs nothing at the start, and grows from there."
    payment, net = costs.payment[first], costs.net_payment[first]
    cost = f"The investment loan costs {words.monthly(payment)} {_when(first)}"
    if first > 1:
        cost += ", when it starts"
    scenario = wording.scenario
    has_refund = scenario.deductible_loan and ever_has(scenario, "tax_rate", "later_tax_rate")
    dividends = "the dividends on all your shares" if costs.has_other_shares[first] else "dividends"
    reliefs = [dividends] * bool(scenario.dividends) + ["the tax refund"] * bool(has_refund)
    if not reliefs:
        return f"{cost}, with no dividends or tax refund to set against that."
    after, no_refund = words.listed(reliefs), "" if has_refund else "; there is no tax refund"
    if -net >= _SHOWS_AS_A_MONTHS:
        return f"{cost}. After {after}, {words.monthly(-net)} is left over{no_refund}."
    return f"{cost}, or {words.a_months(net)} after {after}{no_refund}."


def _peak_cost(scenario: Scenario, costs: LoanCosts, dearer: LoanCosts) -> list[str]:
    most, most_if_dearer = costs.payment.max(), dearer.payment.max()
    peak, last = (
        _first_quarter(costs.payment - most + 2 * _SHOWS_AS_A_MONTHS),
        len(costs.payment) - 1,
    )
    steady = "In steady markets it never costs more."
    if peak > _first_quarter(costs.payment):
        verb = "peaks at" if peak < last else "is still rising, at"
        basis = " (in that year's money)" if scenario.inflation else ""
        steady = f"In steady markets it {verb} {words.monthly(most)} {_when(peak)}{basis}."
    if last <= EARLY_QUARTER:  # the rise has not come yet
        return [steady]
    why = ", with more of the debt left on the home loan" if most_if_dearer < most - 1 else ""
    return [steady, f"If {RATES_RISE}, it peaks at {words.monthly(most_if_dearer)}{why}."]


def _source(wording: Wording, costs: LoanCosts) -> list[str]:
    """Say whether the cost comes out of the payment, or is found on top of it."""
    scenario, twin = wording.scenario, wording.baseline.name
    payment, has_payment = (
        _your_payment(scenario, len(costs.payment) - 1),
        ever_has(scenario, "payment"),
    )
    if not _shows(costs.top_up):
        if not has_payment:
            return ["You make no payment towards it, so it is borrowed."]
        if _shows(costs.missing):
            return [f"Only {payment} goes towards it and the home loan; any more is borrowed."]
        return [f"It comes out of {payment}, so you spend the same as by {twin}."]
    where = f"on top of {payment}" if has_payment else "out of your income"
    if len(set(values_of(scenario, "loan_payments"))) > 1:
        where += ", in the years when loan_payments is extra"
    paid = f"You pay it {where}."
    if _shows(np.abs(costs.payment - costs.top_up)) and (
        has_payment or not _shows(costs.shortfall)
    ):
        rest = (
            "; any more comes out of that payment" if _shows(costs.payment - costs.top_up) else ""
        )
        paid = f"You pay {_amounts(costs.top_up)} for it {where}{rest}."
    use = "shares" if wording.has_no_mortgage or wording.has_full_offset else "the home loan"
    return [
        paid,
        f"This assumes that you find that money, whatever rates do, and that {twin} would put it "
        f"into {use}.",
    ]


def _dearer_payment(scenario: Scenario, quarters: int) -> list[str]:
    """Say what the lender would ask after the rise, if the payment follows the rate."""
    if quarters <= EARLY_QUARTER:
        return []
    dearer = payment_at_higher_rates(scenario)
    if dearer - own_payments(scenario, quarters)[EARLY_QUARTER] < _SHOWS_AS_A_MONTHS:
        return []
    return [f"The rise would also lift your home loan's payment to {words.monthly(dearer)}."]


def _gaps(costs: LoanCosts, dearer: LoanCosts) -> list[str]:
    """Tell of a shortfall that raises no alarm: one that savings cover, or one at higher rates."""
    if _shows(costs.missing):
        return []
    sentences = []
    if _shows(costs.shortfall):
        sentences.append(
            f"The payment alone falls up to {words.monthly(costs.shortfall.max())} short of both "
            "loans, so you need your savings too."
        )
    if _shows(dearer.missing):
        sentences.append(
            "At the higher rates, your payment and savings would fall up to "
            f"{words.monthly(dearer.missing.max())} short."
        )
    return sentences


def _repayment(scenario: Scenario, quarters: int) -> str:
    """Say what the lender requires of the principal, and what else repays it."""
    balances = course(scenario, quarters)
    borrowed, terms = balances.borrowed, "The investment loan is interest-only"
    if scenario.loan_term_years is not None and borrowed[0]:
        term = words.counted(scenario.loan_term_years, "year")
        terms = f"The cost includes repaying the {borrowed[0]:,.0f} over {term}"
        if balances.home_loan[0] or scenario.changes.of("extra_loan"):
            terms += "; any later borrowing is interest-only"
    if ever_has(scenario, "payment"):
        when = "once the home loan is gone" if balances.home_loan[0] else "with no home loan left"
        return f"{terms}, but {when}, the whole payment goes to repaying it."
    if borrowed[-1] < 1:
        return f"{terms}."
    asked_for = borrowed[0] + sum(amount for _, amount in scenario.changes.of("extra_loan"))
    if borrowed[-1] > asked_for + 1:
        terms = "Unpaid interest is added to the debt"
    owed, years = borrowed[-1] + balances.home_loan[-1], words.counted(quarters / 4, "year")
    return f"{terms}, so {owed:,.0f} is still owed after {years}. The sums allow for that."


def alarms(scenario: Scenario, quarters: int, forced_sale: float) -> list[Alarm]:
    """Return any alarms about the first so many quarters, given the chance of a forced sale."""
    if not _may_raise_alarms(scenario):
        return []
    missing, sale = steady_costs(scenario, quarters).missing, ""
    if forced_sale >= words.WORTH_A_MENTION:
        sale = (
            "The chance of having to sell shares to pay the loans, within "
            f"{words.counted(quarters / 4, 'year')}, is "
            f"{Chance(forced_sale, scenario.paths).phrase()}."
        )
    gap = ""
    if _shows(missing):
        first = _first_quarter(missing)
        grows = missing.max() - missing[first] >= _SHOWS_AS_A_MONTHS
        later = f", and up to {words.a_months(missing.max())} later" if grows else ""
        gap = (
            f"Your payment and savings do not cover the loans: {words.monthly(missing[first])} is "
            f"missing {_when(first)}{later}."
        )
    return _alarm_about(scenario, gap, sale)


def _alarm_about(scenario: Scenario, gap: str, sale: str) -> list[Alarm]:
    """Lead with the sentence about a gap in the cash, or else with that about a sale, if any."""
    if gap:
        sentences = sale, _how_the_gap_is_met(scenario), _mend(scenario)
        return [Alarm(gap, " ".join(filter(None, sentences)))]
    why = f"That happens when the payment falls short while debt is at {_cap(scenario)}."
    return [Alarm(sale, f"{why} {_mend(scenario)}")] if sale else []


def simulation_alarms(run: "Simulation", threads: int | None) -> list[Alarm]:
    """Return the alarms of a comparison's usual span, or until the debt is cleared if later."""
    scenario = run.scenario
    if not _may_raise_alarms(scenario):
        return []
    years = (
        DEFAULT_YEARS
        if run.quarters == math.inf
        else max(DEFAULT_YEARS, math.ceil(run.quarters / 4))
    )
    quarters = min(4 * years, horizon(scenario))
    return alarms(scenario, quarters, forced_sale_chance(scenario, quarters, Workers(threads)))


def backtest_alarms(replay: "Backtest") -> list[Alarm]:
    """Return the alarms of the replays, each for the span of its lead or else of a comparison."""
    scenario, starts = replay.scenario, len(replay.runs)
    if not _may_raise_alarms(scenario):
        return []
    years = replay.years or min(DEFAULT_YEARS, scenario.horizon_years)
    costs = historical_costs(scenario, replay.history, min(round(4 * years), starts))
    short = int((costs.missing >= _SHOWS_AS_A_MONTHS).any(axis=0).sum())
    span, sale = f"within {words.counted(years, 'year')}", ""
    if sellers := np.count_nonzero(costs.forced_sales.any(axis=0)):
        sale = f"From {sellers} of {starts} starts, shares had to be sold to pay the loans {span}."
    gap = (
        f"From {short} of {starts} starts, your payment and savings did not cover the loans "
        f"{span}: up to {words.monthly(costs.missing.max())} was missing."
    )
    return _alarm_about(scenario, gap if short else "", sale)


def _may_raise_alarms(scenario: Scenario) -> bool:
    """Whether more can fall due than the home loan's first interest, which has its own caution."""
    return Wording(scenario).holds_shares or bool(scenario.changes or scenario.investment_loan)


def _cap(scenario: Scenario) -> str:
    return f"the lending cap, {Unit.PERCENT.show(scenario.max_lvr)} of the house's value"


def _how_the_gap_is_met(scenario: Scenario) -> str:
    if not Wording(scenario).holds_shares:
        return "This answer adds the gap to the home loan, which a lender may not allow."
    return (
        "This answer borrows all that the payment lacks, which a lender may not allow; at "
        f"{_cap(scenario)}, it uses the spare cash and then sells shares."
    )


def _mend(scenario: Scenario) -> str:
    mends = ["raise the payment"]
    has_loan = ever_has(scenario, "extra_loan", "investment_loan")
    if has_loan and "included" in values_of(scenario, "loan_payments"):
        mends.insert(0, "pay the loan on top ('loan_payments: extra', or --loan-payments extra)")
    if scenario.loan_term_years is not None:
        mends.append("lengthen loan_term_years")
    if has_loan and Wording(scenario).holds_shares:
        mends.append("borrow less")
    return f"To mend it, {words.listed(mends, 'or')}."
