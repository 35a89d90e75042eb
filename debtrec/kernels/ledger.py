"""The ledger: one quarter's accounting for every strategy, and the loops that run it.

A *book* holds WIDTH households side by side, one in each lane of its fields. The fields lie at
fixed offsets in one record, and every rule is a `min` or a `max`, so each loop over the lanes
compiles to vector instructions. The loops differ only in the markets that they bring, and in
what they read back. docs/model.md has the same accounting in symbols.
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
Markets = tuple[
    float, float, float
]  # the asset's return, the house's, and 1 if the payment is made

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
_WALLS = "repaid_at default_at before after"


def _record(*groups: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64, WIDTH) for name in " ".join(groups).split()], align=True)


ROW = _record(_BALANCES, _FLOWS)  # the start of a book
BOOK = _record(_BALANCES, _FLOWS, _START, _LOANS, _TAX_RULES, _MARKETS, _NOW, _WALLS)

# Debt this close to zero, as a share of the starting mortgage, is repaid but for rounding.
_REPAID = 1e-9


@helper
def _open(book: Book, strategy: int) -> float:
    """Quarter 0: sell any holdings, place the cash, and draw the extra loan.

    Returns the last quarter before the tax changes in any lane.
    """
    _set_tax(book, 0)
    for k in range(WIDTH):
        kept, cost = (book.holdings[k], book.holdings_cost[k]) if strategy == INVEST else (0.0, 0.0)
        sold = book.holdings[k] - kept
        tax = book.gains_tax[k] * max(sold - book.holdings_cost[k], 0.0)
        book.home_loan[k], book.investment_loan[k] = book.mortgage[k], 0.0
        book.portfolio[k], book.cost_base[k], book.house[k] = kept, cost, book.house_value[k]
        # Credit that ends at quarter 0 allows no borrowing at all.
        credit = book.credit_until[k] > 0.0
        bought = _place(book, k, strategy, credit, 0.0, book.lump_sum[k] + sold - tax, 0.0)
        room = book.max_lvr[k] * book.house[k] - book.home_loan[k] - book.investment_loan[k]
        lends = credit & ((strategy == RECYCLE) | (strategy == SMITH))
        drawn = max(min(book.extra_loan[k], room), 0.0) if lends else 0.0
        book.investment_loan[k] += drawn
        book.portfolio[k] += drawn
        book.cost_base[k] += drawn
        book.cash_in[k], book.tax[k], book.purchases[k] = (
            book.lump_sum[k],
            tax,
            bought + drawn - sold,
        )
        book.repaid_at[k] = book.default_at[k] = 0.0
    earliest = math.inf
    for k in range(WIDTH):
        earliest = min(earliest, book.tax_until[k])
    return earliest


@helper
def _set_tax(book: Book, quarter: int) -> None:
    for k in range(WIDTH):
        first, later = book.first_tax_rate[k], book.later_tax_rate[k]
        book.tax_rate[k] = rate = first if quarter <= book.tax_until[k] else later
        book.gains_tax[k] = max(rate * book.taxable_gains[k], book.min_gains_tax[k])
        book.dividend_tax[k] = rate * book.dividend_tax_slope[k] + book.dividend_tax_base[k]


@inlined
def _advance(
    book: Book, k: int, strategy: int, quarter: int, markets: Markets, records: bool
) -> None:
    """One quarter of one household. `records` asks for the flows too."""
    asset_return, house_return, paid = markets
    home_loan, loan, house = book.home_loan[k], book.investment_loan[k], book.house[k]
    portfolio, fee, tax_rate = book.portfolio[k], book.fee[k], book.tax_rate[k]
    credit = quarter <= book.credit_until[k]
    home_rate = book.rate[k] + book.premium[k]
    loan_rate = home_rate + book.spread[k]

    home_interest = home_rate * home_loan
    loan_interest = loan_rate * loan + (fee if loan > 0.0 else 0.0)
    bet = max(min(book.ltv[k] * (house - home_loan), book.max_lvr[k] * house - home_loan), 0.0)
    bet = bet if (strategy == PAPER) & (home_loan > 0.0) & credit else 0.0
    carry = loan_rate * (1.0 - tax_rate * book.deductible_loan[k])
    margin = asset_return * (1.0 - book.gains_tax[k]) - carry
    won = bet * margin if strategy == PAPER else -0.0  # adding -0.0 compiles to nothing
    dividend = portfolio * min(book.dividend_yield[k], 1.0 + asset_return)
    book.portfolio[k] = grown = portfolio * (1.0 + asset_return) - dividend
    book.cost_base[k] *= book.indexation[k]
    book.house[k] = house * (1.0 + house_return)

    deducted = book.deductible_mortgage[k] * home_interest + book.deductible_loan[k] * loan_interest
    tax = dividend * book.dividend_tax[k] - tax_rate * deducted
    principal = paid * book.payment[k] - home_interest - loan_interest + won
    spare = paid * book.savings[k] + dividend - tax
    bought = _place(book, k, strategy, credit, principal, spare, loan_interest)
    if records:
        book.cash_in[k] = paid * (book.payment[k] + book.savings[k])
        book.home_interest[k], book.loan_interest[k] = home_interest, loan_interest
        book.dividends[k], book.tax[k], book.purchases[k] = dividend, tax, bought
        book.price_change[k], book.bet[k], book.bet_result[k] = grown - portfolio, bet, won + 0.0


@inlined
def _place(
    book: Book,
    k: int,
    strategy: int,
    credit: bool,
    principal: float,
    spare: float,
    loan_interest: float,
) -> float:
    """Place the quarter's money. Returns what is spent on shares."""
    home_loan, loan = book.home_loan[k], book.investment_loan[k]
    # 1. Spare cash joins the principal.
    if (strategy == REPAY) | (strategy == PAPER):
        principal, spare = principal + spare, 0.0
    # 2. Principal pays the home loan, then the investment loan, then buys. Spare cash buys.
    off_home = min(principal, home_loan)
    off_loan = min(principal - off_home, loan)
    home_loan, loan = home_loan - off_home, loan - off_loan
    bought: float = principal - off_home - off_loan + spare
    # 3. What came off the home loan is borrowed back, within the cap, and buys.
    room = book.max_lvr[k] * book.house[k] - home_loan - loan
    if (strategy == SMITH) & credit:
        drawn = max(min(off_home, room), 0.0)
        loan, bought, spare = loan + drawn, bought + drawn, spare + loan_interest
    # 4. Spare cash passes through the home loan, so that much debt becomes deductible.
    if ((strategy == RECYCLE) | (strategy == SMITH)) & credit:
        moved = min(spare, home_loan)
        home_loan, loan = home_loan - moved, loan + moved
    book.home_loan[k], book.investment_loan[k] = home_loan, loan
    book.portfolio[k] += bought
    book.cost_base[k] += bought
    return bought


