"""The exact mean and spread of paths that are not stopped at the walls.

This is the paper's recursion for first and second moments, written for the covariance so
that no variance is a difference of large numbers. It is iterated and never diagonalised,
because its eigenvalues collide on ordinary inputs.
"""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import Terms, sign_covariance, terms
from debtrec.scenario.keys import Scenario

LARGEST = 1e100  # sums of squares of such values still fit a float


def moments(t: Terms) -> Iterator[tuple[Values, Values, Values, Values]]:
    """Mean equity, mean mortgage and their standard deviations, for quarters 0, 1, 2, ..."""
    equity, mortgage = t.equity, t.mortgage
    var_e = var_m = cov = 0.0
    mean_payment, drift = t.mean_payment, t.drift
    skips = t.payment**2 * t.q * (1 - t.q)
    bets = t.stake**2 * 4 * t.p * (1 - t.p)
    linked = t.stake * t.phi * t.correlation * sign_covariance(t.p)
    for quarter in count(1):
        yield equity, mortgage, np.sqrt(np.maximum(var_e, 0)), np.sqrt(np.maximum(var_m, 0))
        credit, house = quarter <= t.cutoff, equity + mortgage
        # This quarter's surprises in the flow and in the house price.
        var_flow = skips + credit * bets * (var_e + equity**2)
        var_house = t.phi**2 * (var_e + 2 * cov + var_m + house**2)
        cov_both = credit * linked * (var_e + cov + equity * house)
        # The mean step is E' = a E + b M + payment, and M' = c E + d M - payment.
        gain = credit * drift
        a, b, c, d = 1 + t.s + gain, t.s - t.rho, -gain, 1 + t.rho
        equity, mortgage, var_e, var_m, cov = (
            a * equity + b * mortgage + mean_payment,
            c * equity + d * mortgage - mean_payment,
            a * a * var_e + 2 * a * b * cov + b * b * var_m + var_flow + 2 * cov_both + var_house,
            c * c * var_e + 2 * c * d * cov + d * d * var_m + var_flow,
            a * c * var_e + (a * d + b * c) * cov + b * d * var_m - var_flow - cov_both,
        )


def mean_and_sd(scenario: Scenario, quarters: int) -> tuple[Floats, Floats]:
    """Two arrays of shape (2, n), for equity and mortgage from quarter 0 to `quarters`.

    They stop early if the values outgrow floating point.
    """
    rows = []
    for row in islice(moments(terms(scenario)), quarters + 1):
        if max(map(abs, row)) > LARGEST:
            break
        rows.append(row)
    table: Floats = np.array(rows).T
    return table[:2], table[2:]
