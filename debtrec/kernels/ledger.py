"""The ledger: one quarter's accounting for every strategy, and the loops that run it.

A *book* holds WIDTH households side by side, one in each lane of its fields. The fields lie at
fixed offsets in one record, and every rule is a `min` or a `max`, so each loop over the lanes
compiles to vector instructions. The loops differ only in the markets that they write into the
book, and in what they read back. docs/model.md has the same accounting in symbols.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from debtrec.kernels.jit import helper, inlined, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Quarters = NDArray[np.int16]
Book = Any  # one record of BOOK
Books = NDArray[np.void]

WIDTH = 32
REPAY, INVEST, RECYCLE, SMITH, PAPER = range(5)

_BALANCES = "home_loan investment_loan portfolio cost_base house tax_on_sale net_debt"
_FLOWS = "cash_in home_interest loan_interest dividends tax purchases price_change bet bet_result"
_START = "mortgage house_value lump_sum holdings holdings_cost extra_loan"
# Rates and sums are per quarter.
_LOANS = "payment savings rate premium spread fee ltv max_lvr credit_until"
_TAX_RULES = (
    "first_tax_rate later_tax_rate tax_until taxable_gains min_gains_tax dividend_tax_slope "
    "dividend_tax_base deductible_loan deductible_mortgage indexation"
)
_MARKETS = "dividend_yield mu win_above s phi common own skip_below"
_NOW = "asset_return house_return paid tax_rate gains_tax dividend_tax"
_SCRATCH = "principal spare taken earliest_tax_change repaid_at default_at old_house before after"


def _record(*groups: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64, WIDTH) for name in " ".join(groups).split()], align=True)


ROW = _record(_BALANCES, _FLOWS)  # the start of a book
BOOK = _record(_BALANCES, _FLOWS, _START, _LOANS, _TAX_RULES, _MARKETS, _NOW, _SCRATCH)

# Debt this close to zero, as a share of the starting mortgage, is repaid but for rounding.
_REPAID = 1e-9


@helper
def _open(book: Book, strategy: int) -> None:
    """Quarter 0: sell any holdings, place the cash, and draw the extra loan."""
    _set_tax(book, 0)
    earliest = math.inf
    for k in range(WIDTH):
        earliest = min(earliest, book.tax_until[k])
    book.earliest_tax_change[0] = earliest
    sells, splits = strategy != INVEST, strategy in (RECYCLE, SMITH)
    for k in range(WIDTH):
        sold = book.holdings[k] if sells else 0.0
        tax = book.gains_tax[k] * max(sold - book.holdings_cost[k], 0.0)
        book.home_loan[k], book.investment_loan[k] = book.mortgage[k], 0.0
        book.portfolio[k] = book.holdings[k] - sold
        book.cost_base[k] = 0.0 if sells else book.holdings_cost[k]
        book.house[k] = book.house_value[k]
        book.principal[k], book.spare[k] = 0.0, book.lump_sum[k] + sold - tax
        book.cash_in[k], book.tax[k], book.purchases[k] = book.lump_sum[k], tax, -sold
        book.home_interest[k] = book.loan_interest[k] = book.dividends[k] = 0.0
        book.price_change[k] = book.bet[k] = book.bet_result[k] = 0.0
    # Credit that ends at quarter 0 allows no borrowing at all.
    _place(book, strategy, 1, True)
    for k in range(WIDTH):
        _borrow_and_buy(book, k, book.extra_loan[k] if splits else 0.0, 1, True)


@inlined
def _advance(book: Book, strategy: int, quarter: int, records: bool) -> None:
    """One quarter, in the markets that the book holds. `records` asks for the flows too."""
    if quarter > book.earliest_tax_change[0]:
        _set_tax(book, quarter)
    _accrue(book, strategy, quarter, records)
    _place(book, strategy, quarter, records)


@helper
def _set_tax(book: Book, quarter: int) -> None:
    for k in range(WIDTH):
        first, later = book.first_tax_rate[k], book.later_tax_rate[k]
        book.tax_rate[k] = rate = first if quarter <= book.tax_until[k] else later
        book.gains_tax[k] = max(rate * book.taxable_gains[k], book.min_gains_tax[k])
        book.dividend_tax[k] = rate * book.dividend_tax_slope[k] + book.dividend_tax_base[k]


@inlined
def _accrue(book: Book, strategy: int, quarter: int, records: bool) -> None:
    """Interest, returns and tax, which leave the quarter's `principal` and `spare` cash."""
    if strategy == PAPER:
        for k in range(WIDTH):
            home_loan, house = book.home_loan[k], book.house[k]
            bet = min(book.ltv[k] * (house - home_loan), book.max_lvr[k] * house - home_loan)
            bet = max(bet, 0.0) if (home_loan > 0.0) & (quarter <= book.credit_until[k]) else 0.0
            deducted = book.tax_rate[k] * book.deductible_loan[k]
            carry = (book.rate[k] + book.spread[k]) * (1.0 - deducted)
            book.bet_result[k] = bet * (book.asset_return[k] * (1.0 - book.gains_tax[k]) - carry)
            book.bet[k] = bet
    for k in range(WIDTH):
        loan, portfolio, fee = book.investment_loan[k], book.portfolio[k], book.fee[k]
        rate, growth = book.rate[k] + book.premium[k], 1.0 + book.asset_return[k]
        home_interest = rate * book.home_loan[k]
        loan_interest = (rate + book.spread[k]) * loan + (fee if loan > 0.0 else 0.0)
        dividend = portfolio * min(book.dividend_yield[k], growth)
        deductible = (
            book.deductible_mortgage[k] * home_interest + book.deductible_loan[k] * loan_interest
        )
        tax = dividend * book.dividend_tax[k] - book.tax_rate[k] * deductible
        payment, savings = book.paid[k] * book.payment[k], book.paid[k] * book.savings[k]

        book.portfolio[k] = portfolio * growth - dividend
        book.cost_base[k] *= book.indexation[k]
        book.house[k] *= 1.0 + book.house_return[k]
        book.principal[k] = payment - home_interest - loan_interest + book.bet_result[k]
        book.spare[k] = savings + dividend - tax
        book.loan_interest[k] = loan_interest
        if records:
            book.cash_in[k], book.home_interest[k] = payment + savings, home_interest
            book.dividends[k], book.tax[k], book.purchases[k] = dividend, tax, 0.0
            book.price_change[k] = book.portfolio[k] - portfolio


