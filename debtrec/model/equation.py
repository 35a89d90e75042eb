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
from types import SimpleNamespace

import numpy as np

from debtrec.model.arrays import Floats, Values
from debtrec.scenario.axis import Axis
from debtrec.scenario.keys import Scenario, values_of

# These parameters spread the paths, and leave the average alone.
SPREAD_ONLY = ("phi", "correlation", "asset_volatility")
WHOLE_QUARTERS = ("credit_years", "tax_change_years")  # these are rounded
# The signs of l1 - 1 and l2 - 1.
QUADRANTS = {"I": (1, 1), "II": (1, -1), "III": (-1, -1), "IV": (-1, 1)}


@dataclass(frozen=True)
class Terms:
    equity: Values
    mortgage: Values
    payment: Values
    q: Values
    p: Values
    s: Values
    phi: Values
    correlation: Values
    ltv: Values
    stake: Values
    carry: Values
    rho: Values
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
    """The difference, which is exactly 0 where only rounding error would be left."""
    return (gain - cost) * (abs(gain - cost) > 2e-14 * abs(cost)) + 0.0


def parameters(scenario: Scenario, **varied: Values) -> SimpleNamespace:
    """The scenario's values, with some replaced by numbers or arrays, in either way."""
    return SimpleNamespace(**values_of(scenario, **varied))


def terms(scenario: Scenario, **varied: Values) -> Terms:
    """The coefficients, with some parameters replaced by numbers or arrays."""
    v = parameters(scenario, **varied)
    cutoff = whole_quarters(v.credit_years)
    borrowed = v.ltv * (cutoff > 0) if scenario.strategy == "paper" else 0.0
    loan_rate = v.mortgage_rate + v.loan_spread
    gains_tax = np.maximum(v.tax_rate * v.taxable_gains, v.min_gains_tax)
    gain = 0.0 if v.holdings_cost is None else np.maximum(v.holdings - v.holdings_cost, 0)
    cash = v.lump_sum + v.holdings - gains_tax * gain
    return Terms(
        v.equity + cash,
        v.mortgage - cash,
        v.payment + v.savings,
        v.q,
        v.p,
        v.s,
        v.phi,
        v.correlation,
        ltv=borrowed,
        stake=borrowed * v.mu * (1 - gains_tax),
        carry=borrowed * loan_rate / 4 * (1 - v.tax_rate * v.deductible_loan),
        rho=v.mortgage_rate / 4 * (1 - v.tax_rate * v.deductible_mortgage),
        cutoff=cutoff,
    )


def whole_quarters(years: Values) -> Values:
    return np.floor(4 * years + 0.5)


def horizon(scenario: Scenario) -> int:
    """The quarters for which paths are followed."""
    return int(whole_quarters(scenario.horizon_years))


def axis_values(axis: Axis, points: int) -> Floats:
    """Evenly spaced values, with those that should be round, such as s = 0, exactly so."""
    decimals = 14 - math.ceil(math.log10(max(abs(axis.start), abs(axis.stop))))
    values = np.linspace(axis.start, axis.stop, points)
    values[1:-1] = [round(value, decimals) + 0.0 for value in values[1:-1].tolist()]
    return values.clip(axis.start, axis.stop)


def normal_quantile(chance: Values) -> Floats:
    """The standard normal's quantiles: infinite at 0 and 1."""
    distinct, places = np.unique(chance, return_inverse=True)
    quantiles = [
        NormalDist().inv_cdf(c) if 0 < c < 1 else math.copysign(math.inf, c - 0.5) for c in distinct
    ]
    return np.array(quantiles)[places].reshape(np.shape(chance))


def sign_covariance(p: Values) -> Values:
    """The covariance of sigma with the standard normal that decides it."""
    return np.exp(-(normal_quantile(p) ** 2) / 2) * math.sqrt(2 / math.pi)
