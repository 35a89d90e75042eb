"""The ledger done the slow, obvious way: one household, plain floats, and an `if` for each rule."""

import math
from statistics import NormalDist
from types import SimpleNamespace


def last_quarter(years):
    return math.inf if years == math.inf else math.floor(4 * years + 0.5)


class Household:
    def __init__(self, scenario, strategy):
        self.v, self.strategy, self.quarter = scenario, strategy, 0
        v = scenario
        self.home, self.loan, self.house = v.mortgage, 0.0, v.house_value
        self.shares = self.cost = self.bet = 0.0
        cost = v.holdings if v.holdings_cost is None else v.holdings_cost
        cash = v.lump_sum
        if strategy == "invest":
            self.shares, self.cost = v.holdings, cost
        else:
            cash += v.holdings - self.gains_tax * max(v.holdings - cost, 0)
        self.place(0.0, cash, 0.0)
        if strategy in ("recycle", "smith"):
            self.borrow_and_buy(v.extra_loan)

    @property
    def tax_rate(self):
        changed = self.quarter > last_quarter(self.v.tax_change_years)
        return self.v.later_tax_rate if changed else self.v.tax_rate

    @property
    def gains_tax(self):
        return max(self.tax_rate * self.v.taxable_gains, self.v.min_gains_tax)

    @property
    def has_credit(self):
        last = last_quarter(self.v.credit_years)
        return last > 0 and self.quarter <= last

    @property
    def net_debt(self):
        tax = self.gains_tax * max(self.shares - self.cost, 0)
        return self.home + self.loan - self.shares + tax

    @property
    def wealth(self):
        return self.house - self.net_debt

    def buy(self, amount):
        self.shares += amount
        self.cost += amount

    def borrow_and_buy(self, wanted):
        room = self.v.max_lvr * self.house - self.home - self.loan
        if self.has_credit and wanted > 0 and room > 0:
            self.loan += min(wanted, room)
            self.buy(min(wanted, room))

    def place(self, principal, spare, loan_interest):
        if self.strategy in ("repay", "paper"):
            principal, spare = principal + spare, 0.0
        before = self.home
        if principal <= self.home:
            self.home -= principal
        elif principal - self.home <= self.loan:
            self.home, self.loan = 0.0, self.loan - (principal - self.home)
        else:
            self.buy(principal - self.home - self.loan)
            self.home = self.loan = 0.0
        self.buy(spare)
        if self.strategy == "smith":
            self.borrow_and_buy(before - self.home)
            spare += loan_interest
        if self.strategy in ("recycle", "smith") and self.has_credit:
            moved = min(spare, self.home)
            self.home, self.loan = self.home - moved, self.loan + moved

    def step(self, asset, house, paid, rate=None, payment=None):
        v = self.v
        self.quarter += 1
        t = self.tax_rate
        credit = v.franking * 3 / 7
        td = t * (1 + credit) - credit if v.dividend_tax_rate is None else v.dividend_tax_rate
        i = (v.mortgage_rate if rate is None else rate) / 4
        if self.strategy in ("recycle", "smith"):
            i += v.rate_premium / 4
        j = i + v.loan_spread / 4
        home_interest = i * self.home
        loan_interest = j * self.loan + v.loan_fee / 4 if self.loan > 0 else 0.0
        self.bet = 0.0
        if self.strategy == "paper" and self.home > 0 and self.has_credit:
            wanted = v.ltv * (self.house - self.home)
            self.bet = max(min(wanted, v.max_lvr * self.house - self.home), 0)
        won = self.bet * (asset * (1 - self.gains_tax) - j * (1 - t * v.deductible_loan))
        dividend = self.shares * min(v.dividends / 4, 1 + asset)
        self.shares = self.shares * (1 + asset) - dividend
        self.cost *= (1 + v.inflation * v.indexed_cost) ** 0.25
        self.house *= 1 + house
        payment = v.payment if payment is None else payment
        refund = t * (v.deductible_mortgage * home_interest + v.deductible_loan * loan_interest)
        self.place(
            paid * payment - home_interest - loan_interest + won,
            paid * v.savings + dividend * (1 - td) + refund,
            loan_interest,
        )


def run(scenario, strategy, markets):
    """The household at quarter 0 and after each quarter of (asset, house, paid, ...)."""
    own = Household(scenario, strategy)
    names = "home", "loan", "shares", "cost", "house", "net_debt", "wealth", "bet"

    def state():
        return SimpleNamespace(**{name: getattr(own, name) for name in names})

    states = [state()]
    for quarter in markets:
        own.step(*quarter)
        states.append(state())
    return states


def steady(v, quarters):
    return [(v.mu * (2 * v.p - 1), v.s, 1 - v.q)] * quarters


def from_shocks(v, shocks):
    """One path's markets, from its (house, asset, skip) normals."""
    cdf = NormalDist().cdf
    for house, asset, skip in shocks.tolist():
        luck = v.correlation * house + math.sqrt(1 - v.correlation**2) * asset
        yield (v.mu if cdf(luck) > 1 - v.p else -v.mu), v.s + v.phi * house, cdf(skip) >= v.q


def walls(v, states, interpolate=False):
    """The first times at which net debt, and wealth, are gone."""

    def first(values, dust):
        for quarter, value in enumerate(values):
            if value <= dust:
                if not (interpolate and quarter):
                    return quarter
                return quarter - 1 + min(values[quarter - 1] / (values[quarter - 1] - value), 1)
        return math.inf

    return (
        first([own.net_debt for own in states], 1e-9 * v.mortgage),
        first([own.wealth for own in states], 0),
    )


def outcome(repaid, sunk, twin_repaid):
    if min(repaid, sunk) == math.inf:
        return "unresolved"
    if sunk < repaid:
        return "default"
    return "strong_success" if repaid < twin_repaid * (1 - 1e-9) else "weak_success"


def term_payments(v, rates):
    """What a lender asks each quarter, when it sets the payment again for the term that is left."""
    owed, payments = v.mortgage, []
    for quarter, rate in enumerate(rates):
        left, i = 4 * v.term_years - quarter, rate / 4
        if left > 0:
            payment = owed * i / (1 - (1 + i) ** -left) if i else owed / left
            owed = owed * (1 + i) - payment
        payments.append(payment)
    return payments
