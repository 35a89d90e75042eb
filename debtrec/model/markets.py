"""The markets that a household can meet: steady, stressed, historical or random."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from debtrec.kernels.formulas import independence
from debtrec.model.arrays import Floats, Values
from debtrec.model.assets import distinct_assets, sigma_moments, spread_kept, winner_chances
from debtrec.model.equation import normal_quantile
from debtrec.model.rates import Rates, charged
from debtrec.model.steps import Steps, changing, each_quarter, over_time
from debtrec.scenario import compounding
from debtrec.scenario.scenario import Inputs, Scenario

if TYPE_CHECKING:  # it brings the reader of files, which most commands never need
    from debtrec.model.history import History

BLOCK = 64  # paths that are drawn together; changing it changes every seeded result
DRAWING_COST = 100  # a block's shocks take about as long as this many cells' paths
_FIRST_DRAW = 128  # quarters

# The stresses. The early crash comes in EARLY_QUARTER, and the rise in rates just after it.
CRASH_ASSET, CRASH_HOUSE, EARLY_QUARTER = -0.4, -0.2, 4
LOST_QUARTERS, RATE_RISE = 40, 0.03


class Markets(NamedTuple):
    """Markets that are known. Each is a number, an array by case, or `Steps`."""

    asset_return: Values | Steps
    house_return: Values | Steps
    paid: Values | Steps  # the share of the payment and savings that is made
    rates: Rates
    extra_payment: Steps | None = None  # which evens its cash with another plan's, at those rates


def steady(inputs: Inputs) -> Markets:
    """Return markets in which every quarter is at its mean."""
    asset_return = inputs.mu * (2 * inputs.p - 1)
    return Markets(asset_return, inputs.s, 1 - inputs.q, charged(inputs))


def joint_typical_return(scenario: Scenario) -> float:
    """Return the yearly rate at which a typical run of all the assets together compounds."""
    assets, shocks = int(distinct_assets(scenario)), scenario.asset_shocks
    if assets > 1 and shocks != "normal":
        chances = winner_chances(scenario.p, assets, scenario.asset_correlation)
        growth = 1 + scenario.mu * np.linspace(-1, 1, len(chances))
        return float(np.prod(growth**chances) ** 4 - 1)
    volatility = joint_volatility(scenario)
    return float(compounding.typical_return(scenario.asset_return, volatility, shocks))


def log_growth(s: Values, phi: Values) -> tuple[Values, Values]:
    """Return the mean and variance of a quarter's change in the logarithm of collateral's price."""
    variance = np.log1p((phi / (1 + s)) ** 2)
    return np.log1p(s) - variance / 2, variance


def typical_growth(scenario: Scenario) -> float:
    """Return the yearly rate at which a typical run of collateral's price compounds."""
    return float(np.expm1(4 * log_growth(scenario.s, scenario.phi)[0]))


def joint_volatility(scenario: Scenario) -> float:
    """Return the yearly volatility of all the assets together."""
    if scenario.asset_shocks == "normal" or distinct_assets(scenario) == 1:
        return float(scenario.asset_volatility * spread_kept(scenario))
    return float(2 * scenario.mu * np.sqrt(sigma_moments(scenario)[0]))


def stress_cases(quarters: int) -> dict[str, slice]:
    """Return which cases of the `stressed` markets each stress has."""
    return {
        "early_crash": slice(0, 1),
        "worst_crash": slice(3, 3 + quarters),  # one for each quarter that it could come in
        "lost_decade": slice(1, 2),
        "rates_up": slice(2, 3),
    }


