"""The paper's equation, with interest and tax, for one quarter:

    flow = paid + E (stake sigma - carry) - rho M
    M'   = M - flow
    E'   = E + flow + r (E + M)

sigma is +1 with chance p and else -1, r is Normal(s, phi^2), and the payment is skipped with
chance q. This module is the only place that turns a scenario into those coefficients.
Spare cash folds into the mortgage and the payment.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from debtrec.model.arrays import Floats, Values
from debtrec.scenario.household import gain_on_holdings
from debtrec.scenario.keys import KeyTable
from debtrec.scenario.scenario import Inputs, Scenario
from debtrec.scenario.strategies import STRATEGIES

# The signs of l1 - 1 and l2 - 1.
QUADRANTS = {"I": (1, 1), "II": (1, -1), "III": (-1, -1), "IV": (-1, 1)}
_ROUNDING = 1e-9  # as a share of a starting balance


@dataclass(frozen=True)
class Terms:
    """The equation's starting values and coefficients, per quarter. Each may be an array."""

    equity: Values  # after the spare cash and shares have gone into the mortgage
    mortgage: Values
    payment: Values  # with the savings
    q: Values
    p: Values
    s: Values
    phi: Values
    correlation: Values
    ltv: Values  # 0 for a strategy that does not bet
    stake: Values  # what a win brings after tax, per unit of equity
    carry: Values  # the interest on the bet after tax, per unit of equity
    rho: Values  # the interest on the mortgage after tax
    cutoff: Values  # the last quarter in which stake and carry apply

    @property
    def mean_payment(self) -> Values:
        return (1 - self.q) * self.payment

    @property
    def drift(self) -> Values:
        """The investment's mean net gain in a quarter, per unit of equity."""
        return _net(self.stake * (2 * self.p - 1), self.carry)

    @property
    def excesses(self) -> tuple[Values, Values]:
        """The average process's two eigenvalues, each less 1."""
        return self.s, _net(self.drift, -self.rho)


def _net(gain: Values, cost: Values) -> Values:
    """Return the difference, which is exactly 0 where only rounding error would be left."""
    return (gain - cost) * (abs(gain - cost) > 2e-14 * abs(cost)) + 0.0


def terms(scenario: Scenario, **varied: Values) -> Terms:
    """Return the equation's terms, with some parameters replaced by numbers or arrays."""
    inputs = Inputs(scenario, **varied)
    cutoff = whole_quarters(inputs.credit_years)
    ltv = inputs.ltv * (cutoff > 0) if STRATEGIES[scenario.strategy].bets else 0.0
    tax_on_gains = gains_tax(inputs, inputs.tax_rate)
    cash = inputs.lump_sum + inputs.holdings - tax_on_gains * gain_on_holdings(inputs)
    return Terms(
        equity=inputs.equity + cash,
        mortgage=inputs.mortgage - cash,
        payment=inputs.payment + inputs.savings,
        q=inputs.q,
        p=inputs.p,
        s=inputs.s,
        phi=inputs.phi,
        correlation=inputs.correlation,
        ltv=ltv,
        stake=ltv * inputs.mu * (1 - tax_on_gains),
        carry=ltv * inputs.loan_rate / 4 * (1 - inputs.tax_rate * inputs.deductible_loan),
        rho=inputs.mortgage_rate / 4 * (1 - inputs.tax_rate * inputs.deductible_mortgage),
        cutoff=cutoff,
    )


def gains_tax(inputs: Inputs, tax_rate: Values) -> Values:
    """Return the share of a gain that goes in tax, under a marginal rate."""
    own_rate = inputs.gains_tax_rate
    rate = tax_rate * inputs.taxable_gains if own_rate is None else own_rate
    return np.maximum(rate, inputs.min_gains_tax)


def repaid_below(inputs: KeyTable) -> Values:
    """Return the debt under which only rounding error is left."""
    return _ROUNDING * np.where(inputs.mortgage > 0, inputs.mortgage, inputs.house_value)


def whole_quarters(years: Values) -> Values:
    """Return the years as the nearest whole number of quarters."""
    return np.floor(4 * years + 0.5)


def horizon(scenario: Scenario) -> int:
    """Return the number of quarters for which a household is followed."""
    return int(whole_quarters(scenario.horizon_years))


def normal_quantile(chance: Values) -> Floats:
    """Return the standard normal's quantiles, which are infinite at 0 and 1."""
    distinct, places = np.unique(chance, return_inverse=True)
    quantiles = [
        NormalDist().inv_cdf(level) if 0 < level < 1 else math.copysign(math.inf, level - 0.5)
        for level in distinct
    ]
    return np.array(quantiles)[places].reshape(np.shape(chance))


def sign_covariance(p: Values) -> Values:
    """Return the covariance of sigma with the standard normal that decides it."""
    return np.exp(-(normal_quantile(p) ** 2) / 2) * math.sqrt(2 / math.pi)
