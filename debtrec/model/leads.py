"""Leads: a household's wealth less that of the first in its contest, in the same markets."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from debtrec.model import ledger, markets
from debtrec.model.arrays import Floats, Ints
from debtrec.model.contest import Contest, Market
from debtrec.model.equation import whole_quarters
from debtrec.model.markets import BLOCK
from debtrec.model.search import crossings
from debtrec.model.tiles import Workers
from debtrec.scenario.keys import DEFAULTS, PARAMETERS, KeyTable
from debtrec.scenario.scenario import Inputs, Scenario
from debtrec.scenario.settings import Number
from debtrec.scenario.units import Unit

LOWER_RETURN = 0.02  # nobody knows the return, so the chances are also given at so much less
# Memory stays flat, since percentiles come from so many of the first paths.
KEPT_AT_END, KEPT_BY_QUARTER = 100_000, 8_192
# The returns among which a typical break-even is first sought. Each costs many paths.
TYPICAL_SCAN = np.array([-0.1, 0, 0.04, 0.08, 0.12, 0.17, 0.25])

_TIE = 1e-10  # as a share of the sums compared
_TILE_PATHS = 32 * BLOCK
_STEADY_RETURNS_SCANNED, _REFINEMENTS = 96, 2


def read_years(years: float | str, where: str = "years", most: float = 100) -> float:
    """Check the years that a question looks ahead, and round them to quarters."""
    return float(whole_quarters(Number("Years", Unit.YEARS, 0.25, most).read_as(where, years))) / 4


def lead(wealth: Floats, twin_wealth: Floats, scenario: KeyTable) -> Floats:
    """Return the difference, which is exactly 0 where only rounding error would be left."""
    gap = wealth - twin_wealth
    return np.where(np.abs(gap) > _TIE * (np.abs(twin_wealth) + scenario.house_value), gap, 0.0)


def final_leads(contest: Contest, market: Market, quarters: int) -> list[Floats]:
    """Return each household's lead after so many quarters, in each case of the known markets."""
    wealth = [rows.wealth[-1] for rows in contest.rows(market, quarters, last_only=True)]
    return [lead(final, wealth[0], contest.sides[-1].inputs) for final in wealth]


def stress_leads(contest: Contest, quarters: int) -> list[dict[str, float]]:
    """Return each household's final lead under each stress, in the worst of that stress's cases."""
    cases = markets.stress_cases(quarters)
    return [
        {stress: float(leads[span].min()) for stress, span in cases.items()}
        for leads in final_leads(contest, partial(markets.stressed, quarters=quarters), quarters)
    ]


class BreakEven(NamedTuple):
    """The asset_return, nearest the scenario's, at which a lead changes sign."""

    rate: float
    is_ahead_above: bool


def steady_break_evens(contest: Contest, quarters: int) -> list[BreakEven | None]:
    def leads_of(some: Contest, returns: Floats) -> list[Floats]:
        return final_leads(some.at_returns(returns), markets.steady, quarters)

    def search(pair: Contest, leads: Floats) -> BreakEven | None:
        return _break_even(pair, lambda returns: leads_of(pair, returns)[1], scan, leads, 32)

    limits = PARAMETERS["asset_return"]
    scan = np.linspace(limits.low, limits.high, _STEADY_RETURNS_SCANNED)
    return [search(contest.pair(at), leads) for at, leads in enumerate(leads_of(contest, scan))]


def typical_break_even(pair: Contest, quarters: int) -> BreakEven | None:
    """Return that of the median lead, on as many of the first paths as a worth map has."""
    scenario = pair.scenario
    paths = min(scenario.paths, DEFAULTS["risk_paths"])
    shocks = markets.shocks_of(scenario.seed, range(paths), quarters)

    def leads_at(returns: Floats) -> Floats:
        sides = pair.at_returns(returns).households(len(returns), quarters)
        by_side = [
            side.final_wealth(shocks).reshape(len(returns), -1, shocks.shape[-1]) for side in sides
        ]
        theirs, ours = np.hstack(by_side).swapaxes(0, 1)[..., :paths]
        return np.asarray(np.median(lead(ours, theirs, scenario), axis=-1))

    return _break_even(pair, leads_at, TYPICAL_SCAN, leads_at(TYPICAL_SCAN), 5)