@inlined
def _net_debt(book: Book, k: int) -> float:
    """What would still be owed after selling the portfolio and paying the tax on its gain."""
    portfolio, tax = book.portfolio[k], book.gains_tax[k]
    # In this form, a vast gain that is all taxed loses no digits.
    proceeds = portfolio * (1.0 - tax) + tax * min(portfolio, book.cost_base[k])
    return book.home_loan[k] + book.investment_loan[k] - proceeds  # type: ignore[no-any-return]


@inlined
def _given(book: Book, k: int) -> Markets:
    """The markets that are written in the book."""
    return book.asset_return[k], book.house_return[k], book.paid[k]


@inlined
def _drawn(book: Book, k: int, house: float, asset: float, skip: float) -> Markets:
    """The markets that three standard normals bring."""
    mu, luck = book.mu[k], book.common[k] * house + book.own[k] * asset
    paid = 0.0 if skip < book.skip_below[k] else 1.0
    return mu if luck > book.win_above[k] else -mu, book.s[k] + book.phi[k] * house, paid


@inlined
def _is_live(book: Book, k: int, quarter: int, is_twin: bool) -> bool:
    """Note which walls are reached, and say whether the lane still matters.

    The time of a wall is kept as the earliest quarter in which it can still come, so it counts
    up until then. A twin matters until it is repaid, whatever its equity does.
    """
    debt = _net_debt(book, k)
    owing: bool = (book.repaid_at[k] == quarter) & (debt > _REPAID * book.mortgage[k])
    afloat: bool = (book.default_at[k] == quarter) & (debt < book.house[k])
    book.repaid_at[k] += 1.0 if owing else 0.0
    book.default_at[k] += 1.0 if afloat else 0.0
    return owing & (afloat | is_twin)


