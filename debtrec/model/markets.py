"""The markets that a household can meet: steady, random, stressed or historical."""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from debtrec.model.arrays import Floats, Values
from debtrec.model.equation import parameters
from debtrec.scenario.everyday import level_payment
from debtrec.scenario.keys import Scenario

if TYPE_CHECKING:  # it brings the reader of files, which most commands never need
    from debtrec.model.history import History

BLOCK = 64  # paths that are drawn together; changing it changes every seeded result
_FIRST_DRAW = 128  # quarters

CRASH_ASSET, CRASH_HOUSE, EARLY_QUARTER = -0.4, -0.2, 4
LOST_QUARTERS, RATE_RISE = 40, 0.03


class Markets(NamedTuple):
    """Each is one number, or an array that broadcasts to [quarter, case]. `rate` is yearly."""

    asset: Values
    house: Values
    paid: Values
    rate: Values
    payment: Values


def steady(v: SimpleNamespace) -> Markets:
    """Every quarter at its mean."""
    return Markets(v.mu * (2 * v.p - 1), v.s, 1 - v.q, v.mortgage_rate, v.payment)


def stressed(v: SimpleNamespace, quarters: int) -> tuple[Markets, dict[str, slice]]:
    """Steady markets, changed in another way in each case; and the cases of each stress."""
    calm, quarter = steady(v), np.arange(1, quarters + 1)[:, None]
    cases = {
        "early_crash": slice(0, 1),
        "worst_crash": slice(3, 3 + quarters),  # one for each quarter that it could come in
        "lost_decade": slice(1, 2),
        "rates_up": slice(2, 3),
    }
    crashes = quarter == np.r_[EARLY_QUARTER, 0, 0, quarter[:, 0]]
    asset = np.where(crashes, CRASH_ASSET, calm.asset)
    asset[:LOST_QUARTERS, cases["lost_decade"]] = 0
    rate, payment = (np.full(asset.shape, value) for value in (calm.rate, calm.payment))
    rate[EARLY_QUARTER:, cases["rates_up"]] += RATE_RISE
    payment[:, cases["rates_up"]] = _payments(v, rate[:, cases["rates_up"]])
    house = np.where(crashes, CRASH_HOUSE, calm.house)
    return Markets(asset, house, calm.paid, rate, payment), cases


def payment_at_higher_rates(scenario: Scenario) -> float:
    given, cases = stressed(parameters(scenario), EARLY_QUARTER + 1)
    return float(given.payment[-1, cases["rates_up"]].item())


def historical(v: SimpleNamespace, history: "History", quarters: int) -> Markets:
    """A case for each start, with every payment made. Past the data, nothing moves."""

    def by_start(values: Floats, padding: float) -> Floats:
        return sliding_window_view(np.r_[values, np.full(quarters - 1, padding)], len(values))

    asset, house = by_start(history.asset, 0.0), by_start(history.house, 0.0)
    if history.rates is None:
        return Markets(asset, house, 1.0, v.mortgage_rate, v.payment)
    rate = by_start(history.rates, history.rates[-1])
    return Markets(asset, house, 1.0, rate, _payments(v, rate))


def _payments(v: SimpleNamespace, rates: Floats) -> Values:
    """With a term, each clears what the original schedule still owes. The last one goes on."""
    if v.term_years is None:
        return v.payment
    term = 4 * v.term_years
    within = rates[: math.ceil(term)]
    per_unit = level_payment(1.0, within, term - np.arange(len(within))[:, None])
    kept = np.cumprod(1 + within / 4 - per_unit, axis=0)
    owed = v.mortgage * np.r_[np.ones_like(kept[:1]), kept[:-1]]
    return (owed * per_unit)[np.minimum(np.arange(len(rates)), len(within) - 1)]


def draw_shocks(seed: int, block: int, quarters: int) -> Floats:
    """Standard normals of shape (quarters, 3, BLOCK), for house, asset and skipped payment.

    They depend on the seed and block alone, and more quarters only extend them. So every
    cell, thread and machine sees the same paths.
    """
    bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(block,)))
    return np.random.Generator(bits).standard_normal((quarters, 3, BLOCK))


def shocks_of(seed: int, paths: range, quarters: int) -> Floats:
    """The shocks of the whole blocks that hold the paths, which start on a block."""
    blocks = [draw_shocks(seed, path // BLOCK, quarters) for path in paths[::BLOCK]]
    return np.concatenate(blocks, axis=-1)


class Draws:
    """Draws no more quarters than the paths need, since drawing is most of a small job."""

    def __init__(self, seed: int, most: int) -> None:
        self.seed, self.most, self.quarters = seed, most, min(_FIRST_DRAW, most)

    def feed(self, block: int, suffice: Callable[[Floats], bool]) -> None:
        """Offer the block's shocks, ever longer, until they suffice."""
        while not suffice(draw_shocks(self.seed, block, self.quarters)):
            self.quarters = min(2 * self.quarters, self.most)
