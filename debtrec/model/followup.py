"""The follow-up paper's equations, which serve `debtrec figures followup` alone.

Von der Osten, Aufiero, Vivo, Caccioli and Bartolucci (arXiv 2511.18614, version 1) add interest
and tax shields to the paper's household. On average, their equations 18 and 19 are

    I  = (2p - 1) mu ltv E
    E' = E + P + I + s (E + M) - (1 - tb) rb ltv E + tm rm M
    M' = (1 + rm) M - P - I

P is the mean payment. rm and rb are the quarterly rates on the mortgage and on the investment
loan, and tm and tb are the shares of that interest which come back as tax. The house H = E + M
then follows

    H' = (1 + s) H + (1 + tm) rm M - (1 - tb) rb ltv E

so mortgage interest adds to it. In `model/equation.py` the books balance: H' = (1 + s) H.
"""

import numpy as np

from debtrec.kernels.affine import wall_times
from debtrec.model.arrays import Values
from debtrec.model.equation import horizon
from debtrec.model.lanes import codes_of
from debtrec.model.outcome import Hits
from debtrec.model.steady import hits
from debtrec.scenario.scenario import Scenario


def published_step(
    scenario: Scenario, p: Values, s: Values, equity: Values, mortgage: Values
) -> tuple[Values, Values]:
    """Return the average equity and mortgage a quarter later, by the published equations."""
    rm, tm = scenario.mortgage_rate / 4, scenario.tax_rate * scenario.deductible_mortgage
    rb, tb = scenario.loan_rate / 4, scenario.tax_rate * scenario.deductible_loan
    borrowed = scenario.ltv * equity
    paid_in = (1 - scenario.q) * scenario.payment + (2 * p - 1) * scenario.mu * borrowed
    growth = s * (equity + mortgage)
    return (
        equity + paid_in + growth - (1 - tb) * rb * borrowed + tm * rm * mortgage,
        (1 + rm) * mortgage - paid_in,
    )


def published_hits(scenario: Scenario, p: Values, s: Values) -> Hits:
    """Step the published equations to the horizon, at each p and s. The two broadcast together."""
    shape, size = np.broadcast(p, s).shape, scenario.house_value
    p, s = (np.broadcast_to(values, shape).ravel() for values in (p, s))
    # The step is affine, so three households give all its terms.
    by_equity, by_mortgage, constant = (
        np.array(published_step(scenario, p, s, *start)) for start in ((size, 0), (0, size), (0, 0))
    )
    steps = np.stack([(by_equity - constant) / size, (by_mortgage - constant) / size, constant], 1)
    defaulted, repaid = wall_times(steps, scenario.equity, scenario.mortgage, horizon(scenario))

    # With nothing borrowed, the published mortgage is ours without its tax shield.
    twin = hits(scenario.replace(deductible_mortgage=0)).quarters_without_recycling
    codes, quarters = codes_of(repaid, defaulted, twin), np.minimum(defaulted, repaid)
    return Hits(codes.reshape(shape), quarters.reshape(shape), np.full(shape, twin))