@kernel
def steady_hits(books: Books, strategy: int, horizon: int, is_twin: bool, times: Floats) -> None:
    """Hold markets at their means, and write when the walls come to `times`.

    It has shape (2, books, WIDTH): repaid, then default, interpolated inside the quarter, and
    infinite if the other wall or the horizon comes first. A twin ignores default.
    """
    for b in range(len(books)):
        book = books[b]
        tax_until, live, quarter = _open(book, strategy), 0, 0
        for k in range(WIDTH):
            book.before[k], book.after[k], book.net_debt[k] = 1.0, 0.0, _net_debt(book, k)
            live += _is_live(book, k, 0, is_twin)
        while live and quarter < horizon:
            live, quarter = 0, quarter + 1
            if quarter > tax_until:
                _set_tax(book, quarter)
            for k in range(WIDTH):
                old, old_wealth = book.net_debt[k], book.house[k] - book.net_debt[k]
                _advance(book, k, strategy, quarter, _given(book, k), False)
                book.net_debt[k] = new = _net_debt(book, k)
                # Keep the distance to the wall in question, around the last live quarter.
                sinks = (new >= book.house[k]) & (not is_twin)
                open_ = (book.repaid_at[k] == quarter) & (is_twin | (book.default_at[k] == quarter))
                before, after = (old_wealth, book.house[k] - new) if sinks else (old, new)
                book.before[k] = before if open_ else book.before[k]
                book.after[k] = after if open_ else book.after[k]
                live += _is_live(book, k, quarter, is_twin)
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
            tax_until, live, quarter = _open(book, strategy), 0, 0
            for k in range(WIDTH):
                live += _is_live(book, k, 0, is_twin)
            while live and quarter < horizon:
                if quarter == shocks.shape[1]:
                    return False
                house, asset = shocks[path, quarter, 0], shocks[path, quarter, 1]
                skip, live, quarter = shocks[path, quarter, 2], 0, quarter + 1
                if quarter > tax_until:
                    _set_tax(book, quarter)
                for k in range(WIDTH):
                    _advance(book, k, strategy, quarter, _drawn(book, k, house, asset, skip), False)
                    live += _is_live(book, k, quarter, is_twin)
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
            tax_until = _open(book, strategy)
            for quarter in range(len(shocks) + 1):
                if quarter > tax_until:
                    _set_tax(book, quarter)
                if quarter > 0:
                    own = shocks[quarter - 1]
                    house, asset, skip = own[0, first:], own[1, first:], own[2, first:]
                    for k in range(WIDTH):
                        markets = _drawn(book, k, house[k], asset[k], skip[k])
                        _advance(book, k, strategy, quarter, markets, False)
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
        fields[b, : out.shape[2]].fill(0.0)
        tax_until = _open(book, strategy)
        for quarter in range(len(out)):
            if quarter > tax_until:
                _set_tax(book, quarter)
            if quarter > 0:
                for k in range(WIDTH):
                    book.asset_return[k] = markets[0, quarter - 1, b, k]
                    book.house_return[k] = markets[1, quarter - 1, b, k]
                    book.paid[k] = markets[2, quarter - 1, b, k]
                    book.rate[k] = markets[3, quarter - 1, b, k]
                    book.payment[k] = markets[4, quarter - 1, b, k]
                for k in range(WIDTH):
                    _advance(book, k, strategy, quarter, _given(book, k), True)
            for k in range(WIDTH):
                book.net_debt[k] = _net_debt(book, k)
                gain = max(book.portfolio[k] - book.cost_base[k], 0.0)
                book.tax_on_sale[k] = book.gains_tax[k] * gain
            row, own = out[quarter, b], fields[b]
            for index in range(len(row)):
                row[index] = own[index]
