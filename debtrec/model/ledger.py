"""Answers from the ledger, which serves every strategy."""

import math
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from debtrec.model import markets
from debtrec.model.answers import Course, Hits, Tally
from debtrec.model.arrays import Floats, Ints, Values
from debtrec.model.books import (
    CODES,
    Books,
    blank,
    fill,
    in_lanes,
    random_markets,
    shape_of,
    terms_of,
)
from debtrec.model.equation import horizon, parameters
from debtrec.model.markets import BLOCK, Draws, Markets
from debtrec.model.outcome import AVERAGE_OUTCOMES, Outcome
from debtrec.scenario.everyday import MARKET
from debtrec.scenario.keys import Scenario
from debtrec.scenario.strategies import STRATEGIES, TWIN

_TIE = 1e-9  # relative; rounding builds up over hundreds of quarters
_MOST_DIGITS_OF_GROWTH = 200  # of a float's 308, which leaves room for lucky paths
_PATCH_ROWS = 4  # a book takes a patch of the map, so many rows tall
_IDLE_IN_TWIN = {*STRATEGIES[TWIN].ignores, *MARKET.names, "correlation"}


class Rows(NamedTuple):
    """Balances at the end of each quarter, then its flows. Each is indexed [quarter, case]."""

    home_loan: Floats
    investment_loan: Floats
    portfolio: Floats
    cost_base: Floats
    house: Floats
    tax_on_sale: Floats
    net_debt: Floats
    wealth: Floats
    cash_in: Floats
    home_interest: Floats
    loan_interest: Floats
    dividends: Floats
    tax: Floats
    purchases: Floats
    price_change: Floats
    bet: Floats
    bet_result: Floats

    def course(self) -> Course:
        """Of the first case. Its last quarter is left out, since the next bet is not known."""
        borrowed = self.investment_loan[:-1, 0] + self.bet[1:, 0]
        return Course(self.wealth[:-1, 0], self.net_debt[:-1, 0], self.home_loan[:-1, 0], borrowed)


def follow(v: SimpleNamespace, strategy: str, given: Markets, quarters: int) -> Rows:
    """The whole ledger through the given markets, not stopped at the walls."""
    from debtrec.kernels.ledger import ROW, rows

    shape = np.broadcast_shapes((quarters, 1), *map(np.shape, given))
    table = np.empty((len(given), *shape))
    for line, values in zip(table, given._replace(rate=given.rate / 4), strict=True):
        line[:] = values
    books = fill(terms_of(v, strategy), shape[1:])
    out = np.empty((quarters + 1, len(books)), ROW)
    numbers = books.view(np.float64).reshape(len(books), -1)
    rows(books, numbers, CODES[strategy], in_lanes(table), out[..., None].view(np.float64))
    own = {name: out[name].reshape(quarters + 1, -1)[:, : shape[1]] for name in ROW.names or ()}
    return Rows(**own, wealth=own["house"] - own["net_debt"])


def course(scenario: Scenario, quarters: int) -> Course:
    v = parameters(scenario)
    return follow(v, scenario.strategy, markets.steady(v), quarters + 1).course()


def hits(scenario: Scenario, varied: dict[str, Values]) -> Hits:
    """Interpolated inside the quarter, and unresolved at the horizon."""
    shape = np.broadcast_shapes(*map(np.shape, varied.values()))
    repaid, sunk = _steady_walls(scenario, varied, is_twin=False)
    shared = {name: values for name, values in varied.items() if name not in _IDLE_IN_TWIN}
    if scenario.compare_with == "scheduled":
        shared["q"] = 0.0
    plain, _ = _steady_walls(scenario, shared, is_twin=True)
    outcomes = {
        Outcome.STRONG_SUCCESS: repaid < plain * (1 - _TIE),
        Outcome.WEAK_SUCCESS: repaid < math.inf,
        Outcome.DEFAULT: sunk < math.inf,
    }
    codes = [AVERAGE_OUTCOMES.index(outcome) for outcome in (*outcomes, Outcome.UNRESOLVED)]
    found = np.select(list(outcomes.values()), codes[:-1], codes[-1]).astype(np.int8)
    parts = found, np.minimum(repaid, sunk), plain
    return Hits(*(np.array(np.broadcast_to(part, shape)) for part in parts))


def _steady_walls(scenario: Scenario, varied: dict[str, Values], is_twin: bool) -> Floats:
    from debtrec.kernels.ledger import WIDTH, steady_hits

    strategy, v = TWIN if is_twin else scenario.strategy, parameters(scenario, **varied)
    calm = markets.steady(v)
    fields = terms_of(v, strategy)
    fields |= {"asset_return": calm.asset, "house_return": calm.house, "paid": calm.paid}
    books = fill(fields, shape := shape_of(fields))
    times = np.empty((2, len(books), WIDTH))
    steady_hits(books, CODES[strategy], horizon(scenario), is_twin, times)
    return times.reshape(2, -1)[:, : math.prod(shape)].reshape(2, *shape)