@inlined
def _place(book: Book, strategy: int, quarter: int, records: bool) -> None:
    """The four steps that place the quarter's money."""
    for k in range(WIDTH):
        # 1. Spare cash joins the principal.
        principal, spare = book.principal[k], book.spare[k]
        if strategy in (REPAY, PAPER):
            principal, spare = principal + spare, 0.0
        # 2. Principal pays the home loan, then the investment loan, then buys. Spare cash buys.
        book.taken[k] = off_home = min(principal, book.home_loan[k])
        off_loan = min(principal - off_home, book.investment_loan[k])
        book.home_loan[k] -= off_home
        book.investment_loan[k] -= off_loan
        _buy(book, k, principal - off_home - off_loan + spare, records)
    # 3. What came off the home loan is borrowed back, and buys.
    if strategy == SMITH:
        for k in range(WIDTH):
            _borrow_and_buy(book, k, book.taken[k], quarter, records)
            book.spare[k] += book.loan_interest[k]
    # 4. Spare cash passes through the home loan, so that much debt becomes deductible.
    if strategy in (RECYCLE, SMITH):
        for k in range(WIDTH):
            moved = min(book.spare[k], book.home_loan[k])
            moved = moved if quarter <= book.credit_until[k] else 0.0
            book.home_loan[k] -= moved
            book.investment_loan[k] += moved


@inlined
def _borrow_and_buy(book: Book, k: int, wanted: float, quarter: int, records: bool) -> None:
    room = book.max_lvr[k] * book.house[k] - book.home_loan[k] - book.investment_loan[k]
    drawn = max(min(wanted, room), 0.0)
    drawn = drawn if quarter <= book.credit_until[k] else 0.0
    book.investment_loan[k] += drawn
    _buy(book, k, drawn, records)


@inlined
def _buy(book: Book, k: int, amount: float, records: bool) -> None:
    book.portfolio[k] += amount
    book.cost_base[k] += amount
    if records:
        book.purchases[k] += amount