def stressed(inputs: Inputs, quarters: int) -> Markets:
    """Return steady markets with one stress in each case."""
    usual, quarter, cases = steady(inputs), np.arange(1, quarters + 1), stress_cases(quarters)
    crash_quarter, rise = np.zeros((2, 3 + quarters))  # quarter 0 is no crash
    crash_quarter[cases["early_crash"]] = EARLY_QUARTER
    crash_quarter[cases["worst_crash"]] = quarter
    rise[cases["rates_up"]] = RATE_RISE
    crashes = quarter[:, None] == crash_quarter
    house = np.where(crashes, CRASH_HOUSE, usual.house_return)
    asset = np.where(crashes, CRASH_ASSET, usual.asset_return)
    asset[:LOST_QUARTERS, cases["lost_decade"]] = 0
    rates = rates_up(inputs, rise).rates
    return Markets(each_quarter(asset), each_quarter(house), usual.paid, rates)


def rates_up(inputs: Inputs, rise: Values = RATE_RISE) -> Markets:
    """Return steady markets in which rates are so much higher after the first year."""
    market = over_time(inputs, "mortgage_rate").plus(changing(0.0, (EARLY_QUARTER / 4, rise)))
    return steady(inputs)._replace(rates=charged(inputs, market))


def historical(inputs: Inputs, history: "History", quarters: int) -> Markets:
    """Return a case for each start, with every payment made. Past the data, nothing moves."""

    def by_start(values: Floats, padding: float) -> Steps:
        padded = np.r_[values, np.full(quarters - 1, padding)]
        return each_quarter(sliding_window_view(padded, len(values)))

    market = None if history.rates is None else by_start(history.rates, history.rates[-1])
    rates = charged(inputs, market)
    return Markets(by_start(history.asset, 0.0), by_start(history.house, 0.0), 1.0, rates)


def shock_terms(inputs: Inputs) -> dict[str, Values]:
    """Return the terms by which the kernels turn three normals into a quarter's markets."""
    asset: dict[str, Values] = {
        "win": inputs.mu,
        "win_above": -normal_quantile(inputs.p),
        "asset_sd": 0.0,
    }
    if inputs.asset_shocks == "normal":
        sd = 2 * inputs.mu * np.sqrt(inputs.p * (1 - inputs.p)) * spread_kept(inputs)
        asset = {"win": inputs.mu * (2 * inputs.p - 1), "win_above": -np.inf, "asset_sd": sd}
    return asset | {
        "s": inputs.s,
        "phi": inputs.phi,
        "correlation": inputs.correlation,
        "independence": independence(inputs.correlation),
        "skip_below": normal_quantile(inputs.q),
    }


def draw_shocks(seed: int, block: int, quarters: int, with_dips: bool = False) -> Floats:
    """Return a block's standard normals, indexed [quarter, house or asset or skip, path].

    They depend on the seed and block alone, and more quarters only extend them. So every
    cell, thread and machine sees the same paths.

    A *dip* is a fourth shock, from a stream of its own, which sets the collateral's lowest price
    in the quarter. It is -ln u, for a uniform u.
    """

    def stream(*key: int) -> np.random.Generator:
        return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))

    normals = stream(block).standard_normal((quarters, 3, BLOCK))
    if not with_dips:
        return normals
    return np.hstack([normals, stream(block, 1).standard_exponential((quarters, 1, BLOCK))])


def shocks_of(seed: int, paths: range, quarters: int, with_dips: bool = False) -> Floats:
    """Return the shocks of the whole blocks that hold the paths, which start on a block."""
    blocks = [draw_shocks(seed, path // BLOCK, quarters, with_dips) for path in paths[::BLOCK]]
    return np.concatenate(blocks, axis=-1)


class ShockSupply:
    """Draws no more quarters than the paths need, since drawing is most of a small job."""

    def __init__(
        self, seed: int, most_quarters: int, all_at_once: bool = False, with_dips: bool = False
    ) -> None:
        self._seed, self._most_quarters, self._with_dips = seed, most_quarters, with_dips
        self._quarters = most_quarters if all_at_once else min(_FIRST_DRAW, most_quarters)

    def run_block(self, block: int, run: Callable[[Floats], bool]) -> None:
        """Call `run(shocks)`, doubling the quarters drawn until it returns True."""
        while not run(draw_shocks(self._seed, block, self._quarters, self._with_dips)):
            self._quarters = min(2 * self._quarters, self._most_quarters)