def _break_even(
    pair: Contest, leads_at: Callable[[Floats], Floats], returns: Floats, leads: Floats, finer: int
) -> BreakEven | None:
    """Narrow down a crossing of the scanned `leads`, by so many `finer` returns at a time."""
    for refinements in range(_REFINEMENTS, -1, -1):
        returns, leads = returns[leads != 0], leads[leads != 0]
        if not (found := crossings(returns, leads, leads > 0)):
            return None
        nearest = min(found, key=lambda crossing: abs(crossing.low - pair.scenario.asset_return))
        if refinements:
            returns = np.linspace(nearest.low, nearest.high, finer)
            leads = np.r_[nearest.before, leads_at(returns[1:-1]), nearest.after]
    return BreakEven(nearest.at, nearest.after > 0)


class PathSample(NamedTuple):
    """How a contest's households fare along random paths. Each array's first index is theirs."""

    counts: Ints  # [household, count], of the paths that `COUNTED` names
    final_wealth: Floats  # [household, path], for the first KEPT_AT_END paths
    leads: Floats  # [household, quarter from 0, path], for the first KEPT_BY_QUARTER


# The paths that end with a lead below 0, at either return; and that at some time have no wealth
# left, or have to sell shares.
COUNTED = ("behind", "behind_at_lower_return", "default", "forced_sale")


def sample_paths(contests: Sequence[Contest], quarters: int, workers: Workers) -> list[PathSample]:
    """Follow the contests along the same paths, at their own returns and at the lower ones."""
    scenario, paths = contests[0].scenario, contests[0].scenario.paths
    followed = [contest.varying(_both_returns).households(2, quarters) for contest in contests]
    samples = [
        PathSample(
            np.zeros((contest.size, len(COUNTED)), np.int64),
            np.empty((contest.size, min(paths, KEPT_AT_END))),
            np.empty((contest.size, quarters + 1, min(paths, KEPT_BY_QUARTER))),
        )
        for contest in contests
    ]

    def follow_block(
        sides: list[ledger.Households], sample: PathSample, first: int, shocks: Floats
    ) -> Floats:
        """Return [kind of end, return, household, path]. Keep the leads of the first paths."""
        if first >= KEPT_BY_QUARTER:
            ends = [side.ends(shocks) for side in sides]
        else:
            ends, balances = map(list, zip(*(side.walk(shocks) for side in sides), strict=True))
            at_own_return = [wealth[: len(wealth) // 2] for wealth, _ in balances]
            wealth = np.concatenate(at_own_return)[..., : paths - first]
            sample.leads[..., first : first + BLOCK] = lead(wealth, wealth[0], scenario)
        return np.concatenate([np.reshape(side, (3, 2, -1, BLOCK)) for side in ends], axis=2)

    def follow_tile(start: int) -> list[Ints]:
        """Keep the wealth of any of the first paths, and return each contest's counts."""
        size, counts = min(_TILE_PATHS, paths - start), []
        blocks: list[list[Floats]] = [[] for _ in contests]
        for first in range(start, start + size, BLOCK):
            shocks = markets.draw_shocks(scenario.seed, first // BLOCK, quarters)
            for ends, sides, sample in zip(blocks, followed, samples, strict=True):
                ends.append(follow_block(sides, sample, first, shocks))
        for ends, sample in zip(blocks, samples, strict=True):
            finals, (least, _), (sales, _) = np.concatenate(ends, axis=-1)[..., :size]
            kept = sample.final_wealth[:, start : start + size]
            kept[:] = finals[0, :, : kept.shape[1]]
            behind = lead(finals, finals[:, :1], scenario) < 0
            counts.append(np.array([*behind, least <= 0, sales > 0]).sum(axis=-1).T)
        return counts

    starts = range(0, paths, _TILE_PATHS)
    for _, counts in workers.run(follow_tile, starts, len(starts)):
        for sample, more in zip(samples, counts, strict=True):
            sample.counts[:] += more
    return samples


def _both_returns(scenario: Scenario) -> dict[str, Floats]:
    lower = Inputs(scenario, asset_return=scenario.asset_return - LOWER_RETURN)
    return {"p": np.array([scenario.p, lower.p]), "mu": np.array([scenario.mu, lower.mu])}