@inlined
def _net_debt(book: Book, k: int) -> float:
    """What would still be owed after selling the portfolio and paying the tax on its gain."""
    portfolio, tax = book.portfolio[k], book.gains_tax[k]
    # In this form, a vast gain that is all taxed loses no digits.
    proceeds = portfolio * (1.0 - tax) + tax * min(portfolio, book.cost_base[k])
    return book.home_loan[k] + book.investment_loan[k] - proceeds  # type: ignore[no-any-return]


@inlined
def _draw(book: Book, k: int, house: float, asset: float, skip: float) -> None:
    """Turn three standard normals into the quarter's markets."""
    mu, luck = book.mu[k], book.common[k] * house + book.own[k] * asset
    book.asset_return[k] = mu if luck > book.win_above[k] else -mu
    book.house_return[k] = book.s[k] + book.phi[k] * house
    book.paid[k] = 0.0 if skip < book.skip_below[k] else 1.0


@inlined
def _watch_walls(book: Book, quarter: int, stops_at_default: bool) -> bool:
    """Note which walls are reached. Returns whether any lane still matters.

    The time of a wall is kept as the earliest quarter in which it can still come, so it counts
    up until then. A default that comes after the debt is cleared is none.
    """
    live = 0
    for k in range(WIDTH):
        debt = _net_debt(book, k)
        owing = (book.repaid_at[k] == quarter) & (debt > _REPAID * book.mortgage[k])
        afloat = (book.default_at[k] == quarter) & (debt < book.house[k])
        book.repaid_at[k] += 1.0 if owing else 0.0
        book.default_at[k] += 1.0 if afloat else 0.0
        live += owing & (afloat | (not stops_at_default))
    return live > 0


@inlined
def _start_watching(book: Book, strategy: int) -> bool:
    _open(book, strategy)
    for k in range(WIDTH):
        book.repaid_at[k] = book.default_at[k] = 0.0
    return _watch_walls(book, 0, False)


@kernel
def steady_hits(books: Books, strategy: int, horizon: int, is_twin: bool, times: Floats) -> None:
    """Hold the markets that each book has, and write when the walls come to `times`.

    It has shape (2, books, WIDTH): repaid, then default, interpolated inside the quarter, and
    infinite if the other wall or the horizon comes first. A twin ignores default.
    """
    for b in range(len(books)):
        book = books[b]
        live = _start_watching(book, strategy)
        for k in range(WIDTH):
            book.before[k], book.after[k] = 1.0, 0.0
            book.net_debt[k] = _net_debt(book, k)
        for quarter in range(1, horizon + 1):
            if not live:
                break
            for k in range(WIDTH):
                book.old_house[k] = book.house[k]
            _advance(book, strategy, quarter, False)
            # Keep the distance to the wall in question, on both sides of the last live quarter.
            for k in range(WIDTH):
                old, new, house = book.net_debt[k], _net_debt(book, k), book.house[k]
                sinks = (new >= house) & (not is_twin)
                open_ = (book.repaid_at[k] == quarter) & (is_twin | (book.default_at[k] == quarter))
                before = book.old_house[k] - old if sinks else old
                book.before[k] = before if open_ else book.before[k]
                book.after[k] = (house - new if sinks else new) if open_ else book.after[k]
                book.net_debt[k] = new
            live = _watch_walls(book, quarter, not is_twin)
        for k in range(WIDTH):
            sinks = (book.default_at[k] < book.repaid_at[k]) & (not is_twin)
            end = book.default_at[k] if sinks else book.repaid_at[k]
            inside = min(book.before[k] / (book.before[k] - book.after[k]), 1.0)
            time = end - 1.0 + inside if end <= horizon else math.inf
            times[0, b, k], times[1, b, k] = (math.inf, time) if sinks else (time, math.inf)


