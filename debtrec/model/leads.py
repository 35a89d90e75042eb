"""Leads: a strategy's wealth less that of repaying, on the same cash and in the same markets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from debtrec.model import ledger, markets
from debtrec.model.arrays import Floats, Ints
from debtrec.model.equation import parameters, whole_quarters
from debtrec.model.markets import BLOCK
from debtrec.model.tiles import Workers
from debtrec.scenario.keys import PARAMETERS, Scenario
from debtrec.scenario.parameters import Number
from debtrec.scenario.strategies import TWIN
from debtrec.scenario.units import Unit

LOWER_RETURN = 0.02  # nobody knows the return, so the chances are also given at so much less
# Memory stays flat, since percentiles come from so many of the first paths.
KEPT_AT_END, KEPT_BY_QUARTER = 100_000, 8_192

_YEARS = Number("Years to the comparison", Unit.YEARS, 0.25, 100)
_TIE = 1e-10  # as a share of the sums compared
_TILE_PATHS = 32 * BLOCK
_RETURNS_SCANNED, _FINER_RETURNS = 96, 32


def read_years(years: float | str, where: str = "years") -> float:
    """Rounded to quarters."""
    return float(whole_quarters(_YEARS.read_as(where, years))) / 4


def lead(wealth: Floats, twin: Floats, scenario: Scenario) -> Floats:
    """The difference, which is exactly 0 where only rounding error would be left."""
    gap = wealth - twin
    return np.where(np.abs(gap) > _TIE * (np.abs(twin) + scenario.house_value), gap, 0.0)


def stress_leads(
    scenario: Scenario, names: Sequence[str], quarters: int
) -> list[dict[str, Floats]]:
    """For each strategy, the final lead in each case of each stress."""
    v = parameters(scenario)
    given, cases = markets.stressed(v, quarters)
    wealth = {name: ledger.follow(v, name, given, quarters).wealth[-1] for name in names}
    leads = [lead(wealth[name], wealth[TWIN], scenario) for name in names]
    return [{stress: own[span] for stress, span in cases.items()} for own in leads]


def break_even_returns(
    scenario: Scenario, names: Sequence[str], quarters: int
) -> list[float | None]:
    """For each strategy, the asset_return nearest its own at which the steady lead changes sign."""

    def leads(returns: Floats, *wanted: str) -> list[Floats]:
        v = parameters(scenario, asset_return=returns)
        given = markets.steady(v)
        wealth = {n: ledger.follow(v, n, given, quarters).wealth[-1] for n in {TWIN, *wanted}}
        return [lead(wealth[name], wealth[TWIN], scenario) for name in wanted]

    def root(name: str, returns: Floats, found: Floats, refinements: int) -> float | None:
        returns, found = returns[found != 0], found[found != 0]
        crossings = np.flatnonzero((found[1:] > 0) != (found[:-1] > 0))
        if not len(crossings):
            return None
        i = crossings[np.abs(returns[crossings] - scenario.asset_return).argmin()]
        (low, high), (before, after) = returns[i : i + 2], found[i : i + 2]
        if not refinements:
            return float(low + (high - low) * before / (before - after))
        finer = np.linspace(low, high, _FINER_RETURNS)
        return root(name, finer, leads(finer, name)[0], refinements - 1)

    limits = PARAMETERS["asset_return"]
    scan = np.linspace(limits.low, limits.high, _RETURNS_SCANNED)
    return [root(name, scan, own, 2) for name, own in zip(names, leads(scan, *names), strict=True)]


class Sample(NamedTuple):
    """Random paths. Each array has a line for each strategy.

    `counts` holds how many paths end behind, end behind at the lower return, and reach no
    wealth on the way. Of the first paths, `wealth` is indexed [strategy, path], and `leads`
    [strategy, quarter, path].
    """

    counts: Ints
    wealth: Floats
    leads: Floats


def sample(scenario: Scenario, names: Sequence[str], quarters: int, workers: Workers) -> Sample:
    """`names` starts with the twin."""
    lower = parameters(scenario, asset_return=scenario.asset_return - LOWER_RETURN)
    households = ledger.Households.of(
        [(v, n) for v in (parameters(scenario), lower) for n in names]
    )
    paths = scenario.paths
    total = Sample(
        np.zeros((len(names), 3), np.int64),
        np.empty((len(names), min(paths, KEPT_AT_END))),
        np.empty((len(names), quarters + 1, min(paths, KEPT_BY_QUARTER))),
    )

    def follow(start: int) -> Ints:
        own, walk = range(start, min(start + _TILE_PATHS, paths)), households.copy().walk
        final, least = np.empty((2, 2, len(names), len(own)))
        # A block at a time, so that its balances stay in the cache.
        for first in own[::BLOCK]:
            count = min(BLOCK, paths - first)
            shocks = markets.draw_shocks(scenario.seed, first // BLOCK, quarters)
            wealth = walk(shocks)[0, :, :, :count].reshape(2, len(names), -1, count)
            span = slice(first - start, first - start + count)
            final[..., span], least[0, :, span] = wealth[:, :, -1], wealth[0].min(axis=1)
            if first < KEPT_BY_QUARTER:
                total.leads[..., first : first + count] = lead(wealth[0], wealth[0, 0], scenario)
        kept = total.wealth[:, start : own.stop]
        kept[:] = final[0, :, : kept.shape[1]]
        behind = (lead(final, final[:, :1], scenario) < 0).sum(axis=-1)
        return np.stack([*behind, (least[0] <= 0).sum(axis=-1)], axis=1)

    starts = range(0, paths, _TILE_PATHS)
    for _, counts in workers.run(follow, starts, len(starts)):
        total.counts[:] += counts
    return total
