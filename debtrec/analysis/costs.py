"""What a plan's investment loan costs in steady markets, and where that money comes from.

Sums are a quarter's, as paid at the time.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from debtrec.model import ledger, markets
from debtrec.model.arrays import Floats
from debtrec.model.costs import missing_cash, payments_in
from debtrec.model.ledger import LedgerRows
from debtrec.model.markets import Markets
from debtrec.model.steps import payments
from debtrec.scenario.household import ever_has
from debtrec.scenario.scenario import Inputs, Scenario

NOTICEABLE = 1.5  # any less is 0 a month, when rounded

# Where the cost comes from: all or part of it is borrowed, or it comes out of the payment, or on
# top of it. That top-up is the cost itself, or else a sum that may leave some to the payment.
Source = Literal["borrowed", "partly_borrowed", "payment", "top_up", "set_top_up", "shared_top_up"]


class Outlay(NamedTuple):
    """A sum that falls due in many quarters."""

    start: int  # the first of them
    first: float
    peak: int  # the first in which it is at its `most`
    most: float

    @property
    def grows(self) -> bool:
        return self.most - self.first >= 2 * NOTICEABLE


def outlay(sums: Floats) -> Outlay | None:
    """Sum up what is due in each quarter, unless that is never noticeable."""
    if (most := float(sums.max())) < NOTICEABLE:
        return None
    start, peak = (int((sums >= level).argmax()) for level in (NOTICEABLE, most - NOTICEABLE))
    return Outlay(start, float(sums[start]), peak, most)


class Costs(NamedTuple):
    """The costs of the first so many `quarters`. *Dearer* is under the stress `rates_up`."""

    quarters: int
    payment: Outlay | None  # the loan's interest, fee and principal
    net_payment: float  # the first, less dividends and the refund
    has_other_shares: bool  # whether those dividends are also from shares that it did not buy
    dearer_payment: float  # at its peak
    source: Source
    top_up: Outlay | None
    shortfall: Outlay | None  # of the payment and the top-up
    missing: Outlay | None  # the part of that which the savings do not cover either
    dearer_missing: Outlay | None
    home_payments: tuple[int, ...]  # each that the household makes, in order
    home_payment_rise: float  # the most that the scenario's own later rates add to the first
    dearer_home_payment: Outlay | None  # in the quarters in which the rise lifts it
    first_loan: float  # or the paper's first bet
    starts_with_home_loan: bool  # after any spare cash has gone into it
    is_repaid_early: bool  # whether more of its principal is paid than is due
    still_owed: float  # in all, at the end
    is_underpaid: bool  # whether some of that is what fell due, and was not paid


def steady_costs(scenario: Scenario, quarters: int) -> Costs:
    inputs = Inputs(scenario)
    known = markets.steady(inputs), markets.rates_up(inputs)
    rows = [ledger.follow(inputs, scenario.strategy, one, quarters + 1) for one in known]
    return costs_in(scenario, known, rows, quarters)


def costs_in(
    scenario: Scenario, known: Sequence[Markets], rows: Sequence[LedgerRows], quarters: int
) -> Costs:
    """Read the costs from steady markets and from dearer ones, and from the ledger of each."""
    inputs, balances = Inputs(scenario), rows[0].course()
    usual, dearer = (one.up_to(quarters) for one in rows)
    due = usual.loan_payment
    each_quarter = np.arange(1.0, quarters + 1)
    home_payments = payments_in(inputs, known[0]).at(each_quarter).ravel()
    own, dearer_own = (
        payments(inputs, one.rates.mortgage).at(each_quarter).ravel() for one in known
    )
    lifted = np.where(dearer_own - own >= NOTICEABLE, dearer_own, 0.0)
    # Once `changes` set the payment, it no longer follows the rate.
    chosen_from = min((4 * years for years, _ in scenario.changes.of("payment")), default=quarters)
    payment, top_up = outlay(due), outlay(usual.top_up)
    shortfall, missing = outlay(usual.shortfall), outlay(missing_cash(inputs, usual))

    source: Source = "top_up"
    has_payment = ever_has(scenario, "payment") or known[0].extra_payment
    beyond_top_up = due - usual.top_up
    if not top_up:
        source = "borrowed" if not has_payment else "partly_borrowed" if missing else "payment"
    elif outlay(abs(beyond_top_up)) and (has_payment or not shortfall):
        source = "shared_top_up" if outlay(beyond_top_up) else "set_top_up"

    start = payment.start if payment else 1
    return Costs(
        quarters,
        payment,
        net_payment=float(due[start] - usual.loan_relief[start]),
        # The loan bought them all if they cost no more than is owed, to within a fee or so.
        has_other_shares=bool(usual.cost_base[start - 1] > 1.01 * usual.investment_loan[start - 1]),
        dearer_payment=float(dearer.loan_payment.max()),
        source=source,
        top_up=top_up,
        shortfall=shortfall,
        missing=missing,
        dearer_missing=outlay(missing_cash(inputs, dearer)),
        home_payments=tuple(dict.fromkeys(map(round, home_payments.tolist()))),
        home_payment_rise=float(own[each_quarter <= chosen_from].max() - own[0]),
        dearer_home_payment=outlay(np.r_[0.0, lifted]),
        first_loan=float(balances.borrowed[0]),
        starts_with_home_loan=bool(balances.home_loan[0]),
        is_repaid_early=bool((-np.diff(usual.investment_loan) - usual.due[1:] >= 1).any()),
        still_owed=float(balances.borrowed[quarters] + balances.home_loan[quarters]),
        # Skipped payments bring a shortfall too, but only later, and are another matter.
        is_underpaid=bool(shortfall and (shortfall.start == 1 or not (top_up and scenario.q))),
    )