@kernel
def path_walls(
    books: Books, strategy: int, shocks: Floats, horizon: int, is_twin: bool, walls: Quarters
) -> bool:
    """Follow each path in every lane, and write the quarters of its walls to `walls`.

    `shocks` has shape (paths, quarters, 3), and `walls` (paths, 2, all lanes): repaid, then
    default. Only the earlier one means anything, but a twin's repayment always does. Past the
    horizon is never. Returns False, with `walls` unfinished, if the shocks run out.

    Neighbouring cells of a map end at like times on one path, so few lanes run idle.
    """
    for b in range(len(books)):
        book = books[b]
        for path in range(len(shocks)):
            live, quarter = _start_watching(book, strategy), 0
            while live and quarter < horizon:
                if quarter == shocks.shape[1]:
                    return False
                house, asset = shocks[path, quarter, 0], shocks[path, quarter, 1]
                skip = shocks[path, quarter, 2]
                quarter += 1
                for k in range(WIDTH):
                    _draw(book, k, house, asset, skip)
                _advance(book, strategy, quarter, False)
                live = _watch_walls(book, quarter, not is_twin)
            repaid_at, default_at = walls[path, 0, b * WIDTH :], walls[path, 1, b * WIDTH :]
            for k in range(WIDTH):
                repaid_at[k], default_at[k] = book.repaid_at[k], book.default_at[k]
    return True


@kernel
def count_endings(
    walls: Quarters, twin_walls: Quarters, twin_of: Ints, horizon: int, counts: Ints
) -> None:
    """Add each cell's paths to its line of `counts`: strong, weak, default, unresolved, the
    twin's defaults, and the quarters lived. `twin_of` gives each cell's lane in `twin_walls`."""
    for cell in range(len(twin_of)):
        twin = twin_of[cell]
        strong = repaid = default = twin_default = steps = 0
        for path in range(len(walls)):
            repaid_at, default_at = walls[path, 0, cell], walls[path, 1, cell]
            twin_repaid_at, twin_default_at = twin_walls[path, 0, twin], twin_walls[path, 1, twin]
            succeeds = repaid_at < min(default_at, horizon + 1)
            repaid += succeeds
            strong += succeeds & (repaid_at < twin_repaid_at)
            default += default_at < min(repaid_at, horizon + 1)
            twin_default += twin_default_at < min(twin_repaid_at, horizon + 1)
            steps += min(repaid_at, default_at, horizon)
        unresolved = len(walls) - repaid - default
        found = strong, repaid - strong, default, unresolved, twin_default, steps
        for column in range(len(found)):
            counts[cell, column] += found[column]


@kernel
def path_balances(books: Books, strategies: Ints, shocks: Floats, out: Floats) -> None:
    """Follow one household in each book along many paths, not stopped at the walls.

    `shocks` has shape (quarters, 3, paths), with paths a multiple of WIDTH. `out` has shape
    (2, books, quarters + 1, paths): wealth, then net debt.
    """
    for b in range(len(books)):
        book, strategy = books[b], strategies[b]
        for first in range(0, shocks.shape[2], WIDTH):
            _open(book, strategy)
            for quarter in range(len(shocks) + 1):
                if quarter > 0:
                    own = shocks[quarter - 1]
                    house, asset, skip = own[0, first:], own[1, first:], own[2, first:]
                    for k in range(WIDTH):
                        _draw(book, k, house[k], asset[k], skip[k])
                    _advance(book, strategy, quarter, False)
                wealth, debt = out[0, b, quarter, first:], out[1, b, quarter, first:]
                for k in range(WIDTH):
                    debt[k] = own_debt = _net_debt(book, k)
                    wealth[k] = book.house[k] - own_debt


@kernel
def rows(books: Books, fields: Floats, strategy: int, markets: Floats, out: Floats) -> None:
    """Follow each lane through given markets, and write all its balances and flows.

    `markets` has shape (5, quarters, books, WIDTH): the asset's return, the house's, whether
    the payment is made, the rate and the payment. `fields` is `books` as plain numbers, one
    line a book, and `out` is (quarters + 1, books) of ROW in the same way.
    """
    for b in range(len(books)):
        book = books[b]
        _open(book, strategy)
        for quarter in range(len(out)):
            if quarter > 0:
                now = markets[:, quarter - 1, b]
                for k in range(WIDTH):
                    book.asset_return[k], book.house_return[k] = now[0, k], now[1, k]
                    book.paid[k], book.rate[k], book.payment[k] = now[2, k], now[3, k], now[4, k]
                _advance(book, strategy, quarter, True)
            for k in range(WIDTH):
                book.net_debt[k] = _net_debt(book, k)
                gain = max(book.portfolio[k] - book.cost_base[k], 0.0)
                book.tax_on_sale[k] = book.gains_tax[k] * gain
            for index in range(out.shape[2]):
                out[quarter, b, index] = fields[b, index]