def tally(scenario: Scenario, varied: dict[str, Floats], size: int, paths: range) -> Tally:
    from debtrec.kernels.ledger import WIDTH, count_endings, path_walls

    ranks = {name: np.unique(values, return_inverse=True)[1] for name, values in varied.items()}
    order = _in_patches(list(ranks.values()), size)
    shared = [name for name in varied if name not in _IDLE_IN_TWIN]
    twin_keys = np.zeros(size, np.int64)
    for name in shared:
        twin_keys = twin_keys * size + ranks[name]
    _, firsts, twin_of = np.unique(twin_keys, return_index=True, return_inverse=True)
    own = _random_books(scenario, scenario.strategy, {k: varied[k][order] for k in varied}, size)
    twins = _random_books(scenario, TWIN, {k: varied[k][firsts] for k in shared}, len(firsts))
    twin_of = twin_of[order]

    quarters, code = horizon(scenario), CODES[scenario.strategy]
    total, draws = Tally.empty(size, quarters), Draws(scenario.seed, quarters)
    walls, twin_walls = (np.empty((BLOCK, 2, len(b) * WIDTH), np.int16) for b in (own, twins))

    def follow_block(count: int, shocks: Floats) -> bool:
        by_path = np.ascontiguousarray(shocks.transpose(2, 0, 1)[:count])
        return path_walls(twins, CODES[TWIN], by_path, quarters, True, twin_walls) and path_walls(
            own, code, by_path, quarters, False, walls
        )

    lone = []
    for first in paths[::BLOCK]:
        count = min(BLOCK, paths.stop - first)
        draws.feed(first // BLOCK, partial(follow_block, count))
        count_endings(walls[:count], twin_walls, twin_of, quarters, total.counts)
        lone.append(np.stack([walls[:count, :, 0].T, twin_walls[:count, :, 0].T]))
    if size == 1:
        total.add_times(np.concatenate(lone, axis=-1))
    return total._replace(counts=total.counts[np.argsort(order)])


def _in_patches(ranks: list[Ints], size: int) -> Ints:
    """An order of the cells in which neighbours on the map stay together."""
    if len(ranks) != 2:
        return np.arange(size)
    column, row = ranks
    return np.lexsort((row, column, row // _PATCH_ROWS))


def _random_books(scenario: Scenario, strategy: str, varied: dict[str, Floats], size: int) -> Books:
    v = parameters(scenario, **varied)
    return fill(terms_of(v, strategy) | random_markets(v), (size,))


class Households(NamedTuple):
    """Several households that meet the same random markets. Each thread needs its own."""

    books: Books
    codes: NDArray[np.int64]

    @classmethod
    def of(cls, cases: list[tuple[SimpleNamespace, str]]) -> "Households":
        """From each one's values and strategy."""
        from debtrec.kernels.ledger import WIDTH

        own = [terms_of(v, strategy) | random_markets(v) for v, strategy in cases]
        fields = {
            name: np.array([fields[name] for fields in own], float)[:, None] for name in own[0]
        }
        codes = np.array([CODES[strategy] for _, strategy in cases])
        return cls(fill(fields, (len(cases), WIDTH)), codes)

    def copy(self) -> "Households":
        books = blank(len(self.books))
        books.view(np.uint8)[:] = self.books.view(np.uint8)
        return self._replace(books=books)

    def walk(self, shocks: Floats) -> Floats:
        """Wealth and net debt, of shape (2, households, quarters + 1, paths)."""
        from debtrec.kernels.ledger import path_balances

        out = np.empty((2, len(self.books), len(shocks) + 1, shocks.shape[-1]))
        path_balances(self.books, self.codes, shocks, out)
        return out


def walk(scenario: Scenario, shocks: Floats) -> Floats:
    """Wealth and net debt, of shape (2, quarters + 1, paths)."""
    return Households.of([(parameters(scenario), scenario.strategy)]).walk(shocks)[:, 0]


def solvable(scenario: Scenario, varied: dict[str, Values]) -> Values:
    """No balance may outgrow floating point by the horizon."""
    v = parameters(scenario, **varied)
    interest = (v.mortgage_rate + v.rate_premium + v.loan_spread) / 4
    growth = np.maximum(
        np.maximum(v.s, markets.steady(v).asset), np.maximum(interest, v.inflation / 4)
    )
    return horizon(scenario) * np.log10(1 + growth) < _MOST_DIGITS_OF_GROWTH


def why_unsolvable(scenario: Scenario, place: str) -> str:
    return (
        f"over {scenario.horizon_years:g} years, growth or interest{place} compounds beyond "
        "what can be computed. Lower horizon_years."
    )
